import fs from 'node:fs'
import { expect, test } from 'vitest'
import { blocksOf } from '../support/docs.js'
import { many, project } from '../support/folders.js'
import { cli } from '../support/processes.js'
import { compile, programIn } from './compile.js'

const IMPORTS = `
import { defineConfig, definePlugin, isFile, load, rollup, selectCollection, selectContext, selectNode } from 'contexter-store'
import { useContext, useSelector, useUi } from 'contexter-store/react'
const store = await load('.')
const state = store.getState()
const context = selectContext(state)
`

test('without generated types nothing needs a cast, and misuse does not compile', () => {
  const source = `${IMPORTS}
    context.dir.assets['posts.yml'].data.foo.length
    context.pages[0].localImages[0].data.dimensions.height
    context.stylesheets.length + context.collections.news.length
    useContext('/a.yml')?.data.foo
    useContext().dir.a
    const node = selectNode(state, '/a')
    if (isFile(node)) node.path.base.length
    else node?.child.data
    const count: number = useSelector((now) => rollup((file) => file.ui.busy)(now, '/'))
    useUi('/a')[1]((ui) => void (ui.open = true))
    store.on('updating', (file, previous) => file.data.a === previous?.data.a)
    definePlugin({ name: 'a', filetype: 'a', check: (path) => path.ext === '.a', parse: async (source) => ({ data: source.text() }) })
    defineConfig({ relations: { page: { near: (file, query) => query.siblings(file) } }, onFileData: (data, file) => [data, file.type] })
    const title: string | undefined = useContext<{ title: string }>('/a.md')?.data.title
    // @ts-expect-error a mistyped field
    useContext<{ title: string }>('/a.md')?.data.titel
    // @ts-expect-error records are read-only
    context.pages[0].content = ''
    // @ts-expect-error so is the Map
    state.files.clear()
    // @ts-expect-error an unknown option
    load('.', { ignore: 'x' })
    // @ts-expect-error an unknown event
    store.on('change', () => {})`
  compile(project({ 'use.ts': source }))
})

test('generated types know paths, values and schemas', async () => {
  const source = `${IMPORTS}
    import { store as virtual } from 'virtual:contexter-store'
    virtual.getState().files.size
    const tea: number = context.dir['prices.yml'].data.tea
    const date: Date | undefined = useContext('/news/launch.md')?.data.date
    const note: string | undefined = selectNode(state, 'list.json')?.data[0].note
    const titles: string[] = selectCollection(state, 'news').map((file) => file.data.title)
    const next: Date = context.collections.news[0].data.date
    useContext('/news')?.['plans.md'].data.title.length
    useContext('/made/later.yml')?.data.anything
    context.dir['odd "*\\n\${x}.json'].data['a"b'].length
    // @ts-expect-error a mistyped field, from values
    useContext('/prices.yml')?.data.tae
    // @ts-expect-error the schema drops this field
    useContext('/news/plans.md')?.data.subtitle
    // @ts-expect-error the schema has it optional, whatever the values say
    context.dir['strict.json'].data.name.length
    // @ts-expect-error only some items have it
    context.dir['list.json'].data[0].note.length
    // @ts-expect-error an empty collection has the schema of its pattern
    context.collections.later[0].data.nmae
    // @ts-expect-error a mistyped path
    context.dir.nwes
    // @ts-expect-error a mistyped field in a collection
    context.collections.news[0].data.titel`
  const { files } = blocksOf('docs/guides/content.md')
  const cwd = project({
    ...files,
    'contexter.config.ts': files['contexter.config.ts']
      .replace('date: z.string()', 'date: z.coerce.date()')
      .replace(
        'schemas: {',
        "collections: { later: { pattern: 'later/*' } }, schemas: { 'later/*': z.object({ name: z.string() }), 'strict.json': z.object({ name: z.string().optional() }),",
      ),
    'content/strict.json': '{"name": "here"}',
    'content/list.json': '[{"id": 1, "note": "a"}, {"id": 2}]',
    'content/odd "*/\n${x}.json': '1',
    'content/odd "*\n${x}.json': '{"a\\"b": ""}',
    'use.ts': source,
  })
  expect(await cli(['types'], { cwd })).toMatchObject({ status: 0, stderr: '' })
  compile(cwd)
  compile(cwd, { module: 'preserve', skipLibCheck: true })
})

