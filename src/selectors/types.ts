import type { IfExact, IsStrict, Matching, Nodes, Registered } from '../store/register.js'
import type { FileRecord, FileStats } from '../store/types.js'
import type { FilePath } from '../util/paths.js'
import type { Untyped } from '../util/untyped.js'

export type { AnyPath, IfExact, KnownPath, Register } from '../store/register.js'

/** A file as selectors give it: its record, and its relations as further fields. */
export interface FileNode<Data = Untyped> extends FileRecord<Data> {
  readonly [relation: string]: Untyped
}

/** A folder in the `dir` tree. Its only keys are the names of its children. */
export interface Branch {
  readonly [name: string]: Untyped
}

/** The type of what is at a path: a file or a folder's branch. */
export type NodeAt<Path extends string> = Path extends keyof Nodes
  ? Nodes[Path]
  : `/${Path}` extends keyof Nodes
    ? Nodes[`/${Path}`]
    : IsStrict extends false
      ? FileNode | Branch
      : string extends Path
        ? FileNode | Branch
        : [DataAt<Matching<Path>>] extends [never]
          ? FileNode | Branch
          : FileNode<Merged<DataAt<Matching<Path>>>>

/** A union whose members all have each other's keys, as optional ones. */
export type Merged<Data, All = Data> = Data extends readonly unknown[]
  ? Data
  : Data extends object
    ? Data & { readonly [Key in Exclude<KeysOf<All>, keyof Data>]?: undefined }
    : Data
type DataAt<Path> = Path extends keyof Nodes
  ? Nodes[Path] extends FileNode<infer Data>
    ? Data
    : never
  : never

/** A type that fits at least the paths that a glob matches. */
type PathsOf<Glob extends string> = Glob extends `${infer Head}{${string}}${infer Tail}`
  ? PathsOf<`${Head}*${Tail}`>
  : Glob extends `${infer Head}**/${infer Tail}`
    ? PathsOf<`${Head}*${Tail}`>
    : Glob extends `${infer Head}*${infer Tail}`
      ? `${Head}${string}${PathsOf<Tail extends `*${infer Rest}` ? Rest : Tail>}`
      : Glob
type WithExtensions<Glob extends string> = Glob extends `${string}*`
  ? Glob | `${Glob}.${'yml' | 'yaml' | 'json' | 'toml' | 'md' | 'mdx'}`
  : Glob
/** A name without a star may be a folder. */
type OrFolder<Glob extends string> = Glob extends `./${infer Rest}`
  ? OrFolder<Rest>
  : Glob extends `${string}*${string}`
    ? Glob
    : Glob extends `${string}/`
      ? `${Glob}**`
      : Glob | `${Glob}/**`

/** The type of `data` in the files that match a glob, if generated types know them. */
export type DataIn<Glob> = string extends Glob
  ? Untyped
  : OrUntyped<DataAt<Matching<PathsOf<WithExtensions<OrFolder<Glob & string>>>>>>
type OrUntyped<Data> = [Data] extends [never] ? Untyped : Merged<Data>
type KeysOf<Union> = Union extends object ? keyof Union : never

/** The default for a type of `data` that the caller did not give. */
export type Unnamed = { readonly unnamed: unique symbol }
type IsUnnamed<Data> = 0 extends 1 & Data ? false : [Data, Unnamed] extends [Unnamed, Data] ? true : false
/** A caller that gives the type of `data` may use any path, as for a second store. */
export type PathFor<Data> = IsStrict extends false ? string : IsUnnamed<Data> extends true ? never : string

/** With `strictTypes`, the type of `data` in each filetype. */
export type Filetypes = Registered<'filetypes', Record<never, never>>
/** The type of `data` in the files of one filetype. */
export type DataOfType<Type extends keyof Filetypes> = Merged<Filetypes[Type]>

/** With `strictTypes`, the type of each filetype's files in a list. In a lazy store, they may be partial. */
export type ListedFiles = Registered<'listed', Record<never, never>>
type LoadedFiles = Registered<'loaded', Record<never, never>>
type FileIn<Files, Type> = Type extends keyof Files ? Files[Type] : FileNode

/** A page in a list, or as `selectPage` finds it. */
export type ListedPage = FileIn<ListedFiles, 'page'>
/** A page with all of its fields. */
export type LoadedPage = FileIn<LoadedFiles, 'page'>

