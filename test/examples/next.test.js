// The real Next.js, from the registry, with the package as users get it.

import fs from 'node:fs'
import os from 'node:os'
import exifr from 'exifr'
import sharp from 'sharp'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { visit } from '../support/browser.js'
import { blocksOf } from '../support/docs.js'
import { folder, write } from '../support/folders.js'
import { cleanEnv, INSTALL, pack, run } from '../support/packed.js'
import { listen, PROJECT, start } from '../support/processes.js'
import { filesIn, host } from '../support/vite.js'

const base = fs.realpathSync(fs.mkdtempSync(`${os.tmpdir()}/contexter-next-`))
const app = `${base}/app`
const NEXT = 'node_modules/next/dist/bin/next'
const SLOW = { timeout: 600_000 }
const sees = (page, selector, text) =>
  expect.poll(() => page.locator(selector).allTextContents(), { timeout: 120_000 }).toContain(text)

function reset(config = {}, more = {}) {
  // Most of a build is compiling Next itself, so the bundlers' caches stay, as they do between a user's builds.
  const built = fs.existsSync(`${app}/.next`)
    ? fs.readdirSync(`${app}/.next`).filter((name) => name !== 'cache')
    : []
  for (const name of ['app', 'content', 'out', ...built.map((one) => `.next/${one}`)])
    fs.rmSync(`${app}/${name}`, { recursive: true, force: true })
  for (const name of ['app', 'content', 'contexter.config.ts'])
    fs.cpSync(`${PROJECT}/examples/next/${name}`, `${app}/${name}`, { recursive: true })
  const wrapper = fs.readFileSync(`${PROJECT}/examples/next/next.config.ts`, 'utf8')
  write(app, {
    'next.config.ts': wrapper.replace('{}', JSON.stringify(config)),
    'content/draft.md': '---\ndraft: true\n---\nUnfinished',
    'app/icon.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>',
    ...more,
  })
}
const change = (name, from, to) =>
  write(app, { [name]: fs.readFileSync(`${app}/${name}`, 'utf8').replace(from, to) })

async function serve(args, cwd = app) {
  const { port, stop } = await listen()
  await stop()
  const running = start(process.execPath, args, {
    cwd,
    detached: true,
    env: { ...cleanEnv, PORT: port, HOSTNAME: '127.0.0.1' },
  })
  onTestFinished(() => (process.kill(-running.child.pid, 'SIGKILL'), running.done))
  await expect.poll(() => running.stdout + running.stderr, { timeout: 120_000 }).toContain('Ready')
  return Object.assign(running, { url: `http://127.0.0.1:${port}/` })
}

async function checkBuilt(url, ending = '') {
  const post = await visit(`${url}posts/hello${ending}`)
  await expect.poll(() => post.page.locator('img').evaluate((image) => image.naturalWidth)).toBe(800)
  expect(await post.page.title()).toBe('Hello')
  expect(await post.page.locator('a').getAttribute('href')).toBe('/posts/more')
  const scripts = await post.page.$$eval('script[src]', (all) =>
    Promise.all(all.map(async ({ src }) => (await fetch(src)).text())),
  )
  expect(scripts.join()).not.toMatch(/Immer|Hello from/)
  expect(await (await fetch(url)).text()).toMatch(/^(?![^]*Hello from)[^]*<h1>Field notes/)
  const home = await visit(url)
  await expect
    .poll(
      async () => (
        await home.page.getByText('More', { exact: true }).click(),
        home.page.locator('h2').allTextContents()
      ),
    )
    .toEqual(['Hello from MDX'])
  await home.page.getByText('Hello', { exact: true }).click()
  await sees(home.page, 'h2', 'Hello from Markdown')
  expect([...post.complaints, ...home.complaints]).toEqual([])
}

beforeAll(async () => {
  const manifest = JSON.parse(fs.readFileSync(`${PROJECT}/examples/next/package.json`, 'utf8'))
  manifest.dependencies['contexter-store'] = `file:${await pack(base)}`
  write(app, { 'package.json': JSON.stringify(manifest) })
  await run(app, 'npm', ...INSTALL)
}, 600_000)
afterAll(() => fs.rmSync(base, { recursive: true, force: true }))

