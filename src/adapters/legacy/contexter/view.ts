import { changesBetween } from '../../../store/changes.js'
import { isSameFile, isUiOnly } from '../../../store/fields.js'
import type { State } from '../../../store/state.js'
import type { FileRecord } from '../../../store/types.js'
import { naturalOrder } from '../../../util/naturalOrder.js'
import { copy } from '../../../util/values.js'
import { claimOf, DATA_EXTENSIONS } from './claims.js'
import { arrayOf, File, guarded, parsing } from './file.js'
import type { LegacyContext, LegacyFiletype, LegacyPlugin } from './types.js'

export interface Setup {
  readonly root: string
  readonly filetypes: Readonly<Record<string, LegacyFiletype>>
  readonly plugins: readonly LegacyPlugin[]
  readonly pluginConfig: Record<string, unknown>
}

export function assignData(this: File, error: unknown, output: unknown): void {
  if (error) throw error
  this.data = output
}

const unknown: LegacyPlugin = {
  priority: 0,
  filetype: 'unknown',
  check: (_filename, callback) => callback(null, true),
}

/** contexter's one mutable context, kept in step with the store's commits. */
export class ContexterView {
  readonly context: LegacyContext = {}
  readonly files = new Map<string, File>()

  /** Replaces contexter's own parser, and passes on what the store has already parsed. */
  #datafile: LegacyPlugin = {
    priority: 10,
    filetype: 'datafile',
    watchExtensions: DATA_EXTENSIONS,
    check: (filename, callback) =>
      callback(
        null,
        DATA_EXTENSIONS.some((ext) => filename.toLowerCase().endsWith(ext)),
      ),
    parse: (file: File, callback) => {
      const { error, data } = this.getState().files.get(file.filepath)!
      return error
        ? callback(Object.assign(new SyntaxError(error.message), error))
        : callback(null, copy(data))
    },
  }

  constructor(
    private setup: Setup,
    private getState: () => State,
    private emit: (event: string, file: File) => void,
  ) {
    for (const filetype of Object.keys(setup.filetypes)) this.context[arrayOf(filetype)] = []
  }

  follow(state: State, previous: State): void {
    const pairs = changesBetween(previous, state)
      .filter((change) => !isUiOnly(change) && !isSameFile(change))
      .sort((a, b) => naturalOrder(a.path, b.path))
      .map(({ path, after }) => [path, after?.kind === 'file' ? after : undefined] as const)
    for (const [relative, record] of pairs) {
      const file = !record && this.#remove(relative)
      if (file) this.emit('deleting', file)
    }
    for (const [relative, record] of pairs) {
      if (!record) continue
      const file = this.files.get(relative)
      this.emit(file ? 'updating' : 'adding', file ? this.#update(file, record) : this.#add(record))
    }
  }

  #pluginFor(record: FileRecord): [plugin: LegacyPlugin, claim: unknown] {
    // A filetype with its own `parseCallback` receives a broken file's error. Otherwise that file becomes an unknown.
    const handlesErrors = this.setup.filetypes.datafile!.parseCallback !== assignData
    const triesDatafile = record.type !== 'unknown' || handlesErrors
    for (const plugin of record.error?.code === 'PLUGIN'
      ? []
      : [...this.setup.plugins, ...(triesDatafile ? [this.#datafile] : [])]) {
      const claim = claimOf(plugin, record.path.full)
      if (claim) return [plugin, claim]
    }
    return [unknown, true]
  }

  #add(record: FileRecord): File {
    const { root, filetypes, pluginConfig } = this.setup
    const [plugin, claim] = this.#pluginFor(record)
    const file = Object.assign(new File(record.path.full, root), filetypes.file, filetypes[plugin.filetype])
    pluginConfig.targetExt = typeof claim === 'string' ? claim : record.path.ext.toLowerCase()
    if (record.error) file.error = record.error
    guarded(file, () => file.initialize(plugin, pluginConfig))
    guarded(file, () => file.recipeDO(this.context))
    this.files.set(record.path.relative, file)
    return file
  }

  #update(file: File, record: FileRecord): File {
    if (file.type === 'unknown' && record.type !== 'unknown') {
      this.#remove(record.path.relative)
      return this.#add(record)
    }
    if (record.error) file.error = record.error
    else delete file.error
    guarded(file, () => file.squeeze())
    return file
  }

  #remove(relative: string): File | undefined {
    const file = this.files.get(relative)
    if (!file) return undefined
    this.files.delete(relative)
    parsing.delete(file)
    guarded(file, () => file.recipeUNDO(this.context))
    return file
  }
}
