// What a build must not publish.

import exifr from 'exifr'
import { defineSite } from 'contexter-store'
import sharp from 'sharp'
import { build } from 'vite'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { project } from '../support/folders.js'
import { png } from '../support/images.js'
import { builtSite } from '../support/mdx.js'
import { filesIn, logger, settings } from '../support/vite.js'

/** Builds a site for browsers. `all` is the text of everything in it, and `named` the bytes of one file. */
async function built(content, options, { app, assetsInlineLimit = 0 } = {}) {
  const root = project({
    'index.html': '<script type="module" src="/main.js"></script>',
    'main.js': "import { store } from 'virtual:contexter-store'\nglobalThis.store = store",
    ...Object.fromEntries(Object.entries(content).map(([name, text]) => [`content/${name}`, text])),
    ...app,
  })
  const customLogger = logger()
  await build({
    ...settings(root, defineSite({ root: 'content', cache: `${root}/cache`, ...options })),
    customLogger,
    resolve: { alias: { '@': `${root}/content` } },
    build: { assetsInlineLimit },
  })
  const files = Object.entries(filesIn(`${root}/dist`))
  return {
    all: files.flat().join('\n'),
    named: (pattern) => Buffer.from(files.find(([name]) => pattern.test(name))[1], 'latin1'),
    warnings: customLogger.lines,
  }
}

