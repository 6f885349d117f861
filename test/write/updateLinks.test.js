import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { load, selectErrors, selectFiles, selectLinks, selectWarnings } from 'contexter-store'
import { pages, references } from 'contexter-store/plugins'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { EDITORS, treeOf } from '../support/edits.js'
import { folder } from '../support/folders.js'
import { PROJECT } from '../support/processes.js'

const read = (dir, name) => fs.readFileSync(`${dir}/${name}`, 'utf8')
const TARGETS = { 'g/b.md': '# B\n', 'g/index.md': '# G\n', 'g/pic.png': '', 'g/Box.jsx': '' }

async function moved(files, from, to, options, reach = (store) => store) {
  const dir = folder({ ...TARGETS, ...files })
  const { warnings = [] } = await (
    await reach(await load(dir, options))
  ).move(from, to, { updateLinks: true })
  return { dir, warnings: warnings.map(({ path, line, message }) => `${path}:${line} ${message}`) }
}

describe('a link keeps its style', () => {
  test.each([
    ['[x](g/b.md)', '[x](m/n/b.md)'],
    ['[x](./g/b#top "g/b.md")', '[x](./m/n/b#top "g/b.md")'],
    ['[x](g/b.html?a=1&amp;b#c)', '[x](m/n/b.html?a=1&amp;b#c)'],
    ['[x](/g/b.md) [y](/g/) [z](g)', '[x](/m/n/b.md) [y](/m/n/) [z](m/n)'],
    ['[![i](g/pic.png)](<g/b.md>)', '[![i](m/n/pic.png)](<m/n/b.md>)'],
    [
      '[x][r]\n\n[r]: g/b.md "T"\n[unused]: <g/pic.png>',
      '[x][r]\n\n[r]: m/n/b.md "T"\n[unused]: <m/n/pic.png>',
    ],
    [
      '> - [x](\n>   g/b.md)\n\n| a |\n|-|\n| [x](g/b.md) |',
      '> - [x](\n>   m/n/b.md)\n\n| a |\n|-|\n| [x](m/n/b.md) |',
    ],
    [
      `<a href='g/b.md'>g/b.md</a> <img src=g/pic.png srcset="g/pic.png 1x, ./g/pic.png 2x" alt="g/pic.png">`,
      `<a href='m/n/b.md'>g/b.md</a> <img src=m/n/pic.png srcset="m/n/pic.png 1x, ./m/n/pic.png 2x" alt="g/pic.png">`,
    ],
    ['[[b]] [[g/b#H|label]] ![[g/pic.png|30]]', '[[b]] [[n/b#H|label]] ![[n/pic.png|30]]'],
    [
      '---\r\ncover: "./g/pic.png" # c\r\n---\r\n[x](g/b.md)\r\n',
      '---\r\ncover: "./m/n/pic.png" # c\r\n---\r\n[x](m/n/b.md)\r\n',
    ],
    ['---\nbroken: [\n---\n[x](g/b.md)', '---\nbroken: [\n---\n[x](m/n/b.md)'],
  ])('%j', async (text, expected) => {
    const { dir, warnings } = await moved({ 'a.md': text }, '/g', '/m/n')
    expect(read(dir, 'a.md')).toEqual(expected)
    expect(warnings).toEqual([])
  })

  test('code, comments, other sites and dead links stay', async () => {
    const text =
      '`[x](g/b.md)` \\[x](g/b.md) [x](https://x.org/g/b.md) [x](g/none.md)\n\n    [x](g/b.md)\n\n```\n[r]: g/b.md\n<a href="g/b.md">\n```\n<!-- [x](g/b.md) -->\n'
    const { dir } = await moved({ 'a.md': `${text}\n[x](g/b.md)` }, '/g', '/m')
    expect(read(dir, 'a.md')).toBe(`${text}\n[x](m/b.md)`)
  })

  test('MDX and HTML', async () => {
    const mdx = (at) =>
      `import Box from './${at}/Box'\nimport { a } from "./${at}/Box.jsx"\nimport x from 'g/b'\n\n<Card href="/${at}/b" title="g/b.md" img={require('./${at}/pic.png').default} />\n\n<Tabs>\n    <img src={"./${at}/pic.png"} />\n    [x](${at}/b.md)\n</Tabs>\n\n\`\`\`js\nimport Box from './g/Box'\n\`\`\`\n`
    const html = (at) => `<a href="${at}/b.html">[x](g/b.md)</a>`
    const { dir, warnings } = await moved({ 'a.mdx': mdx('g'), 'h.html': html('g') }, '/g', '/m')
    expect(read(dir, 'a.mdx')).toEqual(mdx('m'))
    expect(read(dir, 'h.html')).toEqual(html('m'))
    expect(warnings).toEqual([])
  })

  test('a new name is encoded as far as it must be, or as the old one was', async () => {
    const files = { 'é x.md': '', 'a.md': '[1](%C3%A9%20x.md) [2](<é x.md>) [3](é%20x.md) [[é x]]' }
    const { dir } = await moved(files, '/é x.md', '/ü (1).md')
    expect(read(dir, 'a.md')).toBe(
      '[1](%C3%BC%20%281%29.md) [2](<ü %281%29.md>) [3](ü%20%281%29.md) [[ü (1)]]',
    )
  })

  test("a moved page's own links follow, also out of the root, and drafts are updated", async () => {
    const files = {
      'a.mdx': "import B from '../src/B'\n\n[b](g/b.md) [me](#x) [root](/g/b.md) [out](../LICENSE)",
      'draft.md': '---\ndraft: true\n---\n[a](a.mdx)',
    }
    const { dir } = await moved(files, '/a.mdx', '/g/a.mdx', { filter: ({ data }) => !data?.draft })
    expect(read(dir, 'g/a.mdx')).toBe(
      "import B from '../../src/B'\n\n[b](b.md) [me](#x) [root](/g/b.md) [out](../../LICENSE)",
    )
    expect(read(dir, 'draft.md')).toContain('[a](g/a.mdx)')
  })

  test('a URL follows the route', async () => {
    const route = ({ data }, url) => (data.slug ? `/docs/${data.slug}/` : `/docs${url}/`)
    const files = {
      'g/a.md': '[1](/docs/g/b/#x) [2](../b/) [3](/docs/fixed/)',
      'g/c.md': '---\nslug: fixed\n---\n',
    }
    const { dir } = await moved(files, '/g/b.md', '/m/c.md', { route })
    expect(read(dir, 'g/a.md')).toBe('[1](/docs/m/c/#x) [2](../../m/c/) [3](/docs/fixed/)')
  })
})

