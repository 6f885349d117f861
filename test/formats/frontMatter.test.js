import { expect, test } from 'vitest'
import { parsed } from '../support/folders.js'

const A = { title: 'A' }
const asBody = (text) => [text, {}, text]
test.each([
  asBody('# Plain\n'),
  ['---\n---\nText', {}, 'Text'],
  ['---\n# only a comment\n---\nText', {}, 'Text'],
  ['---\r\ntitle: "A"\r\n---\r\n', A, ''],
  ['\uFEFF\n\n---  \ntitle: A\n--- \nText', A, 'Text'],
  ['---\ntitle: A\n...\nText', A, 'Text'],
  ['---\n\ntitle: A\n\n---', A, ''],
  ['---json\n{"title": "A"}\n---\n', A, ''],
  ['---\ntitle: A\n---\nOne\n\n---\n\n```\n---\nb: 1\n---\n```', A, 'One\n\n---\n\n```\n---\nb: 1\n---\n```'],
  ['---\n\n# settings\n\ntitle: A\n---', A, ''],
  ['---\n\nTitle: A\nDraft: true\n\n---', { Title: 'A', Draft: true }, ''],
  asBody('---\n# A heading\n\nNote: mind the gap\n'),
  asBody('---\n\nSome prose.\n'),
  asBody('---\nSome prose, and *more*.\n\n---\n\nAfter.'),
  asBody('---\n\nNote: mind the gap\n\n---\n'),
  asBody('---\n\n# A heading\n\n---\n'),
  asBody('-----\ntitle: A\n'),
])('%j', async (text, data, content) => {
  for (const ext of ['md', 'markdown', 'mdown', 'mdx', 'html', 'htm']) {
    const file = await parsed(`a.${ext}`, text)
    expect(file.type).toBe('page')
    expect(file.data).toEqual(data)
    expect(file.content).toEqual(content)
  }
})
