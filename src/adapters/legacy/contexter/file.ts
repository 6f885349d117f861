import fs from 'node:fs'
import path from 'node:path'
import { pluralize } from 'inflection'
import upath from 'upath'
import type { FileError } from '../../../store/types.js'
import type { Untyped } from '../../../util/untyped.js'
import { setOwn, toError } from '../../../util/values.js'
import type { LegacyContext, LegacyPlugin } from './types.js'

interface Step {
  stepDO(this: File, context: LegacyContext): void
  stepUNDO(this: File, context: LegacyContext): void
}

/** The files whose `parse` has yet to call back, each with the token of its latest run. */
export const parsing = new WeakMap<File, object>()

export const arrayOf = (filetype: string): string => pluralize(filetype).toLowerCase()

/** Runs a filetype's or a plugin's code. What it throws becomes the file's `error`. */
export function guarded(file: File, work: () => unknown): void {
  try {
    work()
  } catch (thrown) {
    file.error ??= { code: 'PLUGIN', message: toError(thrown).message }
    file.squeezed = true
    parsing.delete(file)
  }
}

/** The objects from the context down to the file's folder, made where they are missing. */
function foldersOf(file: File, context: LegacyContext): [holder: LegacyContext, key: string][] {
  let holder = context
  return [file.root, ...file.path.relative.split('/').slice(1)].filter(Boolean).map((key, i, keys) => {
    const pair: [LegacyContext, string] = [holder, key]
    if (i < keys.length - 1 && !Object.hasOwn(holder, key)) setOwn(holder, key, {})
    holder = holder[key]
    return pair
  })
}

const inTree: Step = {
  stepDO(context) {
    setOwn(...foldersOf(this, context).at(-1)!, this)
  },
  stepUNDO(context) {
    for (const [holder, key] of foldersOf(this, context).slice(1).reverse()) {
      delete holder[key]
      if (Object.keys(holder).length > 0) break
    }
  },
}

const inArray: Step = {
  stepDO(context) {
    const files = (context[this.typePlural] ??= [])
    files.push(this)
    setOwn(files, this.keyName(), this)
  },
  stepUNDO(context) {
    const files = context[this.typePlural]
    delete files[this.keyName()]
    if (files.includes(this)) files.splice(files.indexOf(this), 1)
  },
}

/** A file as contexter's filetypes and plugins expect it. They override these methods, so the names are fixed. */
export class File {
  [field: string]: Untyped
  declare path: Record<
    'full' | 'relative' | 'processRelative' | 'root' | 'dir' | 'base' | 'ext' | 'name',
    string
  >
  declare functions: LegacyPlugin
  declare error?: FileError
  root: string
  recipe: Step[] = []

  constructor(
    public filepath: string,
    public sourceDir: string,
  ) {
    this.root = path.posix.basename(sourceDir)
    this.setPath()
  }

  setPath(): void {
    const relative = this.filepath.slice(this.sourceDir.length)
    const processRelative = upath.relative(process.cwd(), this.filepath)
    this.path = { full: this.filepath, relative, processRelative, ...path.posix.parse(relative) }
  }

  initialize(plugin: LegacyPlugin, _pluginConfig?: object): void {
    Object.assign(this, { type: plugin.filetype, typePlural: arrayOf(plugin.filetype) })
    Object.assign(this, { functions: { ...plugin }, isPluginAsynchronous: false })
    this.addRecipeSteps()
    this.squeeze()
  }

  addRecipeSteps(): void {
    for (const level of ['coreFileSteps', 'filetypeSteps', 'pluginSteps']) this[level]()
  }

  coreFileSteps(): void {
    this.recipe.push({ ...inTree })
  }

  filetypeSteps(): void {
    this.recipe.push({ ...inArray })
  }

  pluginSteps(): void {}

  squeeze(): void {
    this.squeezed = false
    this.getContent()
    this.squeezed ||= !this.isPluginAsynchronous
  }

  getContent(): void {
    this.getFScontent()
    this.read()
    if (this.functions.parse) {
      const run = {}
      parsing.set(this, run)
      this.functions.parse(this, (error, output) => {
        // Drop a late result for an older version of the file.
        if (parsing.get(this) !== run) return
        parsing.delete(this)
        guarded(this, () => this.parseCallback(error, output))
      })
    }
    this.isRenderable = this.functions.render
  }

  getFScontent(): void {
    this.stats = fs.statSync(this.path.full)
  }

  read(): void {}

  parseCallback(error: unknown, output: unknown): void {
    if (error) throw error
    this.output = output
  }

  recipeDO(context: LegacyContext): void {
    for (const step of this.recipe) step.stepDO.call(this, context)
  }

  recipeUNDO(context: LegacyContext): void {
    for (const step of this.recipe.toReversed()) step.stepUNDO.call(this, context)
  }

  keyName(): string {
    return this.path.relative
  }
}
