import { codeOf, Fault } from '../../formats/fault.js'
import { childOf, parentOf, toNfc, toRelative } from '../../util/paths.js'
import { toMatcher } from '../../util/pattern.js'
import { smallGlob } from '../../util/smallGlob.js'
import type { Untyped } from '../../util/untyped.js'
import { remembered } from '../../util/values.js'
import { readAll, type AsyncDisk } from '../asyncDisk.js'
import { parseIndex, type IndexEntry } from './parseIndex.js'
import * as git from './objects.js'

/** The attributes with which git stores other bytes than the file has. */
const CONVERTS = /\s(?:filter=|ident\b|working-tree-encoding=)/

export interface TreeEntry {
  readonly id: string
  readonly mode: number
}

type Rules = ReturnType<typeof git.ignore>

/** The patterns of a folder's `.gitignore`, as they would be written at the top of the repository. */
function fromTop(text: string, folder: string): string[] {
  const prefix = folder.replace(/[*?[]/g, '[$&]')
  return text.split(/\r?\n/).flatMap((line) => {
    const [, not, pattern = ''] = /^(!?)(.*)$/s.exec(line)!
    if (!pattern.trim() || line.startsWith('#')) return []
    const isAnchored = /\/./.test(pattern.trimEnd())
    return `${not}${prefix}/${isAnchored ? '' : '**/'}${pattern.replace(/^\//, '')}`
  })
}

/** An `fs` for isomorphic-git, which can only read, and reads each file once. */
function readOnlyFs(disk: AsyncDisk): { promises: Record<string, (...args: Untyped[]) => Promise<Untyped>> } {
  const files = new Map<string, Promise<Uint8Array>>()
  const refuse = (): Promise<never> => Promise.reject(new Error('the repository is never written to'))
  async function stat(path: string): Promise<object> {
    const kind = await disk.kindAt(toRelative(path))
    if (!kind) throw new Fault('ENOENT', path)
    return {
      isFile: () => kind === 'file',
      isDirectory: () => kind === 'folder',
      isSymbolicLink: () => false,
    }
  }
  async function readFile(path = '', options?: Untyped): Promise<unknown> {
    const bytes = await remembered(files, path, async () => (await readAll(disk, toRelative(path))).bytes)
    return (options?.encoding ?? options) === 'utf8' ? new TextDecoder().decode(bytes) : bytes
  }
  const readdir = async (path: string): Promise<string[]> =>
    (await disk.list(toRelative(path))).map(([name]) => name)
  const writing = ['writeFile', 'unlink', 'mkdir', 'rmdir', 'symlink', 'readlink'].map((name) => [
    name,
    refuse,
  ])
  return { promises: { readFile, readdir, stat, lstat: stat, ...Object.fromEntries(writing) } }
}

/** A repository at one moment. Paths start at its top, with a slash. */
export class Repository {
  #where: { fs: ReturnType<typeof readOnlyFs>; dir: string; cache: object }
  #rules = new Map<string, Promise<Rules>>()

  constructor(private disk: AsyncDisk) {
    this.#where = { fs: readOnlyFs(disk), dir: '/', cache: {} }
  }

  /** Throws an error whose message says why it cannot be read. */
  async check(): Promise<void> {
    const kind = await this.disk.kindAt('/.git')
    if (kind !== 'folder')
      throw new Error(
        kind
          ? 'it is a worktree or a submodule, whose repository lies elsewhere'
          : 'the folder is not the top of a git repository',
      )
    if (
      /^\s*(?:objectformat\s*=\s*sha256|refstorage\s*=\s*reftable)/im.test(await this.#text('/.git/config'))
    )
      throw new Error('its repository has a newer format')
  }

  branch = async (): Promise<string | undefined> =>
    (await git.currentBranch(this.#where as Untyped)) || undefined

  /** Undefined before the first commit. */
  head = (): Promise<string | undefined> =>
    git
      .resolveRef({ ...(this.#where as Untyped), ref: 'HEAD' })
      .catch((thrown: unknown) => (codeOf(thrown) === 'NotFoundError' ? undefined : Promise.reject(thrown)))

  async filesIn(
    id: string,
    folder = '/',
    files = new Map<string, TreeEntry>(),
  ): Promise<Map<string, TreeEntry>> {
    for (const { path, oid, type, mode } of (await git.readTree({ ...(this.#where as Untyped), oid: id }))
      .tree) {
      if (type === 'tree') await this.filesIn(oid, childOf(folder, path), files)
      else files.set(toNfc(childOf(folder, path)), { id: oid, mode: parseInt(mode, 8) })
    }
    return files
  }

  async index(): Promise<{ entries: Map<string, IndexEntry>; writtenMs: number }> {
    if (!(await this.disk.kindAt('/.git/index'))) return { entries: new Map(), writtenMs: 0 }
    const { file, bytes } = await readAll(this.disk, '/.git/index')
    return { entries: parseIndex(bytes), writtenMs: file.lastModified }
  }

  isIgnored = async (path: string): Promise<boolean> =>
    (await this.#rulesIn(parentOf(path))).ignores(path.slice(1))

  /** All the rules that hold in a folder, as one list in which the last match wins. */
  #rulesIn(folder: string): Promise<Rules> {
    return remembered(this.#rules, folder, async () => {
      const above = await (folder === '/'
        ? this.#text('/.git/info/exclude')
        : this.#rulesIn(parentOf(folder)))
      const own = await this.#text(childOf(folder, '.gitignore'))
      if (!own && typeof above !== 'string') return above
      const ignorecase =
        (await git.getConfig({ ...(this.#where as Untyped), path: 'core.ignorecase' })) === true
      return git
        .ignore({ ignorecase, allowRelativePaths: true })
        .add(above)
        .add(folder === '/' ? own : fromTop(own, folder))
    })
  }

  idOf = async (object: Uint8Array): Promise<string> => (await git.hashBlob({ object })).oid

  convertsLineEnds = async (): Promise<boolean> =>
    /^(?:true|input)$/.test(
      String(await git.getConfig({ ...(this.#where as Untyped), path: 'core.autocrlf' })),
    )

  /** Whether a `.gitattributes` above a file has git run a program on it, as Git LFS does. */
  async isFiltered(path: string): Promise<boolean> {
    for (let folder = parentOf(path); ; folder = parentOf(folder)) {
      for (const line of (await this.#text(childOf(folder, '.gitattributes')))
        .split('\n')
        .filter((one) => CONVERTS.test(one) && one[0] !== '#')) {
        const [pattern = ''] = line.trim().split(/\s/)
        if (
          toMatcher(
            pattern.includes('/') ? pattern : `**/${pattern}`,
            smallGlob,
          )(path.slice(childOf(folder, '').length - 1))
        )
          return true
      }
      if (folder === '/') return false
    }
  }

  #text = (path: string): Promise<string> => this.#where.fs.promises.readFile!(path, 'utf8').catch(() => '')
}
