import { aBoolean, aString, checkOptions, type Rule } from '../../util/checkOptions.js'
import { isAboveRoot, toRelative } from '../../util/paths.js'
import { isPlain, valueAt } from '../../util/values.js'
import type { RemoteOptions } from './types.js'

export interface RemoteRequest {
  readonly url: URL
  readonly method?: string | undefined
  readonly headers?: Record<string, string> | undefined
  readonly body?: string | object | undefined
}

export interface RemoteFile extends RemoteRequest {
  readonly path: string
  readonly everyMs: number | undefined
  readonly paginate?: boolean | undefined
}

const rules = {
  url: aString,
  path: aString,
  params: ['an array of objects', (value) => Array.isArray(value) && value.every(isPlain)],
  method: aString,
  headers: [
    'an object of strings',
    (value) => isPlain(value) && Object.values(value).every((one) => typeof one === 'string'),
  ],
  body: ['a string or an object', (value) => typeof value === 'string' || typeof value === 'object'],
  everyMs: ['a number of milliseconds', (value) => typeof value === 'number' && value > 0 && value < 2 ** 31],
  paginate: aBoolean,
} satisfies Record<keyof RemoteOptions, Rule>

/** A `?` after the name makes it optional, unless it starts the query. */
const PARAM = /(\/?):([a-z_]\w*)(\?(?=[/?#&.]|$))?/gi

/** One request per object in each `params`. A message names the option, and never a URL, which may hold a secret. */
export function toRequests(remote: readonly RemoteOptions[]): RemoteFile[] {
  const all = remote.flatMap((options, i) => {
    const wrong = (cause: string): TypeError => new TypeError(`The option "remote.${i}" ${cause}.`)
    checkOptions(options, rules, `remote.${i}`)
    const { url, path, params, everyMs, ...rest } = options
    const [, origin, route = ''] = /^(https?:\/\/[^/?#]+)(.*)$/is.exec(url ?? '') ?? []
    if (!origin || !URL.canParse(origin) || !path) throw wrong('needs an http or https "url", and a "path"')

    return (params ?? [undefined]).map((values) => {
      const fill = (text: string, escape: (value: string) => string): string =>
        text.replace(PARAM, (written, slash: string, name: string, isOptional: string | undefined) => {
          const value = valueAt(values, [name])
          // Such as `is:open` in a query.
          if (
            !values ||
            (value === undefined && !slash && !isOptional && !params!.some((one) => name in one))
          )
            return written
          if (value === undefined && !isOptional) throw wrong(`has params without "${name}"`)
          if (/(?:^|[/\\])\.\.?(?:[/\\]|$)/.test(String(value)))
            throw wrong(`has a "${name}" that would leave its folder`)
          return value === undefined ? '' : slash + escape(String(value))
        })
      const relative = toRelative(fill(path, String))
      if (relative === '/' || isAboveRoot(relative)) throw wrong('has a "path" that is not inside the root')
      return { ...rest, everyMs, path: relative, url: new URL(origin + fill(route, encodeURIComponent)) }
    })
  })
  const paths = new Set<string>()
  const twice = all.find(({ path }) => paths.has(path) || !paths.add(path))
  if (twice)
    throw new TypeError(`The option "remote" has two requests for ${twice.path}. Put a param in its "path".`)
  return all
}
