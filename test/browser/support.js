import { expect } from 'vitest'
import { bundle, openTab, pageHandler } from '../support/browser.js'
import { browserFor, giveHandle } from '../support/browserFolders.js'
import { folder, project } from '../support/folders.js'
import { listen } from '../support/processes.js'

const MAIN = `import * as lib from 'contexter-store/browser'
  import LightningFs from '@isomorphic-git/lightning-fs'
  Object.assign(globalThis, lib, { LightningFs })
  globalThis.node = (path) => lib.selectNode(store.getState(), path)
  globalThis.failure = (promise) => promise.then(() => 'no error', ({ code, message }) => code + ' ' + message)
  globalThis.contents = () => Object.fromEntries([...store.getState().files.values()].filter(({ kind }) => kind === 'file').map(({ path, data }) => [path.relative, data]))
  globalThis.open = async (options) => { globalThis.store = lib.watch(handle, options); await store.ready }`
let chunks

/** A tab with the library as globals, and a real folder as `handle`. `newTab` gives another on the same folder. */
export async function tabOn(files, options) {
  const dir = typeof files === 'string' ? files : folder(files)
  chunks ??= await bundle(project({ 'main.js': MAIN }), 'main.js')
  const { url } = await listen(pageHandler(chunks, '<link rel="icon" href="data:,">'))
  const context = await browserFor(url, options)
  async function newTab() {
    const { page } = await openTab(context, url)
    await page.waitForFunction('globalThis.node')
    await giveHandle(page, dir)
    const run = (code) =>
      page.evaluate(`(async () => { ${code.includes('return ') ? code : `return ${code}`} })()`)
    return {
      dir,
      page,
      run,
      newTab,
      sees: (code) => expect.poll(() => run(code), { timeout: 50_000, interval: 100 }),
    }
  }
  return newTab()
}
