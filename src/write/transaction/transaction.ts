import type { Call, Committed, Permission, UndoNeed } from '../../editing/calls.js'
import type { FileChange, FileVersion, TransactionChange } from '../../editing/types.js'
import { writeError } from '../../editing/writeError.js'
import type { Entry, Problem } from '../../store/types.js'
import { quietly } from '../../util/eventually.js'
import { toFull } from '../../util/paths.js'
import { checkAllowed, isVisible, toChange } from '../checkAllowed.js'
import { Contents } from '../contents.js'
import type { WriteContext } from '../context.js'
import { changed, toWriteError } from '../errors.js'
import { filesAt, recordsAfterMove } from '../filesAt.js'
import { commit, CommitFailure, type Intent } from '../journal/commit.js'
import { pathsOfStep, versionAt } from '../journal/steps.js'
import type { LinkPlan } from '../links/index.js'
import { Operations } from '../operations.js'
import { PathQueue, pathsOf } from '../pathQueue.js'
import type { WorkFolders, WriteAccess } from '../writeAccess.js'
import { printDiff } from './diff.js'
import { toInverse } from './inverse.js'
import { toPatch, type StagedEvent } from './patch.js'
import { stagedContext } from './stagedContext.js'
import { FileByFileDisk, StagedDisk } from './stagedDisk.js'
import { StagedTree } from './stagedTree.js'

interface StagedChange {
  readonly change: FileChange
  readonly events: StagedEvent[]
  readonly warnings: Problem[]
}

type Result = Partial<FileVersion>

/**
 * Holds changes in memory until they are committed together. It locks nothing meanwhile, so it cannot deadlock.
 * At the commit, each file that it has read must still be as it was.
 */
export class StagedTransaction {
  #tree: StagedTree
  #staged: WriteContext
  #queue = new PathQueue()
  #changes = new Set<StagedChange>()
  #intents = new Map<Intent, FileChange>()
  /** For each move with `updateLinks`: its plan, and the warnings of its change. */
  #linkPlans = new Map<LinkPlan, Problem[]>()
  /** The paths that the store must look at afterwards. */
  #paths = new Set<string>()
  #inverses: (Call | undefined)[] = []
  /** A failure that left a call half staged. */
  #failure: unknown

  constructor(
    private context: WriteContext,
    private access: WriteAccess,
  ) {
    this.#tree = new StagedTree(context.disk)
    this.#staged = stagedContext(context, this.#tree)
  }

  /** A call with `permission` comes from a mirror. */
  stage(call: Call, permission: Permission | undefined): Promise<Result> {
    return this.#queue.run(pathsOf(call), async () => {
      await this.context.refreshFor?.(call)
      if (permission) await checkAllowed(this.#staged, call, permission)
      const staged = this.#intents.size
      const canSee = (path: string, context = this.#staged): boolean =>
        !permission || isVisible(context, path)
      if (call.type !== 'move' || !call.updateLinks) return (await this.#run(call, canSee)).result
      return this.#moveWithLinks(call, permission, canSee).catch((thrown: unknown) => {
        if (this.#intents.size > staged) this.#failure = thrown
        throw thrown
      })
    })
  }

