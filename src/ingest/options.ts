import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { Limits } from '../formats/limits.js'
import type { Plugin } from '../formats/plugin.js'
import type { FileNode } from '../selectors/types.js'
import type { RecordSource } from '../sources/defineSource.js'
import type { RemoteOptions } from '../sources/remote/types.js'
import type { DerivedOptions } from '../store/shape.js'
import type { Conventions } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import type { Pattern } from '../util/pattern.js'
import type { Untyped } from '../util/untyped.js'

/** Gives a page's URL, or undefined for a page that has none. */
export type Route = { route(page: FileNode, url: string): string | undefined }['route']

/** The options of `load` and `watch`. The config file takes them too. */
export interface Options extends DerivedOptions {
  /**
   * Only files that match are read. A glob starts at the root.
   * @example include: ['posts/**', 'site.yml']
   */
  include?: Pattern
  /**
   * Files and whole folders to leave out. It wins over `include`.
   * @example ignored: 'private/**'
   */
  ignored?: Pattern
  /**
   * Leaves out names that start with a dot, `node_modules`, and office programs' `~$` lock files.
   * @default true
   */
  defaultIgnores?: boolean
  /**
   * Also keeps empty folders, and files that no plugin reads. Those have the type `unknown`.
   * @default false
   */
  all?: boolean
  /**
   * How long a file may be missing, empty or broken before the store shows that, in milliseconds.
   * @default 100
   */
  settleMs?: number
  /**
   * Further formats, or built-in ones with options. They are tried before the defaults.
   * @example plugins: [csv({ delimiter: ';' })]
   */
  plugins?: readonly Plugin[]
  /** The context's array for a filetype whose plural is not made with an s: `{ person: 'people' }`. */
  filetypes?: Record<string, string>
  /**
   * Changes each file's data after parsing, and before its schema. Edit `data`, or return another value.
   * @example onFileData: (data, file) => ({ ...data, slug: file.path.name })
   */
  onFileData?(data: Untyped, file: Omit<FileRecord, 'ui'>): unknown
  /**
   * Validators by glob, from any Standard Schema library. The first that matches applies, and `data` is its output.
   * @example schemas: { 'posts/*.md': z.object({ title: z.string() }) }
   */
  schemas?: Record<string, StandardSchemaV1>
  /**
   * Checks each file against the JSON Schema that it names, in `$schema` or in a `# yaml-language-server: $schema=` line.
   * @default false
   */
  declaredSchemas?: boolean
  /**
   * By glob: a key path, or a list of them, whose value no two of those files may share.
   * @example unique: { 'people/**': 'id' }
   */
  unique?: Record<string, string | readonly string[]>
  /**
   * Gives each page a `url` and a `title`, and points links at those URLs. With `true`, a URL is the page's path without
   * its extension, and `index`, `README` and `_index` stand for their folder. A function gets that URL, and returns its own.
   * @example route: (page, url) => `/docs${url}`
   */
  route?: boolean | Route
  /** With `route`: gives pages the URLs, and the navigation the labels and positions, that this generator gives. */
  conventions?: Conventions
  /**
   * Turns on `store.search`, for pages. `include` chooses the files instead, datafiles too. With `source`, keys and
   * numbers are found too, and so is the text of files that are broken or that no plugin reads.
   * @example search: { include: ['docs/**', 'glossary.yml'] }
   */
  search?: boolean | { include?: Pattern; source?: boolean }
  /**
   * A file that fails it has no record. It runs after the schema, and also sees the fields that the schema dropped.
   * @example filter: ({ data }) => !data?.hidden
   */
  filter?(file: Omit<FileRecord, 'ui'>): unknown
  /**
   * The encoding of text that is not Unicode, or such labels by glob. Without it, the encoding is detected.
   * @example encoding: { 'legacy/**': 'windows-1250' }
   */
  encoding?: string | Record<string, string>
  /** Values for `{{ site.name }}` in datafiles. Pages have their own, in `pages({ constants })`. */
  constants?: Record<string, unknown>
  /**
   * Gives each file `git: { status, created, updated }`, through the `git` command.
   * @default false
   */
  git?: boolean
  /**
   * Records from elsewhere than the disk, such as a database.
   * @example sources: [defineSource({ path: '/products', load: () => ({ 'tea.json': { price: 2 } }) })]
   */
  sources?: readonly RecordSource[]
  /**
   * HTTP responses that become records.
   * @example remote: [{ url: 'https://example.com/prices', path: 'prices.json' }]
   */
  remote?: readonly RemoteOptions[]
  /**
   * The origins that a page's `request` field may fetch from.
   * @example allowRequests: ['https://example.com']
   */
  allowRequests?: readonly string[]
  /**
   * Bounds on the size, depth and parsing time of one file.
   * @example limits: { fileBytes: 500e6 }
   */
  limits?: Partial<Limits>
  /**
   * Keeps parsed values between runs, in `node_modules/.cache/contexter-store` or in the named folder.
   * @default false
   */
  cache?: boolean | string
  /** The number of parsing threads, or `false` for none. By default they start only where they save time. */
  workers?: boolean | number
  /** Another file system with Node's synchronous API, such as memfs or ZenFS. `/browser` also takes one with promises. */
  fs?:
    | { statSync: unknown; readdirSync: unknown; readFileSync: unknown }
    | { lstat: unknown; readdir: unknown; readFile: unknown }
  /** Closes the store when it aborts. */
  signal?: AbortSignal
  /**
   * The watcher's options.
   * @example chokidar: { usePolling: true }
   */
  chokidar?: ChokidarOptions
}

/** Options for watching. Those that are not listed here go to chokidar. */
export interface ChokidarOptions {
  /**
   * Compares the folder at intervals. Use it on network drives, and on mounts that pass on no events.
   * @default false
   */
  usePolling?: boolean
  /**
   * The milliseconds between two polls.
   * @default 500
   */
  interval?: number
  /** How many levels of subfolders are read. By default all are. */
  depth?: number
  /**
   * Whether symlinks are followed.
   * @default true
   */
  followSymlinks?: boolean
  /**
   * Whether watching keeps the process alive.
   * @default true
   */
  persistent?: boolean
  [option: string]: unknown
}