test.each(EDITORS)('references are updated %s, and what cannot be is a warning', async (_name, reach) => {
  const relations = {
    '*': {
      see: references('see'),
      author: references('meta.author', { in: '/people' }),
      model: references('model'),
    },
  }
  const files = {
    'people/ann.yml': 'a: 1',
    'models/m.yml': 'a: 1',
    'a.yml':
      "see: [people/ann.yml, '/people/ann.yml'] # both\nmeta: { author: ann }\nother: people/ann.yml\nmodel: '!m.yml'\n",
    'w.md': '\n[[ann.yml]]',
  }
  const renamed = await moved(files, '/people/ann.yml', '/people/anne.yml', { relations }, reach)
  expect(read(renamed.dir, 'a.yml')).toBe(files['a.yml'].replace(/ann(?=.*(?:#|\}))/g, 'anne'))
  expect(
    selectErrors((await load(renamed.dir, { relations })).getState()).filter(
      ({ code }) => code === 'REFERENCE',
    ),
  ).toEqual([])
  expect(
    read((await moved(files, '/models/m.yml', '/models/x/m.yml', { relations }, reach)).dir, 'a.yml'),
  ).toContain("'!x/m.yml'")
  expect((await moved(files, '/people/ann.yml', '/a#b.yml', { relations }, reach)).warnings).toEqual([
    '/a.yml:undefined The link "ann" was not updated: its file is no longer in /people.',
    '/a.yml:undefined The link "people/ann.yml" was not updated: it may be a path, but is not written as a link. Change it by hand if it is one.',
    '/w.md:2 The link "[[ann.yml]]" was not updated: its new path cannot be written there.',
  ])
})

describe('outside the text of a page', () => {
  test.each([
    ['a.md', '---\nnext: ./g/b.md\n---\n', 'g/b.md', '---\nnext: ./h/c.md\n---\n'],
    ['a.md', '---\nparent: "[[b]]"\n---\n', 'g/b.md', '---\nparent: "[[c]]"\n---\n'],
    ['a.yml', 'logo: ./g/pic.png # ours\n', 'g/pic.png', 'logo: ./h/c.png # ours\n'],
    ['a.json', '{"logos": ["./g/pic.png"]}', 'g/pic.png', '{"logos": ["./h/c.png"]}'],
    ['a.toml', "logo = './g/pic.png'\n", 'g/pic.png', "logo = './h/c.png'\n"],
  ])('a path in %s is updated: %j', async (name, text, from, expected) => {
    const { dir } = await moved({ [name]: text }, from, `h/c${path.extname(from)}`)
    expect(read(dir, name)).toBe(expected)
  })

  test.each([
    ['a.md', "<script setup>\nimport B from './g/b.md'\n</script>\n", 2],
    ['a.md', 'See\n[b]({% link g/b.md %})\n', 2],
    ['a.md', '<!--@include: ./g/b.md-->\n', 1],
    ['a.js', "\nimport b from './g/b.md'\n", 2],
  ])('a path in %s that is left gets a warning: %j', async (name, text, line) => {
    const { warnings } = await moved({ [name]: text }, 'g/b.md', 'h/c.md')
    expect(warnings).toEqual([
      expect.stringMatching(`^/${name}:${line} The link "(./)?g/b.md" was not updated`),
    ])
  })
})

test('with wiki links off, brackets that follow a letter are left alone', async () => {
  const { dir } = await moved({ 'a.md': 'x[[b]] and [[b]]' }, 'g/b.md', 'g/c.md')
  expect(read(dir, 'a.md')).toBe('x[[b]] and [[c]]')
})

test("a link in one of Obsidian's notes is updated", async () => {
  const { dir } = await moved({ 'a.md': '%% [[b]] %%' }, 'g/b.md', 'g/c.md', {
    plugins: [pages({ wikilinks: true })],
  })
  expect(read(dir, 'a.md')).toBe('%% [[c]] %%')
})

test('after random moves, every link leads to the same file, and no other byte has changed', async () => {
  const place = fc
    .tuple(
      fc.array(fc.constantFrom('d', 'e f', 'ü'), { maxLength: 2 }),
      fc.constantFrom('a', 'b', 'c (1)', 'index', 'd'),
    )
    .map(([folders, name]) => `/${[...folders, name].join('/')}.md`)
  const encode = (text) => encodeURI(text).replace(/[()]/g, escape)
  const way = (from, to) => encode(path.posix.relative(path.posix.dirname(from), to))
  const styles = [
    (from, to) => `[t](${way(from, to)})`,
    (from, to) => `[t](./${way(from, to).slice(0, -3)}#h)`,
    (_from, to) => `[t](${encode(to)} "title")`,
    (_from, to) => `[t](${encode(to.replace(/(index)?\.md$/, ''))})`,
    (from, to) => `<a href="${way(from, to).replace(/md$/, 'html')}">t</a>`,
    (from, to, i) => `[t][r${i}]\n\n[r${i}]: ${way(from, to)}`,
    (_from, to) => `[[${path.posix.basename(to, '.md')}|t]]`,
    (from, to) => `\`code [t]${way(from, to)}\``,
  ]
  const withoutUrls = (text) => text.replace(/(\]\(|href="|\]: )[^\s"#)]+|(\[\[)[^|]+/g, '$1$2')
  const options = { route: true, plugins: [pages({ wikilinks: true, html: true })] }
  const property = fc.asyncProperty(
    fc.uniqueArray(place, { minLength: 3, maxLength: 8 }),
    fc.array(fc.tuple(fc.nat(), fc.nat(), fc.nat()), { minLength: 10, maxLength: 30 }),
    fc.array(fc.tuple(fc.nat(), place, fc.boolean()), { minLength: 1, maxLength: 4 }),
    async (paths, links, moves) => {
      const pick = (list, n) => list[n % list.length]
      const files = Object.fromEntries(paths.map((one, id) => [one, `---\nid: ${id}\n---\n# H\n`]))
      links.forEach(
        ([a, b, style], i) =>
          (files[pick(paths, a)] += `\n${pick(styles, style)(pick(paths, a), pick(paths, b), i)}\n`),
      )
      const store = await load(folder(files), options)
      function describe() {
        const all = selectFiles(store.getState(), 'page').toSorted((a, b) => a.data.id - b.data.id)
        const idAt = (target) => all.find((one) => one.path.relative === target)?.data.id
        return all.map((page) => [
          withoutUrls(page.content),
          selectLinks(store.getState(), page.path.relative).map(({ target }) => idAt(target)),
        ])
      }
      const before = describe()
      for (const [n, to, isFolder] of moves) {
        const { relative, dir } = pick(selectFiles(store.getState(), 'page'), n).path
        const [source, target] = isFolder && dir !== '/' ? [dir, to.slice(0, -3)] : [relative, to]
        const result = await store.move(source, target, { updateLinks: true }).catch((error) => {
          expect(['EEXIST', 'EINVAL']).toContain(error.code)
        })
        expect(describe()).toEqual(before)
        expect(result?.warnings).toBeUndefined()
      }
    },
  )
  await fc.assert(property, { seed: 26, numRuns: Number(process.env.MOVE_RUNS ?? 60) })
})

test('the command moves, and its dry run is a patch for git apply', async () => {
  const files = {
    'content/a.md': '[b](g/b.md)\r\n',
    'content/g/b.md': '[a](../a.md)',
    'content/g/x y.png': 'png',
  }
  const [dry, real] = [folder(files), folder(files)]
  const move = (cwd, ...flags) =>
    execFileSync(process.execPath, [`${PROJECT}/dist/cli.js`, 'move', 'content', 'g', 'm/n', ...flags], {
      cwd,
      encoding: 'utf8',
    })
  const before = treeOf(dry)
  const input = move(dry, '--dry-run')
  expect(treeOf(dry)).toEqual(before)
  expect(move(real)).toBe('Moved /g to /m/n.\nUpdated the links in /a.md.\nUpdated the links in /m/n/b.md.\n')
  execFileSync('git', ['apply'], { cwd: dry, input, stdio: 'pipe' })
  expect(treeOf(dry)).toEqual(treeOf(real))
  const warnings = selectWarnings((await load(real, { plugins: [pages({ links: true })] })).getState())
  expect(warnings.filter(({ code }) => code === 'LINK')).toEqual([])
})