  /** Commits, and gives the calls that take the changes back. */
  async commitWithInverse(need: UndoNeed): Promise<Committed> {
    await this.#queue.run(['/'], async () => {})
    const inverse = toInverse(this.#inverses)
    if (typeof inverse === 'string' && need === 'required')
      throw writeError('IRREVERSIBLE', [...this.#paths][0]!, `this could not be undone, as ${inverse}.`)
    return { changes: await this.commit({}), inverse: typeof inverse === 'string' ? undefined : inverse }
  }

  async commit({ dryRun, prefix }: { dryRun?: boolean; prefix?: string }): Promise<TransactionChange[]> {
    await this.#queue.run(['/'], async () => {})
    if (this.#failure) throw this.#failure
    if (dryRun || this.#intents.size === 0) {
      await this.access.settle()
      await this.#checkUnchanged()
      await this.#checkUnique()
      return this.#describe(prefix)
    }
    const paths = [...this.#intents.keys()].flatMap(pathsOfStep)
    await this.access
      .write(() => ({ paths, shown: [...this.#paths], run: (folders) => this.#apply(folders) }))
      .catch((thrown: unknown) => Promise.reject(this.#toError(thrown)))
    for (const [plan, warnings] of this.#linkPlans) warnings.push(...(await plan.missedLinks(paths)))
    return this.#describe(prefix)
  }

  #describe(prefix: string | undefined): TransactionChange[] {
    const staged = [...this.#changes]
    const patch = toPatch(staged.flatMap(({ events }) => events))
    return staged.map(({ change, events, warnings }) => ({
      ...change,
      diff: events.map((event) => (patch.has(event) ? printDiff(patch.get(event)!, prefix) : '')).join(''),
      ...((change.type === 'move' || change.type === 'remove') && {
        files: events.map(({ path, mode }) => ({ path, mode })),
      }),
      ...(warnings.length > 0 && { warnings }),
    }))
  }

  async #run(
    call: Call,
    canSee: (path: string) => boolean,
    change = toChange(call),
  ): Promise<{ result: Result; warnings: Problem[] }> {
    const staged: StagedChange = { change, events: [], warnings: [] }
    const [written, hidden] = [[] as string[], new Set<string>()]
    const disk = new (this.context.disk.journalDisk ? FileByFileDisk : StagedDisk)(this.#tree, {
      intent: (intent) => {
        this.#intents.set(intent, change)
        if (intent.type === 'write') written.push(intent.path)
      },
      event: (event) =>
        void (event.after || canSee(event.path) ? staged.events.push(event) : hidden.add(event.path)),
    })
    const operations = new Operations(this.#staged, disk, (places, work) => {
      for (const { path, relative } of places) this.#paths.add(path).add(relative)
      return work().then(() => void this.#changes.add(staged))
    })
    const result: Result = await operations.run(call).finally(() => {
      for (const one of disk.inverses)
        this.#inverses.push(one?.type === 'write' && hidden.has(one.path) ? undefined : one)
    })
    staged.warnings.push(...(result.warnings ?? []))
    for (const path of written) await this.#noteRecord(path)
    return { result, warnings: staged.warnings }
  }

  /** Later calls are checked against the record that a written file will have. */
  async #noteRecord(path: string): Promise<void> {
    const written = this.#tree.find(toFull(this.context.disk.root, path))!.written!
    const plugin = this.context.pluginAt(path)
    const source = new Contents(this.context, path).sourceOf(written.bytes)
    written.entry = plugin
      ? await this.context.validate(plugin, source)
      : { kind: 'file', type: 'unknown', path: source.path }
  }

  async #moveWithLinks(
    call: Call & { type: 'move' },
    permission: Permission | undefined,
    canSee: (path: string, context?: WriteContext) => boolean,
  ): Promise<Result> {
    const { LinkPlan, toWarning } = await import('../links/index.js')
    const plan = new LinkPlan({ real: this.context, staged: this.#staged, tree: this.#tree, canSee }, call)
    await plan.make()
    const { result, warnings } = await this.#run(call, canSee)
    this.#linkPlans.set(plan, warnings)
    warnings.push(...plan.warnings)
    for (const { path, rewrite } of plan.updates) {
      const change = { type: 'edit', path } as const
      await permission?.authorize(change)
      try {
        const write = { type: 'write', path, content: await rewrite(), overwrite: true } as const
        if (permission) await checkAllowed(this.#staged, write, { ...permission, authorize: async () => {} })
        const { version } = (await this.#run(write, canSee, change)).result
        if (path === call.to) Object.assign(result, { version })
      } catch (thrown) {
        warnings.push(toWarning(path, toWriteError(thrown, change)))
      }
    }
    return { ...result, ...(warnings.length > 0 && { warnings }) }
  }

  async #checkUnchanged(): Promise<void> {
    const conflict = (path: string): unknown => toWriteError(changed(), { type: 'edit', path })
    for (const [file, version] of this.#tree.versions) {
      const path = this.#tree.relativeOf(file)
      if ((await quietly(() => versionAt(this.access.disk, path))) !== version) throw conflict(path)
    }
    for (const plan of this.#linkPlans.keys()) {
      const path = await plan.findNewConcern()
      if (path) throw conflict(path)
    }
  }

  async #checkUnique(): Promise<void> {
    const unique = this.context.uniqueValues
    if (!unique) return
    const changes = new Map<string, Entry | undefined>()
    for (const path of this.#paths)
      for (const file of filesAt(this.context, path)) changes.set(file, undefined)
    for (const path of this.#paths)
      for (const [file, record] of await recordsAfterMove(this.#staged, unique, path, path))
        changes.set(file, record)
    try {
      unique.check(changes)
    } catch (thrown) {
      throw toWriteError(thrown, { type: 'write', path: (thrown as { path: string }).path })
    }
  }

  async #apply({ home, byPath }: WorkFolders): Promise<void> {
    await this.#checkUnchanged()
    await this.#checkUnique()
    await commit(this.access.disk, [...this.#intents.keys()], home, byPath)
    for (const intent of this.#intents.keys()) {
      const origin =
        intent.type === 'write' ? intent.attributes.like : intent.type === 'makeFolder' && intent.like
      if (origin && origin !== intent.path) this.context.noteMove(origin, intent.path)
    }
  }

  #toError(thrown: unknown): unknown {
    if (!(thrown instanceof CommitFailure)) return thrown
    const error = toWriteError(thrown.cause, this.#intents.get(thrown.intent)!) as Error
    if (!thrown.leftOver) return error
    return Object.assign(error, { code: 'INCOMPLETE', message: `${error.message} ${thrown.leftOver}` })
  }
}
