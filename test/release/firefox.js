// npm run test:firefox: the main job on OPFS in Firefox, which Playwright cannot drive. The page reports back by itself.
import assert from 'node:assert'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import { createServer } from 'node:http'
import os from 'node:os'
import { text } from 'node:stream/consumers'
import { build } from 'esbuild'

const PAGE = `import { load, selectNode, watch } from 'contexter-store/browser'
  async function main() {
    const folder = await navigator.storage.getDirectory()
    const store = watch(folder, { route: true })
    await store.write('/a.md', '[b](g/b.md)')
    await store.write('/g/b.md', '---\\nn: 0\\n---\\n')
    const other = await load(folder)
    await Promise.all([store, other, store, other].map((one) => one.edit('/g/b.md', ({ data }) => { data.n++ })))
    await store.move('/g', '/h', { updateLinks: true })
    const state = (await load(folder)).getState()
    return [selectNode(state, '/a.md').content, selectNode(state, '/h/b.md').data.n]
  }
  main().catch(String).then((result) => fetch('/', { method: 'POST', body: JSON.stringify(result) }))`

const stdin = { contents: PAGE, resolveDir: import.meta.dirname }
const { outputFiles } = await build({ stdin, bundle: true, write: false, format: 'esm' })
const profile = fs.mkdtempSync(`${os.tmpdir()}/contexter-firefox-`)
// Without names to look up, Firefox's own services call no one.
fs.writeFileSync(`${profile}/user.js`, 'user_pref("network.dns.disabled", true);')
let firefox
const result = await new Promise((resolve, reject) => {
  const server = createServer(async (request, response) => {
    if (request.method === 'POST') resolve(JSON.parse(await text(request)))
    response.setHeader('content-type', request.url === '/main.js' ? 'text/javascript' : 'text/html')
    response.end(
      request.url === '/main.js'
        ? outputFiles[0].text
        : '<meta charset="utf-8"><script type="module" src="/main.js"></script>',
    )
  }).listen(0, '127.0.0.1', () => {
    firefox = spawn(
      'firefox-esr',
      ['--headless', '--profile', profile, `http://127.0.0.1:${server.address().port}`],
      { stdio: 'ignore', timeout: 120_000 },
    )
      .on('error', (cause) => reject(new Error('This test needs the command firefox-esr.', { cause })))
      .on('exit', () => reject(new Error('Firefox has ended, and the page gave no result.')))
  })
})
firefox.kill()
await once(firefox, 'exit')
fs.rmSync(profile, { recursive: true, force: true, maxRetries: 5 })
assert.deepStrictEqual(result, ['[b](h/b.md)', 4])
console.log('Firefox passes.')
process.exit()