test.each(['--turbopack', '--webpack'])(
  'next dev %s follows edits without a reload, and names a broken file',
  SLOW,
  async (bundler) => {
    reset()
    change('content/more.mdx', /$/, "\nimport Part from './part.mdx'\n\n<Part />\n")
    write(app, { 'content/part.mdx': '### A part', 'content/typo.mdx': "import A from './none'\n\n<A />" })
    const server = await serve([NEXT, 'dev', bundler, '-H', '127.0.0.1'])
    for (const route of ['', 'posts/more']) await fetch(server.url + route)
    const post = await visit(`${server.url}posts/more`)
    const likes = post.page.getByText('likes')
    await expect.poll(async () => (await likes.click(), likes.textContent())).not.toBe('0 likes')
    const liked = await likes.textContent()
    await sees(post.page, 'h3', 'A part')
    change('content/more.mdx', 'Hello from', 'Edited in')
    await sees(post.page, 'h2', 'Edited in MDX')
    expect(await likes.textContent()).toEqual(liked)
    expect(post.loads).toBe(1)
    change('content/more.mdx', 'title: ', 'title: [')
    await expect.poll(() => post.complaints.join(), { timeout: 120_000 }).toContain('content/more.mdx:')
    change('content/more.mdx', /title: \[([^]*)Edited/, 'title: $1Mended')
    await sees(post.page, 'h2', 'Mended in MDX')

    // With webpack, Next reloads its other tabs when one connects after an edit.
    await post.page.close()
    const home = await visit(server.url)
    await expect
      .poll(
        async () => (
          await home.page.getByText('Hello', { exact: true }).click(),
          home.page.locator('h2').count()
        ),
      )
      .toBe(1)
    change('content/hello.md', 'Hello from', 'Edited in')
    await sees(home.page, 'h2', 'Edited in Markdown')
    change('content/site.yml', 'Field', 'Sea')
    await sees(home.page, 'h1', 'Sea notes')
    expect(home.loads).toBe(1)
    expect(home.complaints).toEqual([])

    write(app, { 'content/bad.yml': 'a: 1\na: 2' })
    await expect.poll(() => home.complaints.join(), { timeout: 120_000 }).toContain('content/bad.yml:2:1')
  },
)

test("the guide works with create-next-app's config, built and in development", SLOW, async () => {
  const { files } = blocksOf('docs/guides/next.md')
  const config = `const nextConfig = { cacheComponents: true, partialPrefetching: true }\n${files['next.config.ts']}`
  reset({}, { ...files, 'next.config.ts': config })
  for (const name of [
    'contexter.config.ts',
    'content/hello.md',
    'content/more.mdx',
    'content/site.yml',
    'app/Reader.tsx',
    'app/posts',
  ])
    fs.rmSync(`${app}/${name}`, { recursive: true })
  await run(app, process.execPath, NEXT, 'build')
  const { url } = await serve([NEXT, 'start', '-H', '127.0.0.1'])
  expect(await (await fetch(url)).text()).toContain('<h1>Hello</h1>')
  expect(await (await fetch(`${url}posts/hello`)).text()).toContain('<p>Edit me.</p>')

  const server = await serve([NEXT, 'dev', '-H', '127.0.0.1'])
  const isHydrated = () =>
    Object.keys(document.querySelector('h1') ?? {}).some((key) => key.startsWith('__react'))
  const tabs = []
  async function open(route) {
    tabs.push(await visit(server.url + route))
    await tabs.at(-1).page.waitForFunction(isHydrated, null, { polling: 50, timeout: 120_000 })
  }
  async function retitle(title) {
    change('content/posts/hello.md', /title: .*/, `title: ${title}`)
    for (const { page } of tabs) await sees(page, 'h1', title)
  }
  // Both tabs ask for each edit at once, and neither may wait for the other's request: Next calls that uncached data.
  // The post opens later, because quick edits can trip Next's own worker for `generateStaticParams`.
  await open('')
  await open('')
  for (let edit = 0; edit < 25; edit++) await retitle(`Edit ${edit}`)
  await open('posts/hello')
  await retitle('Welcome')
  expect(tabs.flatMap(({ complaints }) => complaints)).toEqual([])
  expect(server.stderr).toEqual(expect.not.stringContaining('Error'))
})

test('a broken file fails next build, and is named', SLOW, async () => {
  reset({}, { 'content/bad.yml': 'a: 1\na: 2' })
  expect(await start(process.execPath, [NEXT, 'build'], { cwd: app, env: cleanEnv }).done).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('content/bad.yml:2:1'),
  })
})

