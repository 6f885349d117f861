import { Fault } from '../formats/fault.js'
import { quietly } from '../util/eventually.js'
import { childOf, nameOf, parentOf } from '../util/paths.js'
import type { Untyped } from '../util/untyped.js'
import { toError } from '../util/values.js'
import { readAll, type AsyncDisk, type Kind, type Observed } from './asyncDisk.js'

/** The parts of the File System API that TypeScript's library lacks. */
type Folder = FileSystemDirectoryHandle & { values(): AsyncIterable<FileSystemHandle> }
type Movable = FileSystemFileHandle & { move?(folder: Folder, name: string): Promise<void> }
interface ChangeRecord {
  readonly type: string
  readonly changedHandle: FileSystemHandle | null
  readonly relativePathComponents: readonly string[]
  readonly relativePathMovedFrom: readonly string[] | null
}

const FAULTS: Record<string, [code: string, cause: string]> = {
  NotFoundError: ['ENOENT', 'it does not exist, or its folder has been removed.'],
  TypeMismatchError: ['ENOTDIR', 'a file is where a folder should be, or the other way round.'],
  NotAllowedError: [
    'EACCES',
    'the browser has no permission for it. Allow access to the folder, or open it again.',
  ],
  SecurityError: ['EACCES', 'the browser does not allow it. Allow access to the folder, or open it again.'],
  NoModificationAllowedError: ['EACCES', 'it is read-only, or another tab or program has it open.'],
  QuotaExceededError: ['ENOSPC', "the disk, or this site's quota, is full."],
  InvalidModificationError: [
    'ENOTEMPTY',
    'its folder holds something that the browser cannot see, such as a symlink.',
  ],
  TypeError: ['EINVAL', 'the browser forbids that name.'],
}

function toFault(thrown: unknown): never {
  const { name, message } = toError(thrown)
  throw thrown instanceof Fault
    ? thrown
    : new Fault(...(FAULTS[name] ?? ['EIO', `the browser failed: ${message}`]))
}

const pathOf = (names: readonly string[]): string => `/${names.join('/')}`

/** A folder that the user has picked or dropped, or one in the origin's private file system. */
export class HandleDisk implements AsyncDisk {
  readonly root = ''
  /** Handles from listings. One stands for a path, so it stays valid; looking it up again would double the calls. */
  #handles = new Map<string, FileSystemHandle>()

  constructor(private top: FileSystemDirectoryHandle) {}

  async list(folder: string): Promise<[string, Kind][]> {
    const entries: [string, Kind][] = []
    try {
      for await (const handle of (await this.#folder(folder)).values()) {
        // Chromium's copy of a file that is being written.
        if (handle.name.endsWith('.crswap')) continue
        this.#handles.set(childOf(folder, handle.name), handle)
        entries.push([handle.name, handle.kind === 'file' ? 'file' : 'folder'])
      }
    } catch (thrown) {
      toFault(thrown)
    }
    return entries
  }

  async kindAt(path: string): Promise<Kind | undefined> {
    const parent = await this.#folder(parentOf(path)).catch((thrown: Error) =>
      /NotFound|TypeMismatch/.test(thrown.name) ? undefined : toFault(thrown),
    )
    try {
      return path === '/' ? 'folder' : parent && (await parent.getFileHandle(nameOf(path)), 'file')
    } catch (thrown) {
      const { name } = toError(thrown)
      if (name === 'NotFoundError') return void this.#handles.delete(path)
      return name === 'TypeMismatchError' ? 'folder' : toFault(thrown)
    }
  }

  open = (path: string): Promise<File> =>
    this.#file(path)
      .then((handle) => handle.getFile())
      .catch(toFault)

  async write(path: string, bytes: Uint8Array): Promise<void> {
    const isNew = !(await this.kindAt(path))
    let stream: FileSystemWritableFileStream | undefined
    try {
      stream = await (await this.#file(path, isNew)).createWritable()
      await stream.write(bytes as BufferSource)
      await stream.close()
    } catch (thrown) {
      await quietly(() => stream?.abort())
      if (isNew) await quietly(() => this.remove(path))
      toFault(thrown)
    }
  }

  async moveFile(from: string, to: string): Promise<void> {
    const handle: Movable = await this.#file(from).catch(toFault)
    // A handle follows its file.
    this.#handles.delete(from)
    try {
      if (handle.move) return await handle.move(await this.#folder(parentOf(to)), nameOf(to))
    } catch (thrown) {
      if (!/NotSupported|NotAllowed/.test(toError(thrown).name)) toFault(thrown)
    }
    await this.write(to, (await readAll(this, from)).bytes)
    await this.remove(from)
  }

  async makeFolder(path: string): Promise<void> {
    await this.#folder(parentOf(path))
      .then((parent) => parent.getDirectoryHandle(nameOf(path), { create: true }))
      .catch(toFault)
  }

  async remove(path: string): Promise<void> {
    await this.#folder(parentOf(path))
      .then((parent) => parent.removeEntry(nameOf(path)))
      // On a real disk, Chromium has this error for a folder that is not empty.
      .catch((thrown: Error) =>
        toFault(
          thrown.name === 'InvalidStateError' ? new DOMException('', 'InvalidModificationError') : thrown,
        ),
      )
    this.#handles.delete(path)
  }

  async observe(onChange: (change: Observed) => void, signal: AbortSignal): Promise<boolean> {
    const { FileSystemObserver } = globalThis as Untyped
    if (!FileSystemObserver) return false
    const observer = new FileSystemObserver((records: readonly ChangeRecord[]) => {
      for (const { type, changedHandle, relativePathComponents, relativePathMovedFrom } of records) {
        const path = type === 'unknown' || type === 'errored' ? '/' : pathOf(relativePathComponents)
        const isFolder = changedHandle?.kind === 'directory'
        if (isFolder && type === 'modified') continue
        onChange({
          path,
          now: type === 'disappeared' ? undefined : isFolder ? 'folder' : 'file',
          movedFrom: relativePathMovedFrom ? pathOf(relativePathMovedFrom) : undefined,
        })
      }
    })
    signal.addEventListener('abort', () => observer.disconnect())
    return observer.observe(this.top, { recursive: true }).then(
      () => true,
      () => false,
    )
  }

  async #folder(path: string): Promise<Folder> {
    const known = path === '/' ? this.top : this.#handles.get(path)
    if (known?.kind === 'directory') return known as Folder
    const found = await (await this.#folder(parentOf(path))).getDirectoryHandle(nameOf(path))
    this.#handles.set(path, found)
    return found as Folder
  }

  async #file(path: string, create = false): Promise<FileSystemFileHandle> {
    const known = this.#handles.get(path)
    if (known?.kind === 'file' && !create) return known as FileSystemFileHandle
    return (await this.#folder(parentOf(path))).getFileHandle(nameOf(path), { create })
  }
}
