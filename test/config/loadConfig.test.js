import { expect, test } from 'vitest'
import { loadConfig } from '../../src/config/loadConfig.ts'
import { folder, write } from '../support/folders.js'

test('a JavaScript config is read anew each time, as a restart of Vite needs', async () => {
  const dir = folder()
  for (const settleMs of [1, 2]) {
    write(dir, {
      'contexter.config.mjs': `export default { settleMs: await ${settleMs}, root: import.meta.dirname }`,
    })
    expect(await loadConfig(dir)).toMatchObject({ root: dir, options: { settleMs } })
  }
})
