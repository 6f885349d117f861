// What the generated declarations tell the compiler about a project's own files.

/** Filled in by the file that `contexter-store types` writes. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it exists to be augmented
export interface Register {}

/** One entry of `Register`, or `Fallback` where no types have been generated. */
export type Registered<Key extends string, Fallback> =
  Register extends Record<Key, infer Known> ? Known : Fallback

/** Whether `strictTypes` is on. */
export type IsStrict = Registered<'strict', false>

/** The first type with `strictTypes: 'exact'`, and otherwise the second. */
export type IfExact<Exact, Otherwise> = Registered<'exact', false> extends true ? Exact : Otherwise

/** Each known path with the type of its node. */
export type Nodes = Registered<'nodes', Record<never, never>>

/** A known path, offered for completion, or any other. */
export type AnyPath = (keyof Nodes & string) | (string & {})

/** The known paths that fit a type such as `/blog/${string}.md`. In a large folder, they are patterns themselves. */
export type Matching<Path extends string> =
  Extract<keyof Nodes, Path | `/${Path}`> | Extract<Path | `/${Path}`, keyof Nodes>

/** With `strictTypes`, a path that fits no file is a type error. */
export type KnownPath<Path extends string> = IsStrict extends false
  ? Path
  : [Matching<Path>] extends [never]
    ? keyof Nodes & string
    : Path

/** With `typedEdits`: each path that has a schema, with the type that the schema accepts. */
type Inputs = Registered<'inputs', Record<never, never>>

/** The first type with `typedEdits`, and otherwise the second. */
export type IfTypedEdits<Typed, Otherwise> = Registered<'typedEdits', false> extends true ? Typed : Otherwise

/** The type of `data` in a recipe: the caller's own, or what the file's schema accepts. */
export type InputAt<Path extends string, Data> = 0 extends 1 & Data
  ? Path extends keyof Inputs
    ? Inputs[Path]
    : `/${Path}` extends keyof Inputs
      ? Inputs[`/${Path}`]
      : Data
  : Data
