import { openProject, selectCollection, selectNode } from 'contexter-store'
import { build } from 'vite'
import { expect, onTestFinished, test } from 'vitest'
import { visit } from '../support/browser.js'
import { folder, project, write } from '../support/folders.js'
import { cli, script } from '../support/processes.js'
import { APP, develop, host, settings } from '../support/vite.js'

const FILES = {
  'contexter.config.js': `import { defineSite, defineSource } from 'contexter-store'
    const news = defineSource({ path: '/', load: () => ({ 'b.md': '# B', 'secret.md': '---\\ndraft: true\\n---\\n' }) })
    export default defineSite({ root: 'content', collections: { all: '*.md' }, sources: [news] })`,
  'content/a.md': '# A',
  'content/draft.md': '---\ndraft: true\n---\n',
}

test('it has the URLs and collections of a build, and no drafts', async () => {
  const store = await openProject({ config: `${project(FILES)}/contexter.config.js` })
  expect(selectCollection(store.getState(), 'all').map(({ url }) => url)).toEqual(['/a', '/b'])
})

test('it finds the config in the working directory, and lets the process end', async () => {
  const source =
    "import { openProject } from 'contexter-store'; console.log((await openProject()).getState().files.size)"
  expect(await script(source, { cwd: project(FILES) })).toBe(3)
})

test('with watch, it follows the disk', async () => {
  const dir = project(FILES)
  const store = await openProject({ config: `${dir}/contexter.config.js`, watch: true })
  onTestFinished(() => store.close())
  write(dir, { 'content/draft.md': '# Done' })
  await expect.poll(() => selectNode(store.getState(), 'draft.md')?.title).toBe('Done')
})

test('a config without a root is an error that names it', async () => {
  const config = `${folder({ 'c.mjs': 'export default {}' })}/c.mjs`
  await expect(openProject({ config })).rejects.toThrow(config)
})

test("the command reads the config's sources", async () => {
  expect(Object.keys(JSON.parse((await cli(['write'], { cwd: project(FILES) })).stdout).dir)).toEqual([
    'a.md',
    'b.md',
  ])
})

test('the command reports a source that fails', async () => {
  const cwd = project({
    ...FILES,
    'contexter.config.js':
      "export default { root: 'content', sources: [{ path: '/db', load() { throw new Error('down') } }] }",
  })
  expect(await cli(['check'], { cwd })).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/content\/db.*down/),
  })
})

test("Vite builds a source's records, and follows what it pushes in development", async () => {
  const { 'content/a.json': other, ...app } = APP
  const root = project({ ...app, 'content/other.json': other })
  let push
  const sources = [
    { path: '/', load: () => ({ 'a.json': '"loaded"' }), watch: ({ set }) => void (push = set) },
  ]
  await build(settings(root, { sources }))
  await (await visit((await host(`${root}/dist`)).url)).sees('h1', 'loaded')
  const { sees } = await visit((await develop(settings(root, { sources }))).url)
  push('a.json', '"pushed"')
  await sees('h1', 'pushed')
})
