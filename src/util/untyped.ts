/** A value read from a file. Like the result of `JSON.parse`, it needs no cast. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the one deliberate `any`, see above
export type Untyped = any
