import fs from 'node:fs'
import { load, selectContext } from 'contexter-store'
import { expect, test } from 'vitest'
import { folder, parsed } from '../support/folders.js'
import { expectError, utf16 } from '../support/formats.js'
import { avif, gif, jpeg, png, webp } from '../support/images.js'

const svg = (attributes, inside = '') =>
  `<?xml version="1.0"?>\n<!-- <svg width="1"> -->\n<svg ${attributes}>${inside}</svg>`
const IMAGES = {
  'a.png': png(40, 30),
  'a.jpg': jpeg(40, 30),
  'a.gif': gif(40, 30),
  'a.webp': webp(40, 30),
  'a.avif': avif(40, 30),
  'a.svg': Buffer.from(svg('width="40" height="30"', '<g/>'.repeat(20))),
}

test.each([
  ...Object.entries(IMAGES),
  ['turned.jpeg', jpeg(30, 40, 6)],
  ['turned.avif', avif(30, 40, 1)],
  ['spaced.svg', svg('aria-label="a > b" width = "40"\nheight = "30"')],
  ['box.svg', svg('viewBox="0 0 40 30" stroke-width="2"')],
  ['percent.svg', svg('width="100%" height="100%" viewBox="0,0,40,30"')],
  ['wide.svg', utf16(`\uFEFF${svg('width="40px" height="30px"')}`)],
  ['really-png.jpg', png(40, 30)],
  ['trailer.jpg', Buffer.concat([jpeg(40, 30), Buffer.alloc(99_000, 'trailer')])],
])('%s', async (name, bytes) => {
  expect(await parsed(name, bytes)).toMatchObject({
    type: 'image',
    data: { dimensions: { width: 40, height: 30 } },
  })
})

test.each(Object.entries(IMAGES))('a truncated %s', async (name, bytes) => {
  for (const length of [12, bytes.length - 14])
    await expectError(name, bytes.subarray(0, length), { code: 'PARSE' })
})

test('an SVG font is unknown, and no error', async () => {
  const file = await parsed('font.svg', svg('', '<defs><font id="f"><glyph d="M0 0"/></font></defs>'))
  expect(file.type).toBe('unknown')
  expect(file.error).toBeUndefined()
})

test('a large image is not read whole', async () => {
  const dir = folder({ 'a.png': png(40, 30) })
  fs.truncateSync(`${dir}/a.png`, 3e9)
  expect(
    selectContext((await load(dir, { limits: { fileBytes: 1e5 } })).getState()).images[0].data.dimensions
      .width,
  ).toBe(40)
})
