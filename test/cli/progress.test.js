import { expect, test } from 'vitest'
import { showProgress } from '../../src/cli/progress.ts'

test('a long scan draws a bar on a terminal, and clears it', async () => {
  let listener
  let drawn = ''
  showProgress(
    { subscribe: (one) => ((listener = one), () => {}) },
    { isTTY: true, write: (text) => (drawn += text) },
  )
  await expect
    .poll(() => (listener({ status: 'scanning', progress: { done: 5, total: 10 } }), drawn))
    .toContain('█░░░░░░░░░░░░ 5/10 files')
  listener({ status: 'ready', progress: {} })
  expect(drawn.endsWith('\r\x1b[K')).toBe(true)
})
