import { definePlugin } from 'contexter-store'
import { vi } from 'vitest'

export const giving = (parse) => ({
  plugins: [definePlugin({ name: 'test', filetype: 'note', watchExtensions: ['.txt'], parse })],
})

export function counting(fields) {
  const parse = vi.fn(({ text }) => ({ data: { text: text() } }))
  return {
    parse,
    plugins: [definePlugin({ name: 'mine', filetype: 'note', watchExtensions: ['.txt'], parse, ...fields })],
  }
}

export const plugin = (fields) =>
  definePlugin({ name: 'test', filetype: 'note', watchExtensions: ['.txt'], ...fields })
