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
    : FileNode | Branch

/** The type of `data` in each known collection. */
type Members = Registered<'collections', Record<never, never>>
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
