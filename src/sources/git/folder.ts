import fs from 'node:fs'
import path from 'node:path'
import { parentOf, toNfc } from '../../util/paths.js'
import type { GitInfo, GitState } from '../../store/types.js'
import type { GitCommand, Repository } from './command.js'
import { GitHistory } from './history.js'

const SHALLOW = 'This is a shallow clone, so files have no git dates. Run: git fetch --unshallow'

/** git's information about one folder at one moment. Paths start at that folder. */
export interface GitFolder extends GitState {
  readonly warning: string | undefined
  /** `otherwise` is the status of a file that git has not listed. */
  infoOf(relative: string, otherwise: GitInfo['status']): GitInfo
}

/** Where the index, the head and its branch are, and the `.gitignore` files above the folder. */
export function placesToWatch({ gitDir, commonDir, top, prefix }: Repository): string[] {
  const ref = /^ref: (.*)/.exec(fs.readFileSync(path.join(gitDir, 'HEAD'), 'utf8'))?.[1] ?? 'HEAD'
  const above = prefix
    .split('/')
    .slice(0, -1)
    .map((_name, i, names) => path.join(top, ...names.slice(0, i)))
  return [
    gitDir,
    commonDir,
    ...['info', 'reftable', path.dirname(ref)].map((name) => path.join(commonDir, name)),
    ...above.map((folder) => path.join(folder, '.gitignore')),
  ]
}

/** `histories` keeps each repository's log from one call to the next. */
export async function readGitFolder(
  command: GitCommand,
  repository: Repository,
  histories: Map<string, GitHistory>,
): Promise<GitFolder> {
  const { gitDir, isShallow } = repository
  const prefix = toNfc(repository.prefix)
  const { head, branch, statuses, removed } = await command.status(repository)
  const history = isShallow || head === '(initial)' ? undefined : (histories.get(gitDir) ?? new GitHistory())
  if (history) await histories.set(gitDir, history).get(gitDir)!.update(command, head)
  return {
    branch,
    removed,
    warning: isShallow ? SHALLOW : history?.warningFor(prefix),
    infoOf(written, otherwise) {
      const relative = toNfc(written)
      let listed = relative
      while (listed !== '/' && !statuses.has(listed)) listed = parentOf(listed)
      const dates = history?.datesOf(prefix + relative.slice(1))
      return Object.freeze({ status: statuses.get(listed) ?? (dates ? 'unchanged' : otherwise), ...dates })
    },
  }
}