test("with a JavaScript config that the compiler cannot see, the values' types stand in", async () => {
  const cwd = project({
    'contexter.config.js':
      "import { z } from 'zod'\nexport default { schemas: { '*.json': z.object({ title: z.string() }) } }",
    'content/a.json': '{"title": "A"}',
    'use.ts': `${IMPORTS}
      context.dir['a.json'].data.title.length
      // @ts-expect-error a mistyped field
      context.dir['a.json'].data.titel`,
  })
  expect((await cli(['types', 'content'], { cwd })).status).toBe(0)
  compile(cwd, { skipLibCheck: true })
})

test('with strictTypes, a mistyped path or collection does not compile, and patterns know their data', async () => {
  const cwd = project({
    'contexter.config.ts':
      "export default { root: 'content', strictTypes: true, lazy: true, collections: { posts: { pattern: 'blog/*' } } }",
    'content/blog/a.md': '---\ntitle: A\nauthor: { id: 1 }\n---\n',
    'content/blog/b.md': '---\ntitle: B\n---\n',
    'content/site.yml': 'name: S',
    'use.ts': `${IMPORTS}
      import { Content, useCollection, useFiles, useRendered } from 'contexter-store/react'
      declare const slug: string
      const post = useContext(\`/blog/\${slug}.md\`)
      const id: number | undefined = post?.data.author?.id
      const titles: string[] = [...useFiles('page'), ...useCollection('posts')].map((file) => file.data.title)
      useContext('site.yml')?.data.name.length
      useContext(slug)
      useContext<{ a: 1 }>('/elsewhere.md')?.data.a
      useFiles<{ a: 1 }>('page')[0].data.a
      Content({ path: '/blog/a.md' })
      ${[
        'post?.data.titel',
        "useFiles('page')[0].data.titel",
        "useContext('/blog/c.md')",
        "selectNode(state, 'stie.yml')",
        'useContext(`/blgo/${slug}.md`)',
        "useCollection('psots')",
        "useRendered('/c.md')",
        "Content({ path: '/c.md' })",
        "useUi('/c.md')",
        "context.dir['site.yml'].data.name",
      ]
        .map((line) => `// @ts-expect-error\n${line}`)
        .join('\n')}`,
  })
  expect(await cli(['types'], { cwd })).toMatchObject({ status: 0, stderr: '' })
  expect(fs.readFileSync(`${cwd}/contexter-env.d.ts`, 'utf8')).toMatch(
    /interface BlogFolder[^]*interface SiteData /,
  )
  compile(cwd)
})

test('an app compiles before its types have been generated', () =>
  compile(
    project({
      'use.ts':
        "import { useContext } from 'contexter-store/react'\nimport { store } from 'virtual:contexter-store'\nstore.ready\nuseContext('/a.yml')?.data.a",
    }),
  ))

test('without strictTypes, the functions that take a path or a name fit their plain signatures', () =>
  compile(
    project({
      'use.ts': `import * as lib from 'contexter-store'
      import type { Collection, FileNode, State } from 'contexter-store'
      import * as hooks from 'contexter-store/react'
      const named = <Data>(state: State, path: string): (FileNode<Data> | undefined)[] => [lib.selectNode<Data>(state, path), hooks.useContext<Data>(path)]
      const byPath = <Path extends string>(state: State, path: Path) => [lib.selectNode(state, path), hooks.useContext(path), hooks.useUi(path), hooks.useChildren(path)]
      const files = <Data>(state: State, type: string): (readonly FileNode<Data>[])[] => [lib.selectFiles<Data>(state, type), hooks.useFiles<Data>(type)]
      const inferred: readonly FileNode<{ a: 1 }>[] = hooks.useFiles('page')
      const any: number = hooks.useFiles('page')[0].data.whatever
      const members = <Name extends string>(state: State, name: Name): Collection[] => (lib.selectNeighbours(state, name, '/a'), [lib.selectCollection(state, name), hooks.useCollection(name)])`,
    }),
  ))

const SITE = {
  'contexter.config.ts': `import { defineSite } from 'contexter-store'
    import { backlinks, references } from 'contexter-store/plugins'
    import { z } from 'zod'
    export default defineSite({
      root: 'content',
      git: true,
      derived: 'derived.ts',
      lazy: { fields: ['title'] },
      schemas: { 'people/*': z.object({ name: z.string(), role: z.enum(['a', 'b']).default('a') }) },
      collections: { posts: 'blog/*' },
      relations: { page: { author: references('author', { in: '/people' }), from: backlinks(), words: (page) => page.content!.split(' ') } },
    })`,
  'derived.ts': `import type { FileRecord } from 'contexter-store'
    export const relations = { '*': { size: ({ stats }: FileRecord) => ({ kB: stats!.size / 1000 }) } }`,
  'content/blog/a.md': '---\ntitle: A\nauthor: ann\ntags: [x]\n---\n[b](b.md)',
  'content/blog/b.md': '---\ntitle: B\nauthor: ann\n---\n',
  'content/people/ann.yml': 'name: Ann',
}

test('with defineSite, records have exact types, and paths are checked', async () => {
  const mistakes = [
    'post.dta.title',
    'post.summary.wrods',
    'post.git.status',
    'post.links[0].ulr',
    'post.words[0].toFixed()',
    'post.size.kb',
    'post.author.nmae',
    'post.from[0].content',
    'listed.dta',
    'listed.toc.length',
    'listed.summary.words',
    'listed.words.length',
    'listed.data.author.length',
    "selectCollection(state, 'posts')[0].dta",
    "selectNeighbours(state, 'posts', '/blog/a.md').next?.dta",
    'context.pages[0].dta',
    'context.collections.psots',
    "context.dir.blog['a.md'].dta",
    'useContext(`/blog/${slug}.md`)?.dta',
    "usePage('/blog/a')?.dta",
    "selectNode(state, '/people/ann.yml')?.url",
    ...['render', 'urlOf', 'imageOf', 'preload'].map((name) => `store.${name}('/blog/c.md')`),
    "store.edit('/blog/c.md', () => {})",
  ]
  const cwd = project({
    ...SITE,
    'use.ts': `${IMPORTS}
      import { selectChildren, selectFiles, selectNeighbours, type FileNode, type FileRecord } from 'contexter-store'
      import { usePage } from 'contexter-store/react'
      declare const slug: string
      const post = selectNode(state, '/blog/a.md')!
      const [listed] = selectFiles(state, 'page')
      const texts: string[] = [post.url, post.title, post.content, post.summary.excerpt, post.links[0].url, post.words[0], post.from[0].title]
      texts.push(listed.url, listed.data.title, usePage('/blog/a')!.toc[0].text, usePage('/blog/a')!.data.author)
      const role: 'a' | 'b' = post.author.role
      const numbers: (number | undefined)[] = [post.size.kB, post.warnings?.[0].line, useContext(\`/blog/\${slug}.md\`)?.data.tags?.length]
      const loose: [FileNode, FileRecord] = [post, listed]
      for (const child of selectChildren(state)) if (child.type === 'page') texts.push(child.title)
      store.render(listed.path.relative)
      store.preload('/blog')
      store.edit('blog/a.md', ({ data }) => data.n++)
      store.edit<{ n: number }>('/blog/a.md', ({ data }) => data.n++)
      store.transaction((tx) => tx.edit('/new.md', () => {}))
      ${mistakes.map((line) => `// @ts-expect-error\n${line}`).join('\n')}`,
  })
  expect((await cli(['types'], { cwd })).status).toBe(0)
  compile(cwd)
})

test.each([true, "'exact'"])('with strictTypes: %s, a listed page has a short type', async (strictTypes) => {
  const cwd = project({
    'contexter.config.ts': `export default { root: 'content', strictTypes: ${strictTypes} }`,
    ...many(30, (i) => [`content/${i}.md`, `---\nfield${i}: 1\n---\n`]),
    'use.ts': "import { selectFiles } from 'contexter-store'\nconst page = selectFiles(null!, 'page')[0]",
  })
  await cli(['types'], { cwd })
  const program = programIn(cwd)
  const checker = program.getTypeChecker()
  const [page] = program.getSourceFile(`${cwd}/use.ts`).statements[1].declarationList.declarations
  expect(checker.typeToString(checker.getTypeAtLocation(page))).toBe('PageFile')
})

async function generate(files, config, source) {
  const cwd = project({
    ...files,
    'contexter.config.ts': `import { defineConfig } from 'contexter-store'
      import { jsonSchema } from 'contexter-store/plugins'
      import { z } from 'zod'
      export default defineConfig({ root: 'data', strictTypes: 'exact', ${config} })`,
    'use.ts': `${IMPORTS}\nimport { createIndex, changesBetween, selectQuery, runQuery } from 'contexter-store'\nimport { useEdit, useQuery } from 'contexter-store/react'\n${source}`,
  })
  expect(await cli(['types'], { cwd })).toMatchObject({ status: 0 })
  compile(cwd, { skipLibCheck: false })
  return fs.readFileSync(`${cwd}/contexter-env.d.ts`, 'utf8')
}

const PERSON =
  "'people/**/*.yml': z.object({ name: z.string(), born: z.string().transform(Number).optional() })"
const TYPED_QUERIES = `
  const born: number | undefined = selectQuery(state, { from: 'people/**', sortBy: ['name'] }).files[0]!.data.born
  // @ts-expect-error a mistyped field
  useQuery({ from: ['people/0/*.yml'] }).files[0]!.data.nme
  // @ts-expect-error in a subfolder too
  ;(await runQuery(store, { from: 'people/0/**' })).files[0]!.data.nme
  // @ts-expect-error where it names a folder
  selectQuery(state, { from: 'people' }).files[0]!.data.nme
  // @ts-expect-error however that is spelled
  selectQuery(state, { from: './people/' }).files[0]!.data.nme
  // @ts-expect-error a mistyped part of a query
  selectQuery(state, { limit: '1' })
  selectQuery(state, {}).files[0]!.data.anything
  await store.edit('/people/0/0.yml', ({ data }) => { data.born = '1980' })
  // @ts-expect-error the schema takes text
  await store.edit('/people/0/0.yml', ({ data }) => { data.name = 5 })
  // @ts-expect-error in a transaction too
  await store.transaction((tx) => tx.edit('/people/0/0.yml', ({ data }) => { data.name = 5 }))
  // @ts-expect-error and in the hook
  useEdit('/people/0/0.yml').edit(({ data }) => { data.name = 5 })
  await store.edit('/site.yml', ({ data }) => { data.anything = 5 })
  const name: string = selectNode(state, '/people/0/0.yml')!.data.name + context.dir.people['0']['0.yml'].data.name
  // @ts-expect-error no such file
  selectNode(state, '/peple/0.yml')`

test("queries and edits have their schema's types", async () => {
  await generate(
    { 'data/people/0/0.yml': 'name: A', 'data/site.yml': 'a: 1' },
    `typedEdits: true, schemas: { ${PERSON} }`,
    TYPED_QUERIES,
  )
})

test(
  '25,000 files with a few schemas have the same types, in under 100 kB',
  { timeout: 300_000 },
  async () => {
    const files = {
      ...many(23_000, (i) => [`data/people/${i % 150}/${i}.yml`, `name: P${i}`]),
      ...many(2000, (i) => [`data/charts/c${i}/values.json`, `{"replicas": ${i}}`]),
      'data/site.yml': 'a: 1',
    }
    const source = `${TYPED_QUERIES}
    // @ts-expect-error a JSON Schema's files have the type of their values
    selectNode(state, '/charts/c7/values.json')!.data.replicas.length`
    const declarations = await generate(
      files,
      `typedEdits: true, schemas: { ${PERSON}, 'charts/*/values.json': jsonSchema({}) }`,
      source,
    )
    expect(declarations.length).toBeLessThan(100_000)
  },
)

test('indexes and changes have exact types', async () => {
  const source = `const byTag = createIndex((file: { data: { tags: string[] } }) => file.data.tags)
    const tags: readonly string[] = byTag.keys(state)
    // @ts-expect-error the keys are text
    byTag(state, 5)
    // @ts-expect-error a mistyped field
    byTag(state, 'a')[0]!.data.tag
    // @ts-expect-error a new file has no record before
    changesBetween(state, state)[0]!.before.path`
  await generate({ 'data/a.yml': 'a: 1' }, '', source)
})
