import type { Call } from '../editing/calls.js'
import { applyRecipe } from '../editing/recipe.js'
import { retryOnConflict } from '../editing/retry.js'
import { isFileValue, toWritable } from '../editing/toWritable.js'
import type { FileVersion } from '../editing/types.js'
import { Fault } from '../formats/fault.js'
import { quietly } from '../util/eventually.js'
import { childOf, isAtOrBelow, nameOf, parentOf } from '../util/paths.js'
import { isSameBytes } from '../util/values.js'
import { Contents, type Written } from './contents.js'
import type { UniqueCheck, WriteContext } from './context.js'
import { changed, toWriteError } from './errors.js'
import { filesAt, recordsAfterMove } from './filesAt.js'
import type { SafeDisk } from './fs/safeDisk.js'
import type { Fs } from './fs/types.js'
import { placeFor, placeToMoveTo, type Target } from './places.js'
import { versionOf } from './version.js'

const ABSOLUTE = /^(?:[a-z]:)?[\\/]/i

const missing = (): Fault => new Fault('ENOENT', 'there is no such file.')
const taken = (what: string): Fault =>
  new Fault('EEXIST', `${what} exists already. To replace a file, give "replaces" or "overwrite".`)

/** Runs work on the disk, and resolves when the store shows these places as they then are. */
export type Schedule = (places: readonly Target[], work: () => Promise<void>) => Promise<void>

/** Carries out one call that reads or changes a file, on the real disk or on a transaction's staged one. */
export class Operations {
  #fs: Fs

  constructor(
    private context: WriteContext,
    private disk: SafeDisk,
    private schedule: Schedule,
  ) {
    this.#fs = context.disk.fs as unknown as Fs
  }

  async run(call: Call): Promise<object> {
    try {
      if (call.type === 'edit')
        return await (call.replaces ? this.#edit(call) : retryOnConflict(() => this.#edit(call)))
      if (call.type === 'write') return await this.#write(call)
      if (call.type === 'move') return await this.#move(call)
      if (call.type === 'remove') return await this.#remove(call)
      if (call.type === 'rmdir') return await this.#rmdir(call)
      if (call.type === 'mkdir') return await this.#mkdir(call)
      const contents = new Contents(this.context, call.path)
      const bytes = this.#existing(placeFor(this.context, call.path, 'contents').real, call.replaces)
      const version = versionOf(bytes)
      if (call.type === 'values') return { ...(await contents.valueOf(bytes)), version }
      return call.type === 'draft'
        ? { version, file: await contents.valueOf(bytes) }
        : { version, bytes: new Uint8Array(bytes), text: await contents.textOf(bytes) }
    } catch (thrown) {
      throw toWriteError(thrown, call)
    }
  }

  #existing(file: string, version?: string): Uint8Array {
    const bytes = this.disk.read(file)
    if (!bytes) throw version ? changed() : missing()
    if (version && versionOf(bytes) !== version) throw changed()
    return bytes
  }

