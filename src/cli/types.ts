import path from 'node:path'
import { errorLines, printable } from '../config/formatProblem.js'
import { writeIfChanged } from '../ingest/node/writeAtomically.js'
import { declarations, defaultTypesFile } from '../typegen/declarations.js'
import type { Flags } from './arguments.js'
import { emitEach, openWithFlags, saving } from './project.js'

export async function run(dir: string | undefined, flags: Flags): Promise<number> {
  const { out = defaultTypesFile('.'), watch = false } = flags
  const project = await openWithFlags(dir, { ...flags, out }, watch)
  const status = await emitEach(
    project,
    (state) => {
      saving(out, () => writeIfChanged(out, declarations(state, project.config, path.resolve(out))))
    },
    errorLines,
  )
  console.log(printable(`Wrote ${out}.`))
  return status
}