/** With `strictTypes: 'exact'`, what every file has. The generated types add the rest. */
export interface ExactFile<Data> extends Pick<FileRecord<Data>, 'path' | 'data' | 'error' | 'ui'> {
  /** Tells it from a folder. */
  readonly kind: 'file'
  /** Its size and times. */
  readonly stats: FileStats
}

/** With `strictTypes: 'exact'`, a folder among `selectChildren`. */
export interface ExactFolder extends Pick<FileRecord, 'error' | 'ui'> {
  /** Tells it from a file. */
  readonly kind: 'directory'
  /** A folder has no filetype. */
  readonly type: 'directory'
  /** Where it is. */
  readonly path: FilePath
  /** A folder has no data. */
  readonly data: undefined
}

/** With `strictTypes: 'exact'`, any file or folder. Its `type` tells which. */
export type ExactChild = ListedFiles[keyof ListedFiles] | ExactFolder

/** With `strictTypes: 'exact'`, what is at a path, or at one of the paths that fit a pattern. */
export type ExactNodeAt<Path extends string> = string extends Path
  ? NodeAt<Path>
  : Path extends keyof Nodes
    ? Nodes[Path]
    : `/${Path}` extends keyof Nodes
      ? Nodes[`/${Path}`]
      : [DataAt<Matching<Path>>] extends [never]
        ? NodeAt<Path>
        : Omit<Extract<Nodes[Matching<Path>], { kind: 'file' }>, 'data'> & {
            readonly data: Merged<DataAt<Matching<Path>>>
          }

/** The type of `data` in each known collection. */
type Members = Registered<'collections', Record<never, never>>
/** With `strictTypes`, the name of a collection that does not exist is a type error. */
export type KnownName<Name extends string> = IsStrict extends false
  ? Name
  : string extends Name
    ? Name
    : Name extends keyof Members
      ? Name
      : keyof Members & string
/** The type of `data` in a collection. */
export type MemberData<Name> = Name extends keyof Members ? Members[Name] : Untyped

/** The files before and after one member of a collection. */
export interface Neighbours<Data = Untyped> {
  /** Undefined for the first member. */
  readonly previous: FileNode<Data> | undefined
  /** Undefined for the last member. */
  readonly next: FileNode<Data> | undefined
}

/** A collection's files, in its order. */
export interface Collection<Data = Untyped> extends ReadonlyArray<FileNode<Data>> {
  /** What its option `metadata` gives. */
  readonly metadata?: Untyped
  /** By `path.relative`, for templates. */
  readonly neighbours: Readonly<Record<string, Neighbours<Data>>>
}

type MemberFiles = Registered<'members', Record<never, never>>

/** With `strictTypes: 'exact'`, the files around a member of this collection. */
export type ExactNeighbours<Name> = Readonly<
  Record<'previous' | 'next', FileIn<MemberFiles, Name> | undefined>
>

/** With `strictTypes: 'exact'`, the collection of this name. */
export interface ExactCollection<Name>
  extends ReadonlyArray<FileIn<MemberFiles, Name>>, Pick<Collection, 'metadata'> {
  /** By `path.relative`, for templates. */
  readonly neighbours: Readonly<Record<string, ExactNeighbours<Name>>>
}

/** A whole folder, as `selectContext` gives it. */
export interface Context {
  /** The tree of folders and files: `dir.blog['post.md']`. */
  readonly dir: Registered<'dir', Branch>
  /** JSON, YAML, TOML and tables. */
  readonly datafiles: IfExact<readonly FileIn<ListedFiles, 'datafile'>[], readonly FileNode[]>
  /** Markdown, MDX and HTML. */
  readonly pages: IfExact<readonly ListedPage[], readonly FileNode[]>
  /** Each has `data.dimensions`. */
  readonly images: IfExact<readonly FileIn<ListedFiles, 'image'>[], readonly FileNode[]>
  /** Files that have never parsed and, with `all`, those that no plugin reads. */
  readonly unknowns: IfExact<readonly FileIn<ListedFiles, 'unknown'>[], readonly FileNode[]>
  /** Present when there are any. */
  readonly collections: IfExact<
    { readonly [Name in keyof Members]: ExactCollection<Name> },
    Branch & { readonly [Name in keyof Members]: Collection<Members[Name]> }
  >
  /** One more array per custom filetype. */
  readonly [array: string]: Untyped
}

/** One visible line of a file tree. The root's children have depth 0. */
export interface Row {
  /** The file or the folder. */
  readonly record: FileNode
  /** How many folders it is below the root. */
  readonly depth: number
}
