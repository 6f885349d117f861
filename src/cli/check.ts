import path from 'node:path'
import { formatProblem, formatWarning, printable } from '../config/formatProblem.js'
import { selectErrors } from '../selectors/select.js'
import { selectWarnings } from '../selectors/warnings.js'
import type { Problem } from '../store/types.js'
import { wrongCall, type Flags } from './arguments.js'
import { openWithFlags } from './project.js'

/** A line that GitHub Actions shows on the file, in a pull request. Its paths start at the top of the repository. */
function toAnnotation(
  level: 'error' | 'warning',
  dir: string,
  { path: relative, line, column, code, message }: Problem,
): string {
  const file = path
    .relative(process.env.GITHUB_WORKSPACE ?? '.', path.join(dir, relative))
    .replaceAll(path.sep, '/')
  const fields = Object.entries({ file, line, col: column, title: code }).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${String(value).replace(/[%:,\r\n]/g, encodeURIComponent)}`,
  )
  return printable(`::${level} ${fields.join()}::${message.replace(/[%\r\n]/g, encodeURIComponent)}`)
}

export async function run(named: string | undefined, flags: Flags): Promise<number> {
  const { format = flags.json ? 'json' : 'text' } = flags
  if (!['text', 'json', 'github'].includes(format))
    throw wrongCall(`--format must be text, json or github, but is "${format}".`)
  const { dir, store } = await openWithFlags(named, flags, false, {
    pages: flags.links ? { links: true } : undefined,
  })
  await store.ready
  const problems = selectErrors(store.getState())
  const warnings = selectWarnings(store.getState())
  for (const warning of warnings)
    if (format === 'github') console.log(toAnnotation('warning', dir, warning))
    else console.error(formatWarning(dir, warning))
  if (format === 'json') console.log(JSON.stringify(problems, null, 2))
  else {
    for (const problem of problems)
      console.log(format === 'github' ? toAnnotation('error', dir, problem) : formatProblem(dir, problem))
    const broken = new Set(problems.map((problem) => problem.path)).size
    console.log(`${broken} broken file${broken === 1 ? '' : 's'} of ${store.getState().progress.total}.`)
  }
  const failsOnWarnings = flags.strict && warnings.length > 0
  if (failsOnWarnings && format !== 'json')
    console.error(`With --strict, the warnings fail the check: ${warnings.length}.`)
  return problems.length > 0 || failsOnWarnings ? 1 : 0
}