test(
  'next start works, and so does a standalone copy without the folder, also for a dynamic route',
  SLOW,
  async () => {
    reset(
      { output: 'standalone' },
      {
        'app/live/[...path]/route.ts': `import { getStore } from 'contexter-store/next'
      import { createFetchHandler } from 'contexter-store/server'
      // @ts-expect-error the generated types know this file
      const mistyped = async () => (await import('contexter-store/browser')).selectNode((await getStore()).getState(), '/site.yml')?.data.nmae
      export const GET = async (request: Request) => createFetchHandler(await getStore(), { base: '/live' })(request)`,
      },
    )
    await run(app, process.execPath, NEXT, 'build')
    await checkBuilt((await serve([NEXT, 'start', '-H', '127.0.0.1'])).url)
    const copy = folder()
    fs.cpSync(`${app}/.next/standalone`, copy, { recursive: true })
    fs.cpSync(`${app}/.next/static`, `${copy}/.next/static`, { recursive: true })
    fs.rmSync(`${app}/content`, { recursive: true })
    expect(fs.existsSync(`${copy}/content`)).toBe(false)
    const { url } = await serve(['server.js'], copy)
    await checkBuilt(url)
    expect((await (await fetch(`${url}live/api/site.yml`)).json()).data).toEqual({ name: 'Field notes' })
    expect((await fetch(`${url}posts/draft`)).status).toBe(404)
  },
)

test('an export by webpack works under a base path, and holds no draft', SLOW, async () => {
  reset({ output: 'export', basePath: '/sub' })
  await run(base, process.execPath, `app/${NEXT}`, 'build', 'app', '--webpack')
  expect(JSON.stringify(filesIn(`${app}/out`))).not.toContain('Unfinished')
  await checkBuilt((await host(`${app}/out`, '/sub/')).url, '.html')
})

test.each(['--turbopack', '--webpack'])(
  'a build by %s stores relations, and ships only what a route can show',
  SLOW,
  async (bundler) => {
    reset(
      {},
      {
        'contexter.config.ts': `import { defineSite } from 'contexter-store'
        export default defineSite({
          root: 'content',
          route: (_page, url) => '/posts' + url,
          relations: { page: { site: (_file, query) => query.get('/site.yml'), odd: () => new Map() } },
          collections: { last: { pattern: '*.md*', sortBy: (a, b) => b.path.base.localeCompare(a.path.base) } },
        })`,
        'app/page.tsx': `import { selectCollection } from 'contexter-store/browser'
        import { getStore } from 'contexter-store/next'
        export default async function Home() {
          const [first] = selectCollection((await getStore()).getState(), 'last')
          return <h1>{first.title + ' ' + first.site.data.name}</h1>
        }`,
        'content/private.yml': 'key: hunter2',
      },
    )
    fs.rmSync(`${app}/app/Reader.tsx`)
    const built = await start(process.execPath, [NEXT, 'build', bundler], { cwd: app, env: cleanEnv }).done
    expect(built).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('the relation "odd" cannot be stored'),
    })
    expect(JSON.stringify(filesIn(`${app}/.next/static`))).not.toContain('hunter2')
    const { url } = await serve([NEXT, 'start', '-H', '127.0.0.1'])
    async function loadsLikes(route) {
      const { page } = await visit(url + route)
      await page.waitForLoadState('networkidle')
      const scripts = await page.evaluate(() =>
        performance.getEntriesByType('resource').map(({ name }) => name),
      )
      return (await Promise.all(scripts.map(async (one) => (await fetch(one)).text())))
        .join()
        .includes(' likes')
    }
    expect(await (await fetch(url)).text()).toContain('<h1>More Field notes</h1>')
    expect(await loadsLikes('')).toBe(false)
    expect(await loadsLikes('posts/hello')).toBe(false)
    expect(await loadsLikes('posts/more')).toBe(true)
  },
)

