import fs from 'node:fs'
import path from 'node:path'
import { formatWarning, printable } from '../config/formatProblem.js'
import { toRelative } from '../util/paths.js'
import type { TransactionOptions } from '../editing/types.js'
import type { Flags } from './arguments.js'
import { openWithFlags } from './project.js'

/** `git apply` takes paths from the top of a repository. Outside one, they start where the command ran. */
function prefixFor(dir: string): string {
  const root = fs.realpathSync(dir)
  let top = root
  while (!fs.existsSync(path.join(top, '.git')) && path.dirname(top) !== top) top = path.dirname(top)
  const isRepository = fs.existsSync(path.join(top, '.git'))
  const way = isRepository ? path.relative(top, root) : path.isAbsolute(dir) ? '' : path.relative('.', dir)
  return way === '' || way.startsWith('..') ? '' : `${way.split(path.sep).join('/')}/`
}

export async function run(
  named: string | undefined,
  flags: Flags,
  paths: readonly string[],
): Promise<number> {
  const { dir, store } = await openWithFlags(named, flags, false)
  await store.ready
  const [from, to] = paths.map(toRelative) as [string, string]
  if (!fs.existsSync(path.join(dir, from)) && fs.existsSync(paths[0]!))
    throw new Error(`Paths start inside "${dir}". Write ${path.relative(dir, paths[0]!)} for ${paths[0]}.`)
  const options = { dryRun: flags['dry-run'], prefix: prefixFor(dir) || undefined } as TransactionOptions
  const changes = await store
    .transaction((tx) => tx.move(from, to, { updateLinks: true }), options)
    // The command has none of the options that the library's message names.
    .catch(({ message }: Error) =>
      Promise.reject(
        new Error(message.replace(/To replace a file, give .*/, 'Remove it first, or choose another name.')),
      ),
    )
  for (const warning of changes.flatMap(({ warnings = [] }) => warnings))
    console.error(formatWarning(dir, warning))

  const edited = changes.filter(({ type }) => type === 'edit')
  if (options.dryRun) process.stdout.write(changes.map(({ diff }) => diff).join(''))
  else {
    console.log(printable(`Moved ${from} to ${to}.`))
    for (const { path: file } of edited) console.log(printable(`Updated the links in ${file}.`))
  }
  return 0
}
