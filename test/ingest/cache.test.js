import fs from 'node:fs'
import { load, selectContext, selectNode } from 'contexter-store'
import { yaml } from 'contexter-store/plugins'
import { expect, onTestFinished, test, vi } from 'vitest'
import { folder, many, write } from '../support/folders.js'
import { TREE, viewOf } from '../support/parseTree.js'
import { counting } from '../support/plugins.js'
import { script } from '../support/processes.js'

test('answers in place of parse; onFileData still runs after it', async () => {
  const [dir, cache] = [folder(TREE), folder()]
  const { parse, plugins } = counting({ cacheKey: '1' })
  const onFileData = (data, { type }) => void (type === 'note' && (data.runs = (data.runs ?? 0) + 1))
  const cold = await viewOf(dir, { cache, plugins, onFileData })
  expect(await viewOf(dir, { cache, plugins, onFileData })).toStrictEqual(cold)
  expect(parse).toHaveBeenCalledTimes(1)
  expect(cold).toStrictEqual(await viewOf(dir, { plugins, onFileData }))
})

test('is not used without a key, with another key, other limits or another version', async () => {
  const [dir, cache] = [folder({ 'mine.txt': 'text' }), folder()]
  async function parses(cacheKey, options) {
    const { parse, plugins } = counting({ cacheKey })
    await load(dir, { cache, plugins, ...options })
    return parse.mock.calls.length
  }
  expect(await parses()).toBe(1)
  expect(await parses()).toBe(1)
  expect(await parses('1')).toBe(1)
  expect(await parses('1')).toBe(0)
  expect(await parses('2')).toBe(1)
  const file = `${cache}/${fs.readdirSync(cache)[0]}`
  fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(/"\d+\.\d+\.\d+"/, '"0.0.0"'))
  expect(await parses('2')).toBe(1)
  expect(await parses('2')).toBe(0)
  expect(await parses('2', { limits: { depth: 9 } })).toBe(1)
})

test('sees an edit of the same size with the mtime restored', async () => {
  const [dir, cache] = [folder(), folder()]
  for (let n = 10; n < 40; n++) {
    write(dir, { 'a.yml': `n: ${n}` })
    fs.utimesSync(`${dir}/a.yml`, 1000, 1000)
    // Some versions are read fresh, and some once their times can be trusted.
    if (n % 3 === 0)
      await expect.poll(() => Date.now() - fs.statSync(`${dir}/a.yml`).ctimeMs).toBeGreaterThan(25)
    expect(selectNode((await load(dir, { cache })).getState(), 'a.yml').data.n).toBe(n)
  }
})

test('keeps its good results when others are replaced or damaged, and leaves no file open', async () => {
  const texts = many(40, (i) => [`${i}.txt`, `é😀${i}:`.repeat(1 + i ** 3)])
  const [dir, cache] = [folder(texts), folder()]
  async function parses() {
    const { parse, plugins } = counting({ cacheKey: '1' })
    const { notes } = selectContext((await load(dir, { cache, plugins })).getState())
    expect(Object.fromEntries(notes.map(({ path, data }) => [path.base, data.text]))).toEqual(texts)
    return parse.mock.calls.length
  }
  await expect.poll(() => Date.now() - fs.statSync(`${dir}/39.txt`).ctimeMs).toBeGreaterThan(25)
  const [opens, closes] = [vi.spyOn(fs, 'openSync'), vi.spyOn(fs, 'closeSync')]
  onTestFinished(() => vi.restoreAllMocks())
  expect(await parses()).toBe(40)
  expect(await parses()).toBe(0)
  expect(opens.mock.settledResults.filter(({ type }) => type === 'fulfilled')).toHaveLength(
    closes.mock.calls.length,
  )
  write(dir, { '7.txt': (texts['7.txt'] = 'new') })
  expect(await parses()).toBe(1)
  expect(await parses()).toBe(0)
  const file = `${cache}/${fs.readdirSync(cache)[0]}`
  fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace('😀30:', '😀31:'))
  expect(await parses()).toBe(1)
  expect(await parses()).toBe(0)
})

