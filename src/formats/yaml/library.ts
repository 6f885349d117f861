import type { Type } from 'js-yaml'
import { lazy } from '../../util/eventually.js'

export type Yaml = typeof import('js-yaml') & { types: Record<string, Type> }

export const jsYaml = lazy(async () => (await import('js-yaml')).default as Yaml)