test(
  'development serves drafts, images and the edge runtime, and a build beside it disturbs nothing',
  SLOW,
  async () => {
    reset(
      {},
      {
        'app/edge/route.ts': `import { getStore } from 'contexter-store/next'
        export const runtime = 'edge'
        export const GET = async () => new Response(await (await getStore()).render('/hello.md'))`,
      },
    )
    const { url } = await serve([NEXT, 'dev', '-H', '127.0.0.1'])
    const text = async (route) => (await fetch(new URL(route, url))).text()
    const image = /src="(.*?)"/.exec(await text('edge'))[1]
    await run(app, process.execPath, NEXT, 'build')
    expect(await text(image)).toEqual(expect.stringContaining('<svg'))
    expect(await text('posts/draft')).toEqual(expect.stringContaining('Unfinished'))
    expect(JSON.stringify(filesIn(`${app}/.contexter/build`))).not.toContain('Unfinished')
  },
)

test("markdownComponents gives Markdown Next's Link, which adds the base path once", SLOW, async () => {
  reset(
    { basePath: '/sub' },
    {
      'contexter.config.ts':
        "import { defineSite } from 'contexter-store'\nexport default defineSite({ root: 'content' })",
      'app/more/page.tsx': 'export default function More() { return <h1>Arrived</h1> }',
      'app/hello/page.tsx': `import { Content, markdownComponents } from 'contexter-store/next'
        import Link from 'next/link'
        export default function Hello() { return <Content path="/hello.md" components={markdownComponents({ a: Link })} /> }`,
    },
  )
  fs.rmSync(`${app}/app/posts`, { recursive: true })
  await run(app, process.execPath, NEXT, 'build')
  const post = await visit(`${(await serve([NEXT, 'start', '-H', '127.0.0.1'])).url}sub/hello`)
  await post.page.waitForFunction(() => Object.keys(document.querySelector('a')).length > 0)
  expect(await post.page.locator('a').getAttribute('href')).toBe('/sub/more')
  await post.page.locator('a').click()
  await sees(post.page, 'h1', 'Arrived')
  expect(post.loads).toBe(1)
  expect(post.complaints).toEqual([])
})

test.each(['exported', 'in development'])('search and resized images work %s', SLOW, async (mode) => {
  reset(
    { basePath: '/sub', ...(mode === 'exported' && { output: 'export' }) },
    {
      'contexter.config.ts':
        "import { defineSite } from 'contexter-store'\nexport default defineSite({ root: 'content', search: true, resize: true })",
      'content/zebra.md': '# Zebra\n\n![](photo.jpg)',
      'content/photo.jpg': await sharp({
        create: { width: 900, height: 300, channels: 3, background: 'teal' },
      })
        .jpeg()
        .toBuffer(),
      'app/find/box.tsx': `'use client'
        import { useSearch } from 'contexter-store/react'
        export function Box() { return <h3>{useSearch('zebar').hits[0]?.path}</h3> }`,
      'app/find/page.tsx': `import { Content, getStore } from 'contexter-store/next'
        import { ContextProvider } from 'contexter-store/next/provider'
        import { Box } from './box'
        export default async function Find() {
          const store = await getStore()
          return <ContextProvider><h2>{(await store.search('zeb'))[0].path}</h2><Box /><Content path="/zebra.md" /><img {...store.imageOf('/photo.jpg')} alt="" /></ContextProvider>
        }`,
    },
  )
  fs.rmSync(`${app}/app/posts`, { recursive: true })
  if (mode === 'exported') await run(app, process.execPath, NEXT, 'build')
  const { page } = await visit(
    mode === 'exported'
      ? `${(await host(`${app}/out`, '/sub/')).url}find.html`
      : `${(await serve([NEXT, 'dev', '-H', '127.0.0.1'])).url}sub/find`,
  )
  await sees(page, 'h2', '/zebra.md')
  await sees(page, 'h3', '/zebra.md')
  await expect
    .poll(() =>
      page.$$eval('img', (all) => all.map((one) => one.naturalWidth > 0 && /900\.webp/.test(one.currentSrc))),
    )
    .toEqual([true, true])
})

