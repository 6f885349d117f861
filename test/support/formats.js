import { load, selectContext, selectErrors, selectNode, selectWarnings } from 'contexter-store'
import { expect } from 'vitest'
import { folder } from './folders.js'

export const latin = (text) => Buffer.from(text, 'latin1')

export const utf16 = (text) => Buffer.from(text, 'utf16le')

export const utf32 = (text) => Buffer.from(Uint32Array.from([...text], (char) => char.codePointAt(0)).buffer)

export async function expectError(name, content, error, options) {
  const state = (await load(folder({ [name]: content, 'fine.json': '1' }), options)).getState()
  expect(selectErrors(state)).toEqual([expect.objectContaining({ path: `/${name}`, ...error })])
  expect(selectContext(state).unknowns.map((file) => file.path.base)).toEqual([name])
  expect(selectContext(state).dir['fine.json'].data).toBe(1)
}

/** One file's data and error, and the messages of its warnings. */
export async function readingOf(name, content, options) {
  const state = (await load(folder({ [name]: content }), options)).getState()
  const { data, content: text, error } = selectNode(state, name)
  return { data, text, error, warnings: selectWarnings(state).map(({ message }) => message) }
}

const tables = new Map()

/** Text in a legacy encoding, by turning its decoder round. */
export function encoded(text, encoding) {
  if (!tables.has(encoding)) {
    const decoder = new TextDecoder(encoding === 'windows-1252' ? 'windows-1254' : encoding)
    const table = new Map()
    for (let lead = 254; lead > 128; lead--)
      for (let trail = 64; trail < 255; trail++)
        table.set(decoder.decode(Uint8Array.of(lead, trail)), [lead, trail])
    for (let byte = 0; byte < 256; byte++) table.set(decoder.decode(Uint8Array.of(byte)), [byte])
    tables.set(encoding, table)
  }
  return Buffer.from([...text].flatMap((character) => tables.get(encoding).get(character)))
}
