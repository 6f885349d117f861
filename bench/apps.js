// Small apps that show one file, and a browser to watch them in.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import { createServer } from 'node:net'
import path from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { chromium } from 'playwright-core'
import { findChromium } from '../scripts/findChromium.js'
import { median } from './measure.js'
import { put, WORK } from './trees.js'

export const PROJECT = path.resolve(import.meta.dirname, '..')

export const run = (cwd, command, args, env) =>
  execFileSync(command, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'ignore', 'inherit'],
  })

let tarball

/** Writes an app, and installs its packages unless they are there. This one comes as users get it. */
export function app(name, packages, files) {
  const root = path.join(WORK, 'apps', name)
  for (const [file, text] of Object.entries(files)) put(path.join(root, file), text)
  if (!tarball) {
    const { files: packed, ...manifest } = JSON.parse(fs.readFileSync(`${PROJECT}/package.json`, 'utf8'))
    tarball = path.join(WORK, 'package')
    fs.rmSync(tarball, { recursive: true, force: true })
    put(`${tarball}/package.json`, JSON.stringify({ ...manifest, scripts: {} }))
    for (const one of packed) fs.cpSync(`${PROJECT}/${one}`, `${tarball}/${one}`, { recursive: true })
  }
  const dependencies = { ...packages, 'contexter-store': `file:${tarball}` }
  put(`${root}/package.json`, JSON.stringify({ private: true, type: 'module', dependencies }))
  fs.rmSync(`${root}/node_modules/contexter-store`, { recursive: true, force: true })
  run(root, 'npm', [
    'install',
    '--install-links',
    '--no-package-lock',
    '--no-audit',
    '--no-fund',
    '--loglevel=error',
  ])
  return root
}

export async function withBrowser(work) {
  if (!findChromium()) throw new Error('This part needs Chromium. "npm test" sets it up.')
  const browser = await chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu'] })
  return work(browser).finally(() => browser.close())
}

/** Runs a server on a free port, for as long as `work` takes. */
export async function withServer(cwd, args, work) {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address()
  await once(probe.close(), 'close')
  const env = { ...process.env, NEXT_TELEMETRY_DISABLED: '1' }
  const child = spawn(process.execPath, [...args, '--port', port], {
    cwd,
    env,
    detached: true,
    stdio: 'ignore',
  })
  const url = `http://127.0.0.1:${port}/`
  try {
    while (!(await fetch(url).catch(() => false))) {
      if (child.exitCode !== null) throw new Error(`${args.join(' ')} has ended.`)
      await setTimeout(100)
    }
    return await work(url)
  } finally {
    if (child.exitCode === null) process.kill(-child.pid, 'SIGKILL')
  }
}

/** Notes when each `edit N.` first shows in the page, also after a reload. */
function watchForEdits() {
  globalThis.seen = {}
  const note = () =>
    (globalThis.seen[/edit (\d+)\./.exec(document.querySelector('main')?.textContent)?.[1]] ??= Date.now())
  new MutationObserver(note).observe(document, { subtree: true, childList: true, characterData: true })
}

/** The median time from the start of a write to its text in the page. */
export async function saveToText(browser, url, file) {
  const page = await browser.newPage()
  await page.addInitScript(watchForEdits)
  page.setDefaultTimeout(180_000)
  await page.goto(url)
  const seen = async (n) =>
    (await page.waitForFunction((n) => globalThis.seen[n], n, { polling: 200 })).jsonValue()
  await seen(0)
  await setTimeout(3000)
  const original = fs.readFileSync(file, 'utf8')
  const times = []
  for (let n = 1; n <= 15; n++) {
    const start = Date.now()
    fs.writeFileSync(file, original.replace('edit 0.', `edit ${n}.`))
    times.push((await seen(n)) - start)
    await setTimeout(700)
  }
  await page.close()
  fs.writeFileSync(file, original)
  return median(times)
}
