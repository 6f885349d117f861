import type { FileRecord, Untyped } from '../store/types.js'

/** Filled in by the file that `contexter-store types` writes. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it exists to be augmented
export interface Register {}

/** A file as selectors give it: its record, and its relations as further fields. */
export interface FileNode<Data = Untyped> extends FileRecord<Data> {
  readonly [relation: string]: Untyped
}

/** A folder in the `dir` tree. Its only keys are the names of its children. */
export interface Branch {
  readonly [name: string]: Untyped
}

type Registered<Key extends string, Fallback> = Register extends Record<Key, infer Known> ? Known : Fallback

/** Each known path with the type of its node. */
type Nodes = Registered<'nodes', Record<never, never>>
/** A known path, offered for completion, or any other. */
export type AnyPath = (keyof Nodes & string) | (string & {})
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

type IsStrict = Registered<'strict', false>
/** The known paths that fit a type such as `/blog/${string}.md`. */
type Matching<Path extends string> = Extract<keyof Nodes, Path | `/${Path}`>
/** With `strictTypes`, a path that fits no file is a type error. */
export type KnownPath<Path extends string> = IsStrict extends false
  ? Path
  : [Matching<Path>] extends [never]
    ? keyof Nodes & string
    : Path

/** A union whose members all have each other's keys, as optional ones. */
type Merged<Data, All = Data> = Data extends readonly unknown[]
  ? Data
  : Data extends object
    ? Data & { readonly [Key in Exclude<KeysOf<All>, keyof Data>]?: undefined }
    : Data
type DataAt<Path> = Path extends keyof Nodes
  ? Nodes[Path] extends FileNode<infer Data>
    ? Data
    : never
  : never
type KeysOf<Union> = Union extends object ? keyof Union : never

/** Stands for a type of `data` that the caller did not name. */
export type Unnamed = { readonly unnamed: unique symbol }
type IsUnnamed<Data> = 0 extends 1 & Data ? false : [Data, Unnamed] extends [Unnamed, Data] ? true : false
/** Whoever names the type of `data` may ask for any path, as in a second store. */
export type PathFor<Data> = IsStrict extends false ? string : IsUnnamed<Data> extends true ? never : string

/** With `strictTypes`, the type of `data` in each filetype. */
export type Filetypes = Registered<'filetypes', Record<never, never>>
export type DataOfType<Type extends keyof Filetypes> = Merged<Filetypes[Type]>

export type PageData = Filetypes extends { page: infer Data } ? Merged<Data> : Untyped

/** The type of `data` in each known collection. */
type Members = Registered<'collections', Record<never, never>>
export type KnownName<Name extends string> = IsStrict extends false
  ? Name
  : string extends Name
    ? Name
    : Name extends keyof Members
      ? Name
      : keyof Members & string
export type MemberData<Name> = Name extends keyof Members ? Members[Name] : Untyped

export interface Neighbours<Data = Untyped> {
  readonly previous: FileNode<Data> | undefined
  readonly next: FileNode<Data> | undefined
}

export interface Collection<Data = Untyped> extends ReadonlyArray<FileNode<Data>> {
  readonly metadata?: Untyped
  /** By `path.relative`, for templates. */
  readonly neighbours: Readonly<Record<string, Neighbours<Data>>>
}

export interface Context {
  readonly dir: Registered<'dir', Branch>
  readonly datafiles: readonly FileNode[]
  readonly pages: readonly FileNode[]
  readonly images: readonly FileNode[]
  readonly unknowns: readonly FileNode[]
  /** Present when there are any. */
  readonly collections: Branch & { readonly [Name in keyof Members]: Collection<Members[Name]> }
  /** One more array per custom filetype. */
  readonly [array: string]: Untyped
}

/** One visible line of a file tree. The root's children have depth 0. */
export interface Row {
  readonly record: FileNode
  readonly depth: number
}
