import type { FilePath } from '../util/paths.js'
import type { Untyped } from '../util/untyped.js'

/** A file's size and times. */
export interface FileStats {
  /** In bytes. */
  readonly size: number
  /** When it was last changed, in milliseconds since 1970. */
  readonly mtimeMs: number
  /** When it was created, if the file system knows. */
  readonly birthtimeMs: number
}

/** An error or a warning about a file. */
export interface FileError {
  /** Such as `'PARSE'`. The troubleshooting page explains each. */
  readonly code: string
  /** What is wrong, for people to read. */
  readonly message: string
  /** The line in the file, counting from 1. */
  readonly line?: number
  /** The column, counting from 1. */
  readonly column?: number
}

/** An error together with the relative path of its file. */
export interface Problem extends FileError {
  /** The file's path from the root. */
  readonly path: string
}

/** One entry in a page's table of contents. */
export interface Heading {
  /** From 1 to 6. */
  readonly level: number
  /** Plain text. */
  readonly text: string
  /** Its `id` in the rendered page. */
  readonly anchor: string
  /** The deeper headings below it. */
  readonly children: readonly Heading[]
}

/** A named section of a page, with front matter of its own. */
export interface Slot {
  /** The section's own front matter. */
  readonly data: Untyped
  /** Its text. */
  readonly content: string
}

/** Something that a page refers to. */
export interface PageLink {
  /** As it is written. */
  readonly url: string
  /** The line in the file, counting from 1. */
  readonly line: number
  /** Whether the page links to it, or shows it. */
  readonly type: 'link' | 'image'
  /** For a relative URL: the path that it names. */
  readonly path?: string
  /** For a relative URL: the part after its `#`. */
  readonly anchor?: string
}

/** A page in brief, for lists. */
export interface Summary {
  /** Plain text: up to `<!-- more -->`, or else the first paragraph. */
  readonly excerpt: string
  /** The number of words in the whole page. */
  readonly words: number
  /** The time to read it, at 200 words a minute. */
  readonly minutes: number
}

/** The application's own state for one path. */
export type Ui = Readonly<Record<string, Untyped>>

/** Fields to merge into `ui`, or an immer recipe that edits it. */
export type UiUpdate = Ui | ((draft: Record<string, Untyped>) => unknown)

/** A path, and the change to its `ui`. */
export type UiPair = readonly [path: string, update: UiUpdate]

/** A file or a folder: deeply frozen, plain data. */
export interface FileRecord<Data = Untyped> {
  /** Whether it is a file or a folder. */
  readonly kind: 'file' | 'directory'
  /** Where it is. `path.relative` identifies it. */
  readonly path: FilePath
  /** A file's size and times. */
  readonly stats?: FileStats
  /** `'datafile'`, `'page'`, `'image'`, `'unknown'` or a custom filetype; `'directory'` for a folder. */
  readonly type: string
  /** The parsed value: a datafile's contents, a page's front matter, or an image's `dimensions`. */
  readonly data: Data
  /** A page's text after its front matter, as written. */
  readonly content?: string
  /** With `pages({ toc })`: the headings, as a tree. */
  readonly toc?: readonly Heading[]
  /** With `pages({ slots })`: the named sections. */
  readonly slots?: Readonly<Record<string, Slot>>
  /** Why the file is broken. If it parsed before, it keeps its last good `data`. */
  readonly error?: FileError
  // A relation may have the name of any field below, and then keeps its own type. So these have none.
  /** What had to be inferred, as `{ code, message, line?, column? }`. Absent if nothing was. */
  readonly warnings?: Untyped
  /** With `pages({ summary })`: `{ excerpt, words, minutes }`. */
  readonly summary?: Untyped
  /** With `pages({ links })`: `{ url, line, type, path?, anchor? }` for each link and image. */
  readonly links?: Untyped
  /** With `pages({ links })`: the ids that a `#fragment` can reach. */
  readonly anchors?: Untyped
  /** Not public: the path that each of `links` leads to, or null. Absent where each is its link's `path`. Use `selectLinks`. */
  readonly targets?: Untyped
  /** Not public: what an MDX page of a site imports. */
  readonly imports?: Untyped
  /** With `route`: a page's URL, if it has one. */
  readonly url?: Untyped
  /** With `route`: a page's `data.title`, else its first level-1 heading, else its file name. */
  readonly title?: Untyped
  /** With `git: true`: `{ status, created, updated }`. */
  readonly git?: Untyped
  /** True in a `lazy` store, until the record has been loaded fully. */
  readonly partial?: Untyped
  /** Your app's own state for this path. Change it with `store.setUi` or `useUi`. */
  readonly ui: Ui
}

/** One path's record in two states. At least one of them has it. */
export interface RecordChange {
  /** From the root, as `path.relative` has it. */
  readonly path: string
  /** Undefined for a record that was added. */
  readonly before: FileRecord | undefined
  /** Undefined for a record that was removed. */
  readonly after: FileRecord | undefined
}

/** A record as its source delivers it: the store adds `ui`. */
export interface Entry extends Omit<FileRecord, 'ui' | 'data'> {
  readonly data?: unknown
}

/** A store's records, by `path.full`. */
export type Files = ReadonlyMap<string, FileRecord>

/** What git knows of a file. */
export interface GitInfo {
  /** How the file differs from the last commit. */
  readonly status: 'unchanged' | 'modified' | 'added' | 'untracked' | 'conflicted' | 'ignored'
  /** The ISO time of its first commit, through renames. */
  readonly created?: string
  /** The ISO time of its last commit. */
  readonly updated?: string
}

/** What git knows of the whole folder. */
export interface GitState {
  /** Undefined without a repository, or with a detached head. */
  readonly branch?: string | undefined
  /** The files that git knows, and that are gone. */
  readonly removed: readonly string[]
}

/** The attributes of an `<img>`. */
export interface ImageAttributes {
  /** The image's URL. */
  readonly src: string
  /** With `resize`, for an image that has variants. */
  readonly srcSet?: string
  /** In pixels. */
  readonly width: number
  /** In pixels. */
  readonly height: number
}
