// From opening the navigator to its first row, beside the last release that sent every file whole.
import { once } from 'node:events'
import fs from 'node:fs'
import { connect, createServer } from 'node:net'
import path from 'node:path'
import { PROJECT, run, withBrowser, withServer } from './apps.js'
import { median } from './measure.js'
import { WORK } from './trees.js'

const EAGER = 'd54d905'

function buildEager() {
  const root = path.join(WORK, EAGER)
  if (!fs.existsSync(`${root}/dist/navigator`)) {
    fs.mkdirSync(root, { recursive: true })
    run(PROJECT, 'git', ['archive', '--output', `${root}.tar`, EAGER])
    run(root, 'tar', ['xf', `${root}.tar`])
    run(root, 'npm', ['ci', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error'])
  }
  return root
}

/** A relay counts the bytes on the wire. */
async function firstRow(browser, url) {
  let bytes = 0
  const relay = createServer((client) => {
    const server = connect(new URL(url).port, '127.0.0.1').on('data', (chunk) => (bytes += chunk.length))
    client
      .on('error', () => server.destroy())
      .pipe(server)
      .on('error', () => client.destroy())
      .pipe(client)
  })
  await once(relay.listen(0, '127.0.0.1'), 'listening')
  const page = await browser.newPage()
  await page.addInitScript(() => {
    const note = () => document.querySelector('[role=treeitem]') && (globalThis.shownAt ??= performance.now())
    const noteLive = () =>
      document.querySelector('[role=status].ready') && (globalThis.liveAt ??= performance.now())
    new MutationObserver(() => (note(), noteLive())).observe(document, {
      subtree: true,
      childList: true,
      attributes: true,
    })
  })
  await page.goto(`http://127.0.0.1:${relay.address().port}/`)
  const ms = await (await page.waitForFunction(() => globalThis.shownAt, null, { polling: 100 })).jsonValue()
  await page.getByText('Live').waitFor()
  const result = { ms, allMs: await page.evaluate(() => globalThis.liveAt), bytes }
  await page.close()
  relay.close()
  return result
}

export function measureNavigator(tree, runs) {
  const serving = (root, work) => withServer(WORK, [`${root}/dist/cli.js`, 'serve', tree.root], work)
  return serving(buildEager(), (eager) =>
    serving(PROJECT, (ours) =>
      withBrowser(async (browser) => {
        // This answers when the folder has been read.
        for (const url of [eager, ours]) await fetch(`${url}api/0/edited.${tree.ext}`)
        const all = []
        for (let i = 0; i < runs; i++)
          all.push({ eager: await firstRow(browser, eager), ours: await firstRow(browser, ours) })
        const medians = (side) =>
          Object.fromEntries(
            Object.keys(all[0][side]).map((key) => [key, median(all.map((one) => one[side][key]))]),
          )
        return { eager: medians('eager'), ours: medians('ours') }
      }),
    ),
  )
}