test('finds every result of a large folder, whatever is added, edited or removed around it', async () => {
  const names = ['__proto__', 'É', '😀', '\uFFFD', 'a,\nb', '"]', ...Array(200).keys()]
  const texts = Object.fromEntries(
    ['', 'a/', 'a/b/'].flatMap((dir) =>
      names.map((name) => [`${dir}${name}.txt`, `${dir}${name},\n`.repeat(300)]),
    ),
  )
  const [dir, cache] = [folder(texts), folder()]
  async function parses(changes) {
    write(dir, changes)
    Object.assign(texts, changes)
    const { parse, plugins } = counting({ cacheKey: '1' })
    const { notes } = selectContext((await load(dir, { cache, plugins })).getState())
    expect(Object.fromEntries(notes.map(({ path, data }) => [path.relative.slice(1), data.text]))).toEqual(
      texts,
    )
    return parse.mock.calls.length
  }
  expect(await parses({})).toBe(618)
  expect(await parses({})).toBe(0)
  fs.rmSync(`${dir}/a/0.txt`)
  delete texts['a/0.txt']
  const changes = { ...many(9, (i) => [`a/${i}5.txt`, 'edited']), '!.txt': 'first', 'a/😁.txt': 'last' }
  expect(await parses(changes)).toBe(11)
  expect(await parses({})).toBe(0)
})

const twice = async (files, options) => {
  const [dir, cache] = [folder(files), folder()]
  const data = async (more) =>
    selectContext((await load(dir, { cache, ...options, ...more })).getState()).datafiles[0].data
  return { dir, cold: await data(), data }
}
const reading = (parse) => [
  { name: 'mine', filetype: 'datafile', watchExtensions: ['.txt'], cacheKey: '1', parse },
]

test('gives an alias its own value, as one thread and a worker do', async () => {
  const files = { 'a.yml': 'base: &b {n: 1}\ncopy: *b', 'b.yml': 'base: {}' }
  const { cold, data } = await twice(files, { onFileData: ({ base }) => void base.n++ })
  const all = [cold, await data(), await data({ cache: false, workers: 1 })]
  expect(all).toEqual(Array(3).fill({ base: { n: 2 }, copy: { n: 1 } }))
})

test('leaves out a result that JSON would change, and a file too large to read whole', async () => {
  const plugins = reading((source) => ({ data: Object.assign([...source.bytes(0, 1)], { columns: 1 }) }))
  const { data } = await twice({ 'a.txt': 'text' }, { plugins })
  expect((await data()).columns).toBe(1)
  expect((await twice({ 'a.txt': 'text' }, { plugins, limits: { fileBytes: 2 } })).cold[0]).toBe(116)
})

test('sees a new mtime, which a plugin may have read', async () => {
  const plugins = reading(({ stats }) => ({ data: stats.mtimeMs }))
  const { dir, data } = await twice({ 'a.txt': 'text' }, { plugins })
  fs.utimesSync(`${dir}/a.txt`, 5, 5)
  expect(await data()).toBe(5000)
})

test("does not lend a built-in plugin's key to another parse", async () => {
  const giving = (data) => ({ plugins: [{ ...yaml(), parse: () => ({ data }) }] })
  const { data } = await twice({ 'a.yml': '0' }, giving(1))
  expect(await data(giving(2))).toBe(2)
  expect(await data({ plugins: [yaml()] })).toBe(0)
})

test('is discarded when cut short or altered, and survives two writers', async () => {
  const [dir, cache] = [folder(TREE), folder()]
  const source = `import { load } from 'contexter-store'\nconsole.log((await load('${dir}', { cache: '${cache}' })).getState().files.size)`
  await Promise.all([script(source), script(source)])
  const [name, ...others] = fs.readdirSync(cache)
  expect(others).toEqual([])
  const good = fs.readFileSync(`${cache}/${name}`, 'utf8')
  for (const text of [good, good.slice(0, -9), good.replace('{"n":77,', '{"n":78,'), '', 'junk\n']) {
    write(cache, { [name]: text })
    expect(await viewOf(dir, { cache })).toStrictEqual(await viewOf(dir))
  }
})
