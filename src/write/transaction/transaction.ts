import { quietly } from '../../store/eventually.js'
import type { Call, CheckPermission } from '../../store/feed.js'
import { childOf, OWN_PREFIX } from '../../store/paths.js'
import type { Problem } from '../../store/types.js'
import type { FileChange, FileVersion, TransactionChange } from '../../store/editing/types.js'
import { checkAllowed, isVisible, toChange } from '../checkAllowed.js'
import { Contents, versionOf } from '../contents.js'
import type { WriteContext } from '../context.js'
import { locked, type Fs } from '../fs/lock.js'
import { Operations } from '../operations.js'
import { PathQueue, pathsOf } from '../pathQueue.js'
import { changed, toWriteError } from '../errors.js'
import type { SafeDisk } from '../fs/safeDisk.js'
import { printDiff, type FileDiff } from './diff.js'
import { stagedContext } from './stagedContext.js'
import { StagedDisk, type Step } from './stagedDisk.js'
import { StagedTree } from './stagedTree.js'
import { StepRunner } from './stepRunner.js'

interface StagedChange {
  readonly change: FileChange
  readonly diffs: FileDiff[]
  readonly warnings: Problem[]
}

type Result = Partial<FileVersion>

/**
 * Holds changes in memory until they are committed together. It locks nothing meanwhile, so it cannot deadlock.
 * At the commit, each file that it has read must still be as it was.
 */
export class Transaction {
  #tree: StagedTree
  #staged: WriteContext
  #queue = new PathQueue()
  #changes = new Set<StagedChange>()
  #steps: [Step, FileChange][] = []
  /** The paths that the store must look at afterwards. */
  #paths = new Set<string>()
  /** A failure that left a call half staged. */
  #failure: unknown

  constructor(
    private context: WriteContext,
    private disk: SafeDisk,
  ) {
    this.#tree = new StagedTree(context.disk)
    this.#staged = stagedContext(context, this.#tree)
  }

  /** A call with `checkPermission` comes from a mirror. */
  stage(call: Call, checkPermission: CheckPermission | undefined): Promise<Result> {
    return this.#queue.run(pathsOf(call), async () => {
      if (checkPermission) await checkAllowed(this.#staged, call, checkPermission)
      const staged = this.#steps.length
      const canSee = (path: string): boolean => !checkPermission || isVisible(this.#staged, path)
      if (call.type !== 'move' || !call.updateLinks) return (await this.#run(call, canSee)).result
      return this.#moveWithLinks(call, checkPermission, canSee).catch((thrown: unknown) => {
        if (this.#steps.length > staged) this.#failure = thrown
        throw thrown
      })
    })
  }

  async commit({ dryRun, prefix }: { dryRun?: boolean; prefix?: string }): Promise<TransactionChange[]> {
    await this.#queue.run(['/'], async () => {})
    if (this.#failure) throw this.#failure
    const changes = Array.from(this.#changes, ({ change, diffs, warnings }) => ({
      ...change,
      diff: diffs.map((diff) => printDiff(diff, prefix)).join(''),
      ...((change.type === 'move' || change.type === 'remove') && {
        files: diffs.map(({ path, mode }) => ({ path, mode })),
      }),
      ...(warnings.length > 0 && { warnings }),
    }))
    if (dryRun || this.#steps.length === 0) return (this.#checkUnchanged(), changes)
    let outcome!: Promise<void>
    await this.context.showAfter(async () => {
      await (outcome = this.#apply()).catch(() => {})
      return [...this.#paths]
    })
    return outcome.then(() => changes)
  }

  async #run(
    call: Call,
    canSee: (path: string) => boolean,
    change = toChange(call),
  ): Promise<{ result: Result; warnings: Problem[] }> {
    const staged: StagedChange = { change, diffs: [], warnings: [] }
    const written: string[] = []
    const disk = new StagedDisk(this.#tree, {
      step: (step) => {
        this.#steps.push([step, change])
        if (step.type === 'replace') written.push(step.file)
      },
      diff: (diff) => void ((diff.after || canSee(diff.path)) && staged.diffs.push(diff)),
    })
    const operations = new Operations(this.#staged, disk, (paths, work) => {
      for (const path of paths) this.#paths.add(path)
      return work().then(() => void this.#changes.add(staged))
    })
    const result: Result = await operations.run(call)
    staged.warnings.push(...(result.warnings ?? []))
    for (const file of written) await this.#noteRecord(file)
    return { result, warnings: staged.warnings }
  }

