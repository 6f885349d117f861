import { formatProblem, formatWarning } from '../config/formatProblem.js'
import { selectErrors } from '../selectors/select.js'
import { selectWarnings } from '../selectors/warnings.js'
import type { Flags } from './arguments.js'
import { openWithFlags } from './project.js'

export async function run(named: string | undefined, flags: Flags): Promise<number> {
  const { dir, store } = await openWithFlags(named, flags, false, {
    pages: flags.links ? { links: true } : undefined,
  })
  await store.ready
  const problems = selectErrors(store.getState())
  const warnings = selectWarnings(store.getState())
  for (const warning of warnings) console.error(formatWarning(dir, warning))
  if (flags.json) console.log(JSON.stringify(problems, null, 2))
  else {
    for (const problem of problems) console.log(formatProblem(dir, problem))
    const broken = new Set(problems.map((problem) => problem.path)).size
    console.log(`${broken} broken file${broken === 1 ? '' : 's'} of ${store.getState().progress.total}.`)
  }
  const failsOnWarnings = flags.strict && warnings.length > 0
  if (failsOnWarnings && !flags.json)
    console.error(`With --strict, the warnings fail the check: ${warnings.length}.`)
  return problems.length > 0 || failsOnWarnings ? 1 : 0
}