describe('a GPS position', () => {
  const IFD3 = {
    GPSLatitudeRef: 'N',
    GPSLatitude: '51/1 30/1 3230/100',
    GPSLongitudeRef: 'W',
    GPSLongitude: '0/1 7/1 4366/100',
  }
  const photo = (format = 'jpeg') =>
    sharp({ create: { width: 8, height: 8, channels: 3, background: 'red' } })
      .withExif({ IFD3 })
      .toFormat(format)
      .toBuffer()
  const latitudeIn = async (bytes) => (await exifr.gps(bytes.subarray(bytes.indexOf('II*\0'))))?.latitude
  const importing = (specifier) => `import pic from '${specifier}'\n\n<img src={pic} />`

  test.each(['./home.jpg', './home.jpg?url', '@/home.jpg'])(
    'is removed from the import of %s',
    async (specifier) => {
      const original = await photo()
      const { named } = await built({ 'a.mdx': importing(specifier), 'home.jpg': original }, { resize: true })
      expect(await latitudeIn(original)).toEqual(expect.closeTo(51.5, 1))
      expect(await latitudeIn(named(/home.*\.jpg$/))).toBeUndefined()
    },
  )

  const APPS = {
    'a stylesheet': { 'main.js': "import './a.css'", 'a.css': 'body { background: url(./home.jpg) }' },
    'new URL': { 'main.js': "globalThis.url = new URL('./home.jpg', import.meta.url)" },
    'the HTML': { 'index.html': '<img src="/home.jpg">' },
  }

  test.each(Object.keys(APPS))("is removed from the app's photo in %s", async (name) => {
    const { named } = await built(
      { 'a.md': '' },
      { resize: true },
      { app: { ...APPS[name], 'home.jpg': await photo() } },
    )
    expect(await latitudeIn(named(/home.*\.jpg$/))).toBeUndefined()
  })

  test.each(Object.keys(APPS))('is removed from a photo that Vite inlines in %s', async (name) => {
    const app = { ...APPS[name], 'home.jpg': await photo() }
    const { all } = await built({ 'a.md': '' }, { resize: true }, { app, assetsInlineLimit: 4096 })
    expect(await latitudeIn(Buffer.from(/jpeg;base64,([\w+/=]+)/.exec(all)[1], 'base64'))).toBeUndefined()
  })

  test('in an import gets a warning without resize', async () => {
    const { warnings } = await built({ 'a.mdx': importing('./home.jpg'), 'home.jpg': await photo() })
    expect(warnings).toEqual([expect.stringMatching(/home\.jpg is published with its GPS position/)])
  })

  test.each(['avif', 'heic'])(
    'is removed from an .%s file whose EXIF block has no word in front',
    async (ext) => {
      const original = await photo('avif')
      original.fill(0, original.lastIndexOf('Exif\0\0'), original.indexOf('II*\0'))
      const { named } = await built(
        { 'a.md': `[a](home.${ext})`, [`home.${ext}`]: original },
        { resize: true },
      )
      const published = named(new RegExp(`home.*\\.${ext}$`))
      expect(await latitudeIn(original)).toEqual(expect.closeTo(51.5, 1))
      expect(await latitudeIn(published)).toBeUndefined()
    },
  )

  test('is removed from a JPEG inside an SVG', async () => {
    const base64 = (await photo()).toString('base64').replace(/.{76}/g, '$&&#10;')
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"><image href="data:image/jpeg;base64,${base64}"/></svg>`
    const { named } = await built({ 'a.md': '![](home.svg)', 'home.svg': svg }, { resize: true })
    const inner = Buffer.from(/base64,([^"]+)/.exec(named(/home.*\.svg$/))[1], 'base64')
    expect((await sharp(inner).metadata()).width).toBe(8)
    expect(await latitudeIn(inner)).toBeUndefined()
  })
})

test.each([
  ['the schema', { schemas: { '*.md': z.object({ cover: z.string() }) } }],
  ['onFileData', { onFileData: (data) => void delete data.scan }],
])('an image in front matter that %s drops is not published', async (_name, options) => {
  const files = {
    'a.md': '---\nscan: passport.png\ncover: cover.png\n---\n',
    'passport.png': png(2, 2),
    'cover.png': png(3, 3),
  }
  expect((await builtSite(files, options)).assets.filter((name) => name.endsWith('.png'))).toEqual([
    expect.stringMatching(/^cover-/),
  ])
})

describe('a draft', () => {
  const DRAFT = '---\ndraft: true\ntable: ./plans.yml\n---\n[a](pay.csv) ![](/logo.png) ![](shared.png)'

  test("has its own datafiles and images named in the build's log", async () => {
    const { warnings } = await built({
      'draft.md': DRAFT,
      'a.md': '![](shared.png)',
      'pay.csv': 'name,pay\nAnn,1\n',
      'plans.yml': 'a: 1',
      'logo.png': png(2, 2),
      'shared.png': png(2, 2),
    })
    expect(warnings).toEqual(
      ['logo.png', 'pay.csv', 'plans.yml'].map((name) =>
        expect.stringMatching(`^content/${name}.*Only a draft, /draft.md.*"ignored"`),
      ),
    )
  })

  test.each([
    ['fails its schema', 'draft.md', '![[shot.png]] [a](pay.csv)'],
    ['does not parse', 'draft.mdx', "import pay from './pay.csv'\n\n<Figure src='./shot.png' />\n\n{"],
  ])('that %s has its files named too', async (_fault, name, text) => {
    const { warnings } = await built(
      {
        [name]: `---\ndraft: true\ntable: plans.yml\n---\n${text}`,
        'pay.csv': 'name,pay\nAnn,1\n',
        'plans.yml': 'a: 1',
        'shot.png': png(2, 2),
      },
      { schemas: { [name]: z.object({ title: z.string() }) }, pages: { wikilinks: true } },
    )
    expect(warnings.map((line) => /^content\/(\S+): .*Only a draft/.exec(line)?.[1])).toEqual([
      'pay.csv',
      'plans.yml',
      'shot.png',
    ])
  })

  test('that a page links to is named in the log, and not in the build', async () => {
    const { all, warnings } = await built(
      { 'private/merger.md': '---\ndraft: true\n---\n', 'a.md': '[soon](private/merger)' },
      { lazy: false },
    )
    expect(warnings).toEqual([expect.stringContaining('/private/merger.md')])
    expect(all).not.toContain('merger.md')
  })
})

test.each([true, false, { keep: '**' }])(
  'pageSource: false leaves comments out of a build with lazy: %j',
  async (lazy) => {
    const content = {
      'a.md': 'Shown <!-- secret -->\n\n---\nslot: side\n---\nAside <!-- secret -->',
      'b.mdx': 'Compiled {/* secret */}',
    }
    const { all } = await built(content, { lazy, pageSource: false, search: true, pages: { slots: true } })
    expect(['Shown', 'Aside', 'Compiled', 'secret'].filter((word) => all.includes(word))).toEqual([
      'Shown',
      'Aside',
      'Compiled',
    ])
  },
)

describe.each(['a.md', 'a.mdx'])('with wikilinks, in %s', (name) => {
  const shown = async (text) =>
    (await builtSite({ [name]: text }, { pageSource: false, pages: { wikilinks: true } })).show(name)

  test("Obsidian's notes are comments", async () => {
    const html = await shown(
      'One %%secret <x\n\nsecret%% two\n\n%%\nsecret\n\n# secret\n%%\n\n%% secret %%\n\nThree',
    )
    expect(html.replace(/<.*?>|\s/g, '')).toBe('OnetwoThree')
  })

  test('percent signs in code stay', async () => {
    expect((await shown('`%%a%%`\n\n```\n%% b\n%% c\n```\n\n100%% sure')).match(/%%/g)).toHaveLength(5)
  })
})