  /** Later calls are checked against the record that a written file will have. */
  async #noteRecord(file: string): Promise<void> {
    const [path, written] = [this.#tree.relativeOf(file), this.#tree.find(file)!.written!]
    const plugin = this.context.pluginAt(path)
    const source = new Contents(this.context, path).sourceOf(written.bytes)
    written.entry = plugin
      ? await this.context.validate(plugin, source)
      : { kind: 'file', type: 'unknown', path: source.path }
  }

  async #moveWithLinks(
    call: Call & { type: 'move' },
    checkPermission: CheckPermission | undefined,
    canSee: (path: string) => boolean,
  ): Promise<Result> {
    const { planLinkUpdates, toWarning } = await import('../links/index.js')
    const plan = await planLinkUpdates(this.#staged, call, canSee)
    const { result, warnings } = await this.#run(call, canSee)
    warnings.push(...plan.warnings)
    for (const { path, rewrite } of plan.updates) {
      const change = { type: 'edit', path } as const
      await checkPermission?.(change)
      try {
        const write = { type: 'write', path, content: await rewrite(), overwrite: true } as const
        if (checkPermission) await checkAllowed(this.#staged, write, async () => {})
        const { version } = (await this.#run(write, canSee, change)).result
        if (path === call.to) Object.assign(result, { version })
      } catch (thrown) {
        warnings.push(toWarning(path, toWriteError(thrown, change)))
      }
    }
    return { ...result, ...(warnings.length > 0 && { warnings }) }
  }

  #checkUnchanged(): void {
    for (const [file, version] of this.#tree.versions) {
      const bytes = quietly(() => this.disk.read(file)) as Uint8Array | undefined
      if (!bytes || versionOf(bytes) !== version)
        throw toWriteError(changed(), { type: 'edit', path: this.#tree.relativeOf(file) })
    }
  }

  /** A lock in the root keeps the commits of several processes apart. */
  async #apply(): Promise<void> {
    const fs = this.context.disk.fs as unknown as Fs
    const canLock = quietly(() => (fs.accessSync(this.#tree.top, 2), true))
    const lockName = childOf(this.#tree.top, `${OWN_PREFIX}commit`)
    await (canLock ? locked(fs, lockName, () => this.#runSteps(fs)) : this.#runSteps(fs))
    for (const [{ type, file }] of this.#steps) {
      const origin = type === 'replace' && this.#tree.find(file)?.origin
      if (origin && origin !== file)
        this.context.noteMove(this.#tree.relativeOf(origin), this.#tree.relativeOf(file))
    }
  }

  async #runSteps(fs: Fs): Promise<void> {
    this.#checkUnchanged()
    const runner = new StepRunner(fs, this.disk, this.#tree.top)
    try {
      for (const [step, change] of this.#steps)
        await runner.run(step).catch(async (thrown: unknown) => {
          const error = toWriteError(thrown, change) as Error
          const left = (await runner.undo()).map(this.#tree.relativeOf)
          if (left.length === 0) throw error
          const message = `${error.message} These earlier changes could not be undone: ${left.join(', ')}. Look for their old bytes in ${runner.keepBackups()}.`
          throw Object.assign(error, { code: 'INCOMPLETE', message })
        })
    } finally {
      runner.close()
      await this.disk.flush()
    }
  }
}
