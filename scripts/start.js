// Opens the navigator with editing on, on a fresh copy of the sample.
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'

const copy = fs.mkdtempSync(path.join(os.tmpdir(), 'contexter-store-sample-'))
fs.cpSync('examples/sample', copy, { recursive: true })
process.argv.splice(2, 0, 'serve', copy, '--config', 'examples/contexter.config.js', '--edit', '--open')
await import('../dist/cli.js')
