'use client'

import { Content, useContext, useFiles } from 'contexter-store/react'
import { Suspense, useState, type ReactElement } from 'react'

export function Reader(): ReactElement {
  const [open, setOpen] = useState<string>()
  return (
    <main>
      <h1>{useContext('/site.yml')?.data.name}</h1>
      {useFiles('page').map(({ path, data }) => (
        <button key={path.relative} onClick={() => setOpen(path.relative)}>
          {data.title}
        </button>
      ))}
      <Suspense fallback="Loading">{open && <Content path={open} />}</Suspense>
    </main>
  )
}
