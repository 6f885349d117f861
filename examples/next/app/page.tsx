import { ContextProvider } from 'contexter-store/next/provider'
import type { ReactElement } from 'react'
import { Reader } from './Reader'

export default function Home(): ReactElement {
  return (
    <ContextProvider files={['/site.yml']}>
      <Reader />
    </ContextProvider>
  )
}
