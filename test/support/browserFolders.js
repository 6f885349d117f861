// Real folders in real Chromium, through the File System API.
import fs from 'node:fs'
import { chromium } from 'playwright-core'
import { afterAll, onTestFinished } from 'vitest'
import { findChromium } from '../../scripts/findChromium.js'
import { folder, write } from './folders.js'

/** By their settings. One takes seconds to start, so a file's tests share it, each on a port of its own. */
const browsers = new Map()
afterAll(() => Promise.all(Array.from(browsers.values(), async (one) => (await one).close())))

function launch({ mayWrite = true, ...options }) {
  const profile = folder()
  const guard = (isAllowed) => ({ 'http://127.0.0.1:*,*': { setting: isAllowed ? 1 : 2 } })
  // Reading covers a handle that comes back from IndexedDB, for which the browser would ask.
  const exceptions = { file_system_read_guard: guard(true), file_system_write_guard: guard(mayWrite) }
  // Safe Browsing asks Google about written files, and without a network it holds each of those writes for seconds.
  const preferences = { profile: { content_settings: { exceptions } }, safebrowsing: { enabled: false } }
  write(profile, { 'Default/Preferences': JSON.stringify(preferences) })
  return chromium.launchPersistentContext(profile, {
    executablePath: findChromium(),
    args: ['--disable-gpu'],
    ...options,
  })
}

/** A browser whose profile lets local pages write to the folders that are dropped on them, or refuses that. */
export async function browserFor(origin, options = {}) {
  const key = JSON.stringify(options)
  if (!browsers.has(key)) browsers.set(key, launch(options))
  const context = await browsers.get(key)
  onTestFinished(async () => {
    const [first, ...opened] = context.pages()
    await Promise.all(opened.map((page) => page.close()))
    // A later test may get the same port.
    const session = await context.newCDPSession(first)
    await session.send('Storage.clearDataForOrigin', { origin: new URL(origin).origin, storageTypes: 'all' })
  })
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
