import { execFile } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { toNfc, toRelative } from '../../util/paths.js'
import type { GitInfo, GitState } from '../../store/types.js'

export interface Repository {
  /** The root's path in it: empty, or with a slash at the end. */
  readonly prefix: string
  readonly top: string
  readonly gitDir: string
  readonly commonDir: string
  readonly isShallow: boolean
}

/** It takes no lock, and starts none of the repository's own monitors or verifiers. */
const SAFE = [
  '--no-optional-locks',
  '-c',
  'core.fsmonitor=',
  '-c',
  'status.relativePaths=false',
  '-c',
  'log.showSignature=false',
  '-c',
  'log.showRoot=true',
]

/** Runs git for one folder. Paths start at that folder, with a leading slash. */
export class GitCommand {
  constructor(
    private folder: string,
    private signal: AbortSignal,
  ) {}

  async locate(): Promise<Repository> {
    const output = await this.#run(
      'rev-parse',
      '--is-shallow-repository',
      '--absolute-git-dir',
      '--git-common-dir',
      '--show-toplevel',
      '--show-prefix',
    )
    const [isShallow, gitDir, commonDir, top, prefix] = output.split('\n') as [
      string,
      string,
      string,
      string,
      string,
    ]
    return {
      isShallow: isShallow === 'true',
      gitDir,
      commonDir: path.resolve(fs.realpathSync(this.folder), commonDir),
      top,
      prefix,
    }
  }

  /** Only changed files are listed. A folder's status applies to everything in it. */
  async status({
    prefix,
  }: Repository): Promise<GitState & { head: string; statuses: Map<string, GitInfo['status']> }> {
    const output = await this.#run(
      'status',
      '--porcelain=v2',
      '-z',
      '--branch',
      '--no-ahead-behind',
      '--untracked-files=all',
      '--ignored=matching',
      '--no-renames',
      '--ignore-submodules=dirty',
      '--',
      '.',
    )
    const statuses = new Map<string, GitInfo['status']>()
    const removed: string[] = []
    const headers = new Map<string, string>()
    for (const line of output.split('\0').filter(Boolean)) {
      const fields = line.split(' ')
      const [kind, marks = ''] = fields
      const name = fields.slice(kind === '1' ? 8 : kind === 'u' ? 10 : 1).join(' ')
      const relative = toNfc(toRelative(name.slice(prefix.length)))
      if (kind === '#') headers.set(marks, fields[2]!)
      else if (kind !== '1')
        statuses.set(relative, kind === 'u' ? 'conflicted' : kind === '?' ? 'untracked' : 'ignored')
      else if (marks.includes('D')) removed.push(relative)
      else statuses.set(relative, marks.includes('A') ? 'added' : 'modified')
    }
    const branch = headers.get('branch.head')
    return {
      head: headers.get('branch.oid')!,
      branch: branch === '(detached)' ? undefined : branch,
      statuses,
      removed: removed.filter((one) => !statuses.has(one)),
    }
  }

  /** Whether all commits between two lie on top of the older one, so that they can be read by themselves. */
  async continues(older: string, newer: string): Promise<boolean> {
    const lines = await this.#run('rev-list', '--boundary', `${older}..${newer}`, '--').catch(() => '')
    return lines.match(/^-.*/gm)?.join() === `-${older}`
  }

  /** The fields of a log, newest first: each commit's time after \x01, then a status and the names for each file. */
  async log(range: string, renames: 'similar' | 'identical'): Promise<string[]> {
    const output = await this.#run(
      'log',
      '-z',
      '--name-status',
      renames === 'similar' ? '--find-renames' : '--find-renames=100%',
      // However many files a commit renames.
      '-l0',
      // A merge counts for the files in which it differs from all its parents.
      '-c',
      '--no-relative',
      '--topo-order',
      '--no-color',
      '--encoding=UTF-8',
      '--format=%x01%at',
      range,
      '--',
    )
    return output.split('\0')
  }

  #run(...args: string[]): Promise<string> {
    // Inside a git hook, these name the hook's repository, and an index that is about to go.
    const { GIT_DIR: _dir, GIT_WORK_TREE: _tree, GIT_INDEX_FILE: _index, ...inherited } = process.env
    const options = {
      cwd: this.folder,
      // A partial clone would fetch each missing object. An older git ignores the first variable, so all protocols
      // are disabled too.
      env: { ...inherited, LC_ALL: 'C', GIT_NO_LAZY_FETCH: '1', GIT_ALLOW_PROTOCOL: 'none' },
      maxBuffer: 2 ** 29,
      signal: this.signal,
      windowsHide: true,
    }
    return new Promise((resolve, reject) =>
      execFile('git', [...SAFE, ...args], options, (error, output, stderr) =>
        error ? reject(Object.assign(error, { stderr })) : resolve(output),
      ),
    )
  }
}
