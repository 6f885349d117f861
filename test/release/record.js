// npm run surface: adds what the package now offers to the record that later releases are held to.
import path from 'node:path'
import { record } from './surface.js'

await record(path.resolve(process.argv[2] ?? '.'))
