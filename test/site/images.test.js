import fs from 'node:fs'
import exifr from 'exifr'
import sharp from 'sharp'
import { build } from 'vite'
import { describe, expect, test } from 'vitest'
import { visit } from '../support/browser.js'
import { project } from '../support/folders.js'
import { develop, host, logger, settings } from '../support/vite.js'

const APP = {
  'index.html':
    '<!doctype html><link rel="icon" href="data:,"><div id="root"></div><script type="module" src="/main.js"></script>',
  'main.js': `import { Content, ContextProvider } from 'contexter-store/react'
    import { createElement as h, Suspense } from 'react'
    import { createRoot } from 'react-dom/client'
    import { store } from 'virtual:contexter-store'
    globalThis.store = store
    createRoot(document.getElementById('root')).render(h(ContextProvider, { store }, h(Suspense, null, h(Content, { path: location.hash.slice(1) }))))`,
}
const plain = (width, height, background = 'red') =>
  sharp({ create: { width, height, channels: 4, background } })
const GPS = {
  IFD0: { Make: 'Pinhole' },
  IFD3: {
    GPSLatitudeRef: 'N',
    GPSLatitude: '51/1 30/1 3230/100',
    GPSLongitudeRef: 'W',
    GPSLongitude: '0/1 7/1 4366/100',
  },
}
const XMP =
  '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description xmlns:exif="http://ns.adobe.com/exif/1.0/" exif:GPSLatitude="51,30.5N"/></rdf:RDF></x:xmpmeta>'

function site(files) {
  const root = project({
    ...APP,
    ...Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`content/${name}`, bytes])),
  })
  const config = (options) => ({
    ...settings(root, { resize: true, mdx: true, cache: `${root}/cache`, ...options }),
    optimizeDeps: { include: ['react/jsx-runtime', 'react/jsx-dev-runtime'] },
  })
  /** Gives the published images, by their names without the hash, and the warnings. */
  async function built(options) {
    const customLogger = logger()
    await build({ ...config(options), customLogger })
    const names = fs.readdirSync(`${root}/dist/assets`).filter((name) => !/\.js(on)?$/.test(name))
    const images = names.map((name) => [
      name.replace(/-\w{10}/, ''),
      fs.readFileSync(`${root}/dist/assets/${name}`),
    ])
    return {
      images: Object.fromEntries(images),
      warnings: customLogger.lines.filter((line) => line.startsWith('contexter-store')),
    }
  }
  const cached = () => (fs.existsSync(`${root}/cache/images`) ? fs.readdirSync(`${root}/cache/images`) : [])
  return { root, config, built, cached }
}
const showing = (files, mark = '!') => ({
  ...files,
  'a.md': Object.keys(files)
    .map((name) => `${mark}[x](${name})`)
    .join(' '),
})

test('variants are upright, keep their profile and transparency, and are never larger', async () => {
  const { images, warnings } = await site(
    showing({
      'turned.jpg': await plain(900, 700)
        .withMetadata({ orientation: 6 })
        .withIccProfile('p3')
        .jpeg()
        .toBuffer(),
      'clear.png': await plain(100, 50, '#ff000080').png().toBuffer(),
      'print.jpg': await plain(20, 20).withIccProfile('cmyk').toColourspace('cmyk').jpeg().toBuffer(),
    }),
  ).built()
  expect(Object.keys(images)).toEqual([
    'clear-100.webp',
    'print-20.webp',
    'turned-640.webp',
    'turned-700.webp',
  ])
  expect(warnings).toEqual([])
  const turned = await sharp(images['turned-700.webp']).metadata()
  expect(turned.width).toBe(700)
  expect(turned.height).toBe(900)
  expect(turned.orientation).toBeUndefined()
  expect(turned.icc.includes('P3') || turned.icc.includes(Buffer.from('P3', 'utf16le'))).toBe(true)
  expect((await sharp(images['clear-100.webp']).raw().toBuffer())[3]).toBe(128)
  const [red, green] = await sharp(images['print-20.webp']).raw().toBuffer()
  expect(red > 200).toBe(true)
  expect(green < 80).toBe(true)
})