  async #edit(call: Call & { type: 'edit' }): Promise<FileVersion> {
    const { path, replaces } = call
    const place = placeFor(this.context, path, 'contents')
    const contents = new Contents(this.context, path)
    const old = this.#existing(place.real, replaces)
    const value = await contents.valueOf(old)
    const edited = 'edited' in call ? call.edited : await applyRecipe(value, call.recipe, path)
    const written = await contents.fromValue(edited, { bytes: old, value })
    return this.#replace(place, written, old, () => this.#checkUnchanged(place.real, old))
  }

  async #write({ path, content, replaces, overwrite, mode }: Call & { type: 'write' }): Promise<FileVersion> {
    const place = placeFor(this.context, path, 'contents')
    const contents = new Contents(this.context, path)
    if (!replaces && !overwrite && this.disk.stat(place.real)) throw taken('it')
    const old = replaces ? this.#existing(place.real, replaces) : this.disk.read(place.real)
    let written: Written
    if (typeof content === 'string') written = { bytes: await contents.fromText(content, old) }
    else if (ArrayBuffer.isView(content))
      written = { bytes: new Uint8Array(content.buffer, content.byteOffset, content.byteLength) }
    else if (isFileValue(content)) {
      const value = old && (await quietly(() => contents.valueOf(old)))
      const edited = { file: toWritable(content, path), warnings: [] }
      written = await contents.fromValue(edited, value && { bytes: old!, value })
    } else throw new TypeError('write takes a path, and a string, bytes or { data, content }.')

    return this.#replace(place, { ...written, mode }, old, () => {
      if (replaces) this.#checkUnchanged(place.real, old!)
      else if (!overwrite && this.disk.stat(place.real)) throw taken('it')
    })
  }

  #checkUnchanged(file: string, old: Uint8Array): void {
    const now = this.disk.read(file)
    if (!now || !isSameBytes(now, old)) throw changed()
  }

  async #replace(
    place: Target,
    { bytes, warnings = [], mode }: Written & { mode?: number | undefined },
    old: Uint8Array | undefined,
    check: () => void,
  ): Promise<FileVersion> {
    const { uniqueValues, pluginAt, validate } = this.context
    const plugin = uniqueValues?.covers(place.path) && pluginAt(place.path)
    const record = plugin && (await validate(plugin, new Contents(this.context, place.path).sourceOf(bytes)))
    const work = async (): Promise<void> =>
      old && isSameBytes(bytes, old) ? undefined : this.disk.replace(place.real, bytes, check, mode)
    await this.schedule(
      [place],
      record ? () => uniqueValues!.guard(new Map([[place.path, record]]), work) : work,
    )
    return { version: versionOf(bytes), ...(warnings.length > 0 && { warnings }) }
  }

  async #move({ path, to, replaces, overwrite }: Call & { type: 'move' }): Promise<Partial<FileVersion>> {
    const [source, target] = [placeFor(this.context, path, 'entry'), placeToMoveTo(this.context, to)]
    let version: string | undefined
    const check = (): void => {
      const [own, other] = [this.disk.stat(source.real), this.disk.stat(target.real)]
      if (!own) throw missing()
      const stats = this.#fs.statSync(source.real)
      const isFile = stats.isFile()
      // Node cannot read 2 GiB at once, so such a file has no version.
      version = isFile && stats.size < 2 ** 31 ? versionOf(this.#existing(source.real)) : undefined
      // Where the letter case is ignored, the new name leads to the file itself.
      const isItself = other?.ino === own.ino && source.real.toLowerCase() === target.real.toLowerCase()
      const replacesTarget =
        other?.isFile() &&
        !isItself &&
        replaces !== undefined &&
        replaces === versionOf(this.#existing(target.real))
      if (replaces && replaces !== version && !replacesTarget) throw changed()
      if (!other || isItself) return
      if (other.isDirectory()) {
        const advice = `To move into that folder, name the whole new path: ${childOf(to, nameOf(path))}`
        throw new Fault('EEXIST', `${to} exists already. ${advice}`)
      }
      if (!isFile || !(overwrite || replacesTarget)) throw taken(to)
    }
    check()
    if (source.real === target.real) return { version }
    if (isAtOrBelow(target.real, source.real)) throw new Fault('EINVAL', 'it cannot move into itself.')
    const isRelativeLink =
      this.disk.stat(source.real)?.isSymbolicLink() && !ABSOLUTE.test(this.#fs.readlinkSync(source.real))
    if (isRelativeLink && parentOf(source.real) !== parentOf(target.real))
      throw new Fault('EINVAL', 'it is a relative symlink, which would lead elsewhere from another folder.')
    const { uniqueValues } = this.context
    const work = (): Promise<void> => this.disk.move(source.real, target.real, check)
    const guarded = async (unique: UniqueCheck): Promise<void> => {
      const gone = filesAt(this.context, path).map((old) => [old, undefined] as const)
      return unique.guard(
        new Map([...gone, ...(await recordsAfterMove(this.context, unique, path, to))]),
        work,
      )
    }
    await this.schedule([source, target], uniqueValues ? () => guarded(uniqueValues) : work)
    return version ? { version } : {}
  }

  async #mkdir({ path }: Call): Promise<object> {
    const place = placeFor(this.context, path, 'contents')
    const stats = this.disk.stat(place.real)
    if (stats && !stats.isDirectory()) throw new Fault('EEXIST', 'a file has that name.')
    await this.schedule([place], async () => (stats ? undefined : this.disk.makeFolder(place.real)))
    return {}
  }

  async #rmdir({ path }: Call): Promise<object> {
    const place = placeFor(this.context, path, 'entry')
    if (this.disk.stat(place.real)?.isDirectory())
      await this.schedule([place], async () => this.disk.removeFolder(place.real))
    return {}
  }

  async #remove({ path, replaces }: Call): Promise<object> {
    const place = placeFor(this.context, path, 'entry')
    const { real } = place
    const stats = this.disk.stat(real)
    if (!stats) throw missing()
    if (stats.isDirectory() && replaces) throw changed()
    await this.schedule([place], () =>
      stats.isDirectory()
        ? this.#removeRecords(path, real)
        : this.disk.remove(real, () => replaces && this.#existing(real, replaces)),
    )
    return {}
  }

  /** A symlink goes itself, and what it leads to stays. */
  async #removeRecords(path: string, real: string): Promise<void> {
    for (const entry of this.#fs.readdirSync(real, { withFileTypes: true })) {
      const [child, file] = [childOf(path, entry.name), childOf(real, entry.name)]
      if (this.context.recordAt(child))
        await (entry.isDirectory() ? this.#removeRecords(child, file) : this.disk.remove(file))
    }
    this.disk.removeFolder(real)
  }
}
