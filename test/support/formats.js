import { load, selectContext, selectErrors } from 'contexter-store'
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
