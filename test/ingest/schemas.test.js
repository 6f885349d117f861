import { type } from 'arktype'
import { load, selectErrors, selectNode } from 'contexter-store'
import { fromSnapshot } from 'contexter-store/browser'
import { toSnapshot } from 'contexter-store/server'
import * as v from 'valibot'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { folder } from '../support/folders.js'

const page = (fields) => `---\n${fields}\n---\n`

test.each([
  ['Zod', z.object({ title: z.string(), meta: z.object({ date: z.coerce.date() }) })],
  [
    'Valibot',
    v.objectAsync({
      title: v.string(),
      meta: v.object({
        date: v.pipe(
          v.string(),
          v.transform((text) => new Date(text)),
        ),
      }),
    }),
  ],
  ['ArkType', type({ title: 'string', meta: { date: 'string.date.parse' } })],
])(
  'a %s schema shapes data, names each bad field, and its Date survives a snapshot',
  async (_name, schema) => {
    const dir = folder({
      'posts/good.md': page('title: A\nmeta: {date: 2024-05-06}'),
      'posts/bad.md': page('title: 1\nmeta: {}'),
      'free.md': '',
    })
    const store = await load(dir, { schemas: { 'posts/**/*.md': schema, 'posts/*': z.never() } })
    const [error, ...others] = selectErrors(store.getState())
    expect([error.path, error.code, others]).toEqual(['/posts/bad.md', 'SCHEMA', []])
    expect(error.message).toContain('title:')
    expect(error.message).toContain('meta.date:')
    expect(selectNode(fromSnapshot(toSnapshot(store)).getState(), 'posts/good.md').data).toEqual({
      title: 'A',
      meta: { date: new Date('2024-05-06') },
    })
  },
)
