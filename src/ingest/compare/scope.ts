import type { Plugin } from '../../formats/plugin.js'
import { nameOf, OWN_PREFIX, parentOf, type FilePath } from '../../util/paths.js'
import { toMatcher, type Glob, type Matcher, type Pattern } from '../../util/pattern.js'
import { toError } from '../../util/values.js'
import type { Settings } from '../settings.js'

/** Decides which entries belong in the store, and which plugin takes a file. */
export class Scope {
  #include: Matcher | undefined
  #ignored: Matcher | undefined
  #claimants: { plugin: Plugin; extensions: string[] }[]

  constructor(
    private settings: Settings,
    glob: Glob,
    report: (error: Error) => void,
  ) {
    const compile = (name: string, pattern: Pattern | undefined): Matcher | undefined => {
      const matches = pattern && toMatcher(pattern, glob)
      if (!matches) return undefined
      return (relative) => {
        try {
          return matches(relative)
        } catch (cause) {
          report(
            new Error(`The option "${name}" failed on ${relative}: ${toError(cause).message}`, { cause }),
          )
          return name === 'ignored'
        }
      }
    }
    this.#include = compile('include', settings.include)
    this.#ignored = compile('ignored', settings.ignored)
    this.#claimants = settings.plugins.map((plugin) => ({
      plugin,
      extensions: (plugin.watchExtensions ?? []).map((ext) => ext.toLowerCase().replace(/^\*?\.?/, '.')),
    }))
  }

  /** Whether empty folders, and files that no plugin reads, have records too. */
  get keepsAll(): boolean {
    return this.settings.all ?? false
  }

  get followsLinks(): boolean {
    return this.settings.chokidar?.followSymlinks !== false
  }

  ignores(relative: string, name: string): boolean {
    if (
      this.settings.defaultIgnores !== false &&
      (name.startsWith('.') || name.startsWith('~$') || name === 'node_modules')
    )
      return true
    return name.startsWith(OWN_PREFIX) || (this.#ignored?.(relative) ?? false)
  }

  /** Whether it, or a folder above it, is ignored. */
  ignoresPath(relative: string): boolean {
    return (
      relative !== '/' && (this.ignores(relative, nameOf(relative)) || this.ignoresPath(parentOf(relative)))
    )
  }

  isTooDeep(folder: string): boolean {
    const depth = this.settings.chokidar?.depth
    return depth !== undefined && folder !== '/' && folder.split('/').length - 1 > depth
  }

  /** The file's plugin; null when it is kept without one; undefined when it does not belong. */
  claim(path: FilePath): Plugin | null | undefined {
    if (this.#include && !this.#include(path.relative)) return undefined
    return this.pluginFor(path) ?? (this.keepsAll ? null : undefined)
  }

  /** The plugin that would take a file, whatever `include` says. */
  pluginFor(path: FilePath): Plugin | undefined {
    const base = path.base.toLowerCase()
    for (const { plugin, extensions } of this.#claimants) {
      try {
        if (plugin.check ? plugin.check(path) : extensions.some((ext) => base.endsWith(ext))) return plugin
      } catch (thrown) {
        // The error is reported on this file, like a parse error.
        return { name: plugin.name, filetype: 'unknown', parse: () => Promise.reject(thrown) }
      }
    }
    return undefined
  }
}
