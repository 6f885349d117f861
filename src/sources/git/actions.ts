import { execFile } from 'node:child_process'
import type { GitActions } from '../../editing/calls.js'
import { Fault } from '../../formats/fault.js'
import { quietly } from '../../util/eventually.js'
import { parentOf } from '../../util/paths.js'

/** These would point git at another repository, as inside a hook, or change how it reads paths. */
const INHERITED = /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|\w+_PATHSPECS)$/
const DIFF = [
  'diff',
  '--no-color',
  '--no-ext-diff',
  '--no-textconv',
  '--no-renames',
  '--src-prefix=a/',
  '--dst-prefix=b/',
]
const FROM_INPUT = ['--pathspec-from-file=-', '--pathspec-file-nul']

/** Not `--literal-pathspecs`, which hooks would inherit. */
const literal = (path: string): string => `:(literal)${path.slice(1) || '.'}`
const asInput = (paths: readonly string[]): string => paths.map(literal).join('\0')

interface RunOptions {
  readonly input?: string
  readonly env?: Record<string, string | undefined>
  readonly cwd?: string
  /** An exit status that is no failure. */
  readonly accepts?: number
}

/** Runs the `git` command in a folder. */
export function gitActions(folder: string): GitActions {
  function run(
    args: readonly string[],
    { input = '', env, cwd = folder, accepts }: RunOptions = {},
  ): Promise<Buffer> {
    const inherited = Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !INHERITED.test(name)),
    )
    const options = {
      cwd,
      env: { ...inherited, ...env },
      maxBuffer: 2 ** 29,
      windowsHide: true,
      encoding: 'buffer' as const,
    }
    return new Promise((resolve, reject) => {
      const child = execFile('git', ['--no-optional-locks', ...args], options, (error, output, stderr) => {
        if (!error || error.code === accepts) return resolve(output)
        const reason =
          error.code === 'ENOENT'
            ? 'the git command is not installed.'
            : `git says: ${String(stderr).trim() || 'a hook has refused, and gave no reason.'}`
        reject(new Fault('GIT', reason))
      })
      child.stdin?.on('error', () => {}).end(input)
    })
  }
  const text = async (args: readonly string[], options?: RunOptions): Promise<string> =>
    String(await run(args, options))
  const names = async (...args: string[]): Promise<string[]> => (await text(args)).split('\0').filter(Boolean)
  const hasHead = async (): Promise<boolean> =>
    (await text(['rev-parse', '--verify', '--quiet', 'HEAD'], { accepts: 1 })) !== ''
  /** All are listed and then filtered, as a command line has room for only so many paths. */
  const among = (paths: readonly string[], found: readonly string[]): string[] => {
    const wanted = new Set(paths)
    const isWanted = (path: string): boolean => wanted.has(path) || (path !== '/' && isWanted(parentOf(path)))
    return found.map((name) => `/${name}`).filter(isWanted)
  }
  const untracked = async (paths: readonly string[]): Promise<string[]> =>
    among(paths, await names('ls-files', '-z', '--others', '--exclude-standard'))

  return {
    async fileAtHead(path) {
      if ((await names('ls-files', '-z', '--', literal(path))).some((name) => `/${name}` !== path))
        return 'other'
      const [entry] = (await hasHead()) ? await names('ls-tree', '-z', 'HEAD', '--', literal(path)) : []
      const [mode, , id] = entry?.split(/\s/) ?? []
      return !entry ? undefined : mode!.startsWith('100') ? run(['cat-file', 'blob', id!]) : 'other'
    },

    async diff(path) {
      const base = (await hasHead()) ? 'HEAD' : '--cached'
      let diff = await text([...DIFF, '--no-relative', base, '--', literal(path)])
      const [top, prefix] = (await text(['rev-parse', '--show-toplevel', '--show-prefix'])).split('\n')
      for (const file of diff.includes('\ndeleted file mode') && path !== '/'
        ? []
        : await untracked([path])) {
        // To `--no-index`, a lone dash is the standard input.
        const name = (prefix + file.slice(1)).replace(/^-$/, './-')
        diff += await text([...DIFF, '--no-index', '--', '/dev/null', name], { cwd: top, accepts: 1 })
      }
      return diff
    },

    async commit(paths, message, author) {
      const [, name, email] =
        typeof author === 'string' ? /^(.*) <(.*)>$/.exec(author)! : [undefined, author?.name, author?.email]
      const env = author ? { GIT_AUTHOR_NAME: name, GIT_AUTHOR_EMAIL: email } : {}
      const added = await untracked(paths)
      if (added.length > 0) await run(['add', '--intent-to-add', ...FROM_INPUT], { input: asInput(added) })
      try {
        // Without this, git would list the files that are not in the commit.
        const differing = (await hasHead())
          ? among(paths, await names('diff', '-z', '--name-only', '--no-renames', '--relative', 'HEAD'))
          : paths
        if (differing.length === 0)
          throw new Fault('GIT', 'there is nothing to commit: it is unchanged, ignored or missing.')
        await run(
          ['commit', '--quiet', '--only', '--cleanup=whitespace', `--message=${message}`, ...FROM_INPUT],
          { input: asInput(paths), env },
        )
      } catch (thrown) {
        if (added.length > 0)
          await quietly(() =>
            run(['update-index', '--force-remove', '-z', '--stdin'], {
              input: added.map((path) => `${path.slice(1)}\0`).join(''),
            }),
          )
        throw thrown
      }
      return (await text(['rev-parse', 'HEAD'])).trim()
    },

    async restore(paths) {
      await run(['restore', '--source=HEAD', '--staged', '--worktree', ...FROM_INPUT], {
        input: asInput(paths),
      }).catch(async (thrown: Error) => {
        const fresh = (await untracked(paths)).filter((path) => paths.includes(path))
        const path = fresh.find((one) => thrown.message.includes(literal(one)))
        throw path
          ? new Fault(
              'GIT',
              `${path} has never been committed, so there is nothing to restore. Remove it instead.`,
            )
          : thrown
      })
    },
  }
}