test(
  'a build has neither the position of a photo that MDX imports, nor the source of pages',
  SLOW,
  async () => {
    const exif = {
      IFD3: {
        GPSLatitudeRef: 'N',
        GPSLatitude: '51/1 30/1 1/1',
        GPSLongitudeRef: 'W',
        GPSLongitude: '1/1 7/1 1/1',
      },
    }
    reset(
      {},
      {
        'contexter.config.ts':
          "import { defineSite } from 'contexter-store'\nexport default defineSite({ root: 'content', resize: true, pageSource: false })",
        'content/home.jpg': await sharp({ create: { width: 9, height: 9, channels: 3, background: 'teal' } })
          .withExif(exif)
          .jpeg()
          .toBuffer(),
      },
    )
    fs.rmSync(`${app}/app/posts`, { recursive: true })
    write(app, {
      'app/both/page.tsx': `import { Content } from 'contexter-store/next'
      export default function Both() { return <><Content path="/more.mdx" /><Content path="/hello.md" /></> }`,
    })
    change('content/more.mdx', /$/, "\nimport pic from './home.jpg'\n\n<img src={pic.src} />\n")
    change('content/hello.md', /$/, '\n<!-- a private note -->\n')
    await run(app, process.execPath, NEXT, 'build')
    const files = Object.entries({ ...filesIn(`${app}/.next/static`), ...filesIn(`${app}/.next/server`) })
    const photos = files.filter(([name]) => /home.*\.jpg$/.test(name))
    expect(await Promise.all(photos.map(([, bytes]) => exifr.gps(Buffer.from(bytes, 'latin1'))))).toEqual([
      undefined,
    ])
    expect(files.filter(([, text]) => text.includes('a private note')).map(([name]) => name)).toEqual([])
  },
)

test("a source's records can be queried on the server and in the browser", SLOW, async () => {
  const query = "{ from: 'shop/*', where: { price: { $gt: 1 } }, sortBy: 'price' }"
  const names = 'files.map(({ path }) => path.name).join()'
  reset(
    {},
    {
      'contexter.config.ts': `import { defineSite, defineSource } from 'contexter-store'
      const shop = defineSource({ path: '/shop', load: () => ({ 'tea.json': { price: 3 }, 'jam.json': { price: 2 }, 'egg.json': { price: 1 } }) })
      export default defineSite({ root: 'content', sources: [shop] })`,
      'app/list.tsx': `'use client'
      import { useQuery } from 'contexter-store/react'
      export default function List() { const { files } = useQuery(${query}); return <h2>{${names}}</h2> }`,
      'app/page.tsx': `import { runQuery } from 'contexter-store'
      import { getStore } from 'contexter-store/next'
      import { ContextProvider } from 'contexter-store/next/provider'
      import { Suspense } from 'react'
      import List from './list'
      export default async function Page() {
        const { files } = await runQuery(await getStore(), ${query})
        return <ContextProvider><h1>{${names}}</h1><Suspense><List /></Suspense></ContextProvider>
      }`,
    },
  )
  fs.rmSync(`${app}/app/posts`, { recursive: true })
  await run(app, process.execPath, NEXT, 'build')
  const { url } = await serve([NEXT, 'start', '-H', '127.0.0.1'])
  expect(await (await fetch(url)).text()).toMatch(/<h1>jam,tea<[^]*<h2>jam,tea</)
  const { page, complaints } = await visit(url)
  await page.waitForLoadState('networkidle')
  await sees(page, 'h2', 'jam,tea')
  expect(complaints).toEqual([])
})
