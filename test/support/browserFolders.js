// Real folders in real Chromium, through the File System API.
import fs from 'node:fs'
import { chromium } from 'playwright-core'
import { onTestFinished } from 'vitest'
import { findChromium } from '../../scripts/findChromium.js'
import { folder, write } from './folders.js'

/** A browser whose profile lets this origin write to the folders that are dropped on it, or refuses that. */
export async function browserFor(origin, { mayWrite = true, ...options } = {}) {
  const profile = folder()
  const guard = (isAllowed) => ({ [`${origin},*`]: { setting: isAllowed ? 1 : 2 } })
  // Reading covers a handle that comes back from IndexedDB, for which the browser would ask.
  const exceptions = { file_system_read_guard: guard(true), file_system_write_guard: guard(mayWrite) }
  write(profile, { 'Default/Preferences': JSON.stringify({ profile: { content_settings: { exceptions } } }) })
  const context = await chromium.launchPersistentContext(profile, {
    executablePath: findChromium(),
    args: ['--disable-gpu'],
    ...options,
  })
  onTestFinished(() => context.close())
  return context
}

/** Drags a folder from the desktop onto a page. */
export async function drop(page, dir) {
  const session = await page.context().newCDPSession(page)
  const data = { items: [], files: [fs.realpathSync(dir)], dragOperationsMask: 1 }
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await session.send('Input.dispatchDragEvent', { type, x: 50, y: 50, data })
}

/** Gives a page the folder's handle, as `globalThis.handle`. */
export async function giveHandle(page, dir) {
  await page.evaluate(() => {
    addEventListener('dragover', (event) => event.preventDefault())
    addEventListener('drop', async (event) => {
      event.preventDefault()
      globalThis.handle = await event.dataTransfer.items[0].getAsFileSystemHandle()
    })
  })
  await drop(page, dir)
  await page.waitForFunction('globalThis.handle')
}
