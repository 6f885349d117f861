/** A JSON Schema, or the path of a file with one. */
export type SchemaSource = string | boolean | Readonly<Record<string, unknown>>

import { parentOf, toRelative } from '../util/paths.js'

export const isUrl = (text: string): boolean => /^[a-z][a-z\d+.-]+:/i.test(text)

/** The schema of schemas, which a schema file names as its draft. */
export const isMetaSchema = (text: string): boolean => /^https?:\/\/json-schema\.org\//.test(text)

/** Where a path leads that a file has written. */
export const schemaPathOf = (written: string, file: string): string =>
  toRelative(written.startsWith('/') ? written : `${file === '/' ? '' : parentOf(file)}/${written}`)