test('SVG, animations and an image that cannot be decoded are published as they are', async () => {
  const frames = await Promise.all(['red', 'blue'].map((colour) => plain(8, 8, colour).png().toBuffer()))
  const files = {
    'bad.png': Buffer.from(frames[0]).fill(7, frames[0].indexOf('IDAT') + 4, frames[0].indexOf('IEND') - 8),
    'moving.gif': await sharp(frames, { join: { animated: true } })
      .gif()
      .toBuffer(),
    'moving.webp': await sharp(frames, { join: { animated: true } })
      .webp()
      .toBuffer(),
    'shape.svg': Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="900" height="9"/>'),
  }
  expect(await site(showing(files)).built()).toEqual({
    images: files,
    warnings: [expect.stringContaining('/bad.png cannot be resized')],
  })
})

test.each(['jpeg', 'png', 'webp', 'avif', 'tiff'])(
  'a linked %s is published without its position, or with a warning',
  async (format) => {
    const name = `photo.${format}`
    const original = await plain(30, 20).withExif(GPS).withXmp(XMP).toFormat(format).toBuffer()
    const { built } = site(showing({ [name]: original }, ''))
    const { images, warnings } = await built()
    expect(warnings).toEqual([])
    for (const bytes of Object.values(images)) {
      const { exif, xmp } = await sharp(bytes).metadata()
      const tags = exif && (await exifr.parse(exif.subarray(exif.includes('Exif') ? 6 : 0), { gps: true }))
      expect(tags?.GPSLatitude).toBeUndefined()
      expect(String(xmp).includes('51,30')).toBe(false)
      if (exif) expect(tags.Make).toBe('Pinhole')
    }
    expect(await sharp(images[name]).raw().toBuffer()).toEqual(await sharp(original).raw().toBuffer())
    expect(await built({ resize: false, assets: true })).toEqual({
      images: { [name]: original },
      warnings: [expect.stringMatching(/photo.*GPS.*"resize"/)],
    })
  },
)

test('a second build encodes nothing, also in a fresh checkout with the cache folder', async () => {
  const files = showing({ 'a.jpg': await plain(700, 70).jpeg().toBuffer() })
  const [first, second] = [site(files), site(files)]
  await first.built()
  fs.cpSync(`${first.root}/cache`, `${second.root}/cache`, { recursive: true })
  for (const name of second.cached()) fs.writeFileSync(`${second.root}/cache/images/${name}`, 'cached')
  expect(Object.values((await second.built()).images).map(String)).toEqual(['cached', 'cached'])
})

test('files beyond what the bundler is given are written all the same', async () => {
  const files = Object.fromEntries([1, 2, 3].map((n) => [`${n}.zip`, Buffer.alloc(40e6, n)]))
  const { images } = await site(showing(files, '')).built()
  expect(Object.entries(images).map(([name, bytes]) => [name, bytes.equals(files[name])])).toEqual(
    Object.keys(files).map((name) => [name, true]),
  )
})

describe.each(['built', 'in development'])('%s', (mode) => {
  test.each([
    ['a.md', '![](a,%20b.jpg) ![](b.jpg)'],
    ['a.mdx', '![](a,%20b.jpg) <img src="b.jpg" />'],
    ['a.html', '<img src="a,%20b.jpg"> <img alt=">" src=b.jpg>'],
  ])('%s gets the variant that fits the screen', async (name, text) => {
    const photo = (colour) => plain(2400, 1200, colour).jpeg().toBuffer()
    const { root, config, cached } = site({
      [name]: text,
      'a, b.jpg': await photo('red'),
      'b.jpg': await photo('blue'),
    })
    const options = { ...config({ resize: { formats: ['png', 'webp'], sizes: '600px' } }), base: '/sub/' }
    const { url } =
      mode === 'built' ? (await build(options), await host(`${root}/dist`, '/sub/')) : await develop(options)
    const { page, complaints } = await visit(`${url}#/${name}`)
    const shown = () =>
      page.$$eval('picture img', (all) =>
        all.map((one) => [
          one.naturalWidth > 0 && /640\.png/.test(one.currentSrc),
          one.getAttribute('loading'),
          one.getAttribute('height'),
        ]),
      )
    await expect.poll(shown).toEqual([
      [true, null, '960'],
      [true, 'lazy', '960'],
    ])
    expect(await page.evaluate(() => globalThis.store.imageOf('b.jpg'))).toEqual({
      src: expect.stringMatching(/^\/sub\/.*1920\.webp/),
      srcSet: expect.stringMatching(/^\S+ 640w, \S+ 1280w, \S+ 1920w$/),
      width: 1920,
      height: 960,
    })
    expect(cached().length).toEqual(mode === 'built' ? 12 : 2)
    expect(complaints).toEqual([])
  })
})
