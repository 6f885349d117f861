import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import type { Store } from '../../api/store.js'
import { selectContext } from '../../selectors/select.js'
import type { ViteProject } from './project.js'

export interface BuildWatch {
  readonly store: Store
  /** A file that changes whenever the context does. */
  readonly trigger: string
  close(): Promise<void>
}

/** For `vite build --watch`. The bundler's own watch of the folder would also see what the store leaves out. */
export async function watchForBuilds({ open }: ViteProject): Promise<BuildWatch> {
  const store = open(true, { persistent: false })
  await store.ready
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'contexter-store-'))
  const trigger = path.join(folder, 'changes')
  let changes = 0
  fs.writeFileSync(trigger, '0')
  store.subscribe(
    (state, previous) =>
      selectContext(state) === selectContext(previous) || fs.writeFileSync(trigger, `${++changes}`),
  )
  return {
    store,
    trigger,
    close: () => store.close().then(() => fs.rmSync(folder, { recursive: true, force: true })),
  }
}
