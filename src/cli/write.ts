import { writeIfChanged } from '../ingest/node/writeAtomically.js'
import { selectContext } from '../selectors/select.js'
import { toJson } from '../selectors/toJson.js'
import type { Flags } from './arguments.js'
import { emitEach, openWithFlags, saving } from './project.js'

export async function run(dir: string | undefined, flags: Flags): Promise<number> {
  const { data, watch = false } = flags
  const out = flags.out === '-' ? undefined : flags.out
  // In watch mode, each context is printed on one line.
  const indent = watch && !out ? undefined : 2
  return emitEach(await openWithFlags(dir, flags, watch), (state) => {
    const context = selectContext(state)
    const json = data
      ? toJson(state, context.dir, { rewrite: (file) => file.data, indent })
      : toJson(state, context, { indent })
    if (out) return saving(out, () => writeIfChanged(out, `${json}\n`))
    // JSON does not escape these control characters, and a terminal would act on them.
    process.stdout.write(
      `${json!.replace(/[\x7f-\x9f]/g, (char) => `\\u00${char.charCodeAt(0).toString(16)}`)}\n`,
    )
  })
}
