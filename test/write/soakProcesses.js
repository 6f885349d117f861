// Four processes make random transactions and edits in one folder for a minute: npm run soak:processes
import assert from 'node:assert'
import fs from 'node:fs'
import os from 'node:os'
import { runProcesses } from './runProcesses.js'

const dir = fs.mkdtempSync(`${os.tmpdir()}/contexter-`)
const { expected, found } = await runProcesses(dir, { ms: 60_000, calls: 0 })
assert.deepEqual(found, expected)
console.log(`${found.edits} edits, none lost, and no transaction torn`)
fs.rmSync(dir, { recursive: true })
