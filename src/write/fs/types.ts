/** Node's own, or one with its API. */
export type Fs = ReturnType<typeof process.getBuiltinModule<'fs'>>

export type Stats = InstanceType<Fs['Stats']>
