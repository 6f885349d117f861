import { load, selectFiles } from 'contexter-store'
import { images } from 'contexter-store/plugins'
import sharp from 'sharp'
import { expect, onTestFinished, test, vi } from 'vitest'
import { folder, parsed } from '../support/folders.js'
import { jpeg, png } from '../support/images.js'

const photo = (format) =>
  sharp({ create: { width: 400, height: 200, channels: 3, background: '#ff0000' } })
    .composite([
      { input: { create: { width: 100, height: 200, channels: 3, background: '#0000ff' } }, left: 0, top: 0 },
    ])
    .withExif({
      IFD0: { Make: 'Pinhole' },
      IFD2: { DateTimeOriginal: '2024:05:02 10:00:00' },
      IFD3: {
        GPSLatitudeRef: 'N',
        GPSLatitude: '51/1 30/1 0/1',
        GPSLongitudeRef: 'E',
        GPSLongitude: '1/1 0/1 0/1',
      },
    })
    .toFormat(format)
    .toBuffer()

test.each(['jpeg', 'png', 'webp', 'avif'])('EXIF of a %s has GPS only when asked', async (format) => {
  const exifOf = async (exif) =>
    (await parsed(`a.${format}`, await photo(format), { plugins: [images({ exif })] })).data.exif
  expect(await exifOf(true)).toMatchObject({ Make: 'Pinhole', DateTimeOriginal: '2024-05-02T10:00:00' })
  expect(JSON.stringify(await exifOf(true))).not.toMatch(/GPS|itude/)
  expect((await exifOf({ gps: true })).latitude).toBe(51.5)
})

test('colours and a placeholder are made once, with a cache', async () => {
  const dir = folder({
    'a.png': await photo('png'),
    'b.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="40000" height="40000"/>',
  })
  const options = { cache: folder(), plugins: [images({ colors: true, placeholder: true, exif: true })] }
  const dataOf = async () =>
    selectFiles((await load(dir, options)).getState(), 'image').map((image) => image.data)
  const first = await dataOf()
  expect(first[0].colors).toHaveLength(5)
  expect(first[0].colors.slice(0, 2)).toEqual(['#ff0000', '#0000ff'])
  expect(first[1].exif).toEqual({})
  expect(await sharp(Buffer.from(first[0].placeholder.split(',')[1], 'base64')).metadata()).toMatchObject({
    width: 16,
    height: 8,
  })
  const work = vi.spyOn(sharp.prototype, 'toBuffer')
  onTestFinished(() => work.mockRestore())
  expect(await dataOf()).toEqual(first)
  expect(work.mock.calls).toEqual([])
})

test('a PNG that its EXIF turns has the size that a browser shows', async () => {
  const turned = await sharp(png(4, 3)).withMetadata({ orientation: 6 }).png().toBuffer()
  expect((await parsed('a.png', turned)).data.dimensions).toEqual({ width: 3, height: 4 })
})

test('a slightly faulty JPEG and a huge SVG are decoded, and an image that cannot be stays, with a warning', async () => {
  const options = { plugins: [images({ colors: true })] }
  const good = await sharp(png(40, 30)).jpeg().toBuffer()
  const scan = good.indexOf(Buffer.from([0xff, 0xda]))
  const stray = Buffer.concat([good.subarray(0, scan), Buffer.from([0, 0]), good.subarray(scan)])
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" data-a="${'a'.repeat(11e6)}"><rect width="9" height="9"/></svg>`
  expect((await parsed('a.jpg', stray, options)).data.colors[0]).toBe('#000000')
  expect((await parsed('a.svg', svg, options)).data.colors[0]).toBe('#000000')
  expect(await parsed('a.jpg', jpeg(4, 3), options)).toMatchObject({
    type: 'image',
    warnings: [{ code: 'IMAGE' }],
  })
})
