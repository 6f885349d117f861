import { CHANGES, type Call } from '../../editing/calls.js'
import { checkCall } from '../../editing/checkCall.js'
import { toWritable } from '../../editing/toWritable.js'
import type { FileChange } from '../../editing/types.js'
import type { Writable } from '../../editing/writable.js'
import { writeError } from '../../editing/writeError.js'
import { pathIn, type State } from '../../store/state.js'
import type { FileError } from '../../store/types.js'
import { glob } from '../../util/glob.js'
import { isInGit } from '../../util/paths.js'
import { toMatcher } from '../../util/pattern.js'
import type { Untyped } from '../../util/untyped.js'
import { isPlain, toError } from '../../util/values.js'
import { MAX_CALL_BYTES, SERVER_HEADER, toCallJson, WRONG_CALL } from '../wire.js'
import type { EventStreams } from './eventStreams.js'
import { BadRequest, JSON_TYPE, readJson, toResponse, type Endpoint, type RouteRequest } from './http.js'
import type { PublicView } from './publicView.js'

const REMEMBERED = 1000
const READS = ['read', 'values']
const TYPES = [...READS, ...CHANGES, 'commit', 'git', 'draft', 'schema', 'begin', 'rollback']
const STATUS: Record<string, number> = { FORBIDDEN: 403, ENOENT: 404, CONFLICT: 409, EEXIST: 409 }

/** A form cannot send JSON's type, and a script on another site cannot hide where it is from. */
function isFromOwnPage({ header }: RouteRequest): boolean {
  const origin = header('origin')
  const hosts = [header('host'), header('x-forwarded-host')?.split(',')[0]]
  // A proxy may have replaced the host, but only the browser sets Sec-Fetch-Site.
  const isOwn =
    origin === undefined ||
    (URL.canParse(origin) &&
      (hosts.includes(new URL(origin).host) || header('sec-fetch-site') === 'same-origin'))
  return (
    isOwn &&
    /^application\/json\s*(?:;|$)/i.test(header('content-type') ?? '') &&
    header('sec-fetch-site') !== 'cross-site'
  )
}

const isListOf = (value: unknown, test: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.every(test)
const isKeys = (value: unknown): boolean =>
  isListOf(value, (key) => typeof key === 'string' || Number.isInteger(key))
const isTrace = (trace: Untyped): boolean =>
  isListOf(trace?.reads, isKeys) &&
  isListOf(trace.placed ?? [], isKeys) &&
  isListOf(trace.listed, isKeys) &&
  isListOf(trace.origins, (pair) => isListOf(pair, isKeys) && (pair as unknown[]).length === 2)

/** `given` is the call as its author made it, with the type of its recipe. */
function checkGiven(given: unknown): void {
  try {
    if (isPlain(given)) checkCall({ ...given, recipe: given.recipe === 'function' && (() => {}) } as Untyped)
  } catch (thrown) {
    throw Object.assign(toError(thrown), { code: WRONG_CALL })
  }
}

/** As `toCallJson` would, whose way suits a browser, but takes many times a large file's memory. */
const withEncodedBytes = (result: { bytes?: Uint8Array }): object =>
  result.bytes ? { ...result, bytes: { '\0bytes': Buffer.from(result.bytes).toString('base64') } } : result

/** Takes only the known fields of a request, with its paths as the store spells them. */
function toCall(body: Untyped, state: State): Call {
  const { type, path, to, content, file, trace, replaces, overwrite, transaction } = body ?? {}
  const isValid =
    TYPES.includes(type) &&
    [path, type === 'move' ? to : '', replaces ?? '', transaction ?? ''].every(
      (one) => typeof one === 'string',
    ) &&
    (type !== 'edit' || (isPlain(file) && replaces && (trace === undefined || isTrace(trace)))) &&
    (type !== 'write' || typeof content === 'string' || content instanceof Uint8Array || isPlain(content))
  if (!isValid) throw new BadRequest(400, 'This is not a valid call.')
  if (type === 'git')
    return {
      type,
      path: pathIn(state, path),
      action: body.action,
      paths: body.paths,
      message: body.message,
      author: body.author,
    }
  return {
    type,
    path: pathIn(state, path),
    to: type === 'move' ? pathIn(state, to) : '',
    content,
    ...(type === 'edit' && { edited: { file: toWritable(file, path), trace, warnings: [] } }),
    replaces,
    transaction,
    overwrite: overwrite === true,
    ...(type === 'move' && { updateLinks: body.updateLinks === true }),
    ...(type === 'write' && { mode: body.mode }),
    ...(type === 'commit' && {
      dryRun: body.dryRun === true,
      undo: ['required', 'wanted'].find((need) => need === body.undo),
    }),
  } as Call
}

/** Reads and changes files for mirrors. The response has the mark after which a stream includes the change. */
export function callRoute(
  publicView: PublicView,
  streams: EventStreams,
  {
    writable,
    diffs,
    authorize,
  }: {
    writable?: boolean | Writable
    diffs?: boolean
    authorize?(request: never, change: FileChange): unknown
  },
): Endpoint {
  /** A browser may send a request again by itself when a connection drops. That must not be a second change. */
  const resultsById = new Map<string, Promise<object>>()

  const { files, git } = typeof writable === 'object' ? writable : ({} as Writable)
  const matches = files && toMatcher(files, glob)
  const opens = (relative: string): boolean => Boolean(matches && matches(relative)) && !isInGit(relative)

  async function perform(call: Call, request: RouteRequest): Promise<object> {
    const { type, path } = call
    if (call.type === 'git') {
      const needs =
        call.action === 'diff'
          ? !diffs && '"diffs", or --git'
          : !git && '"writable: { git: true }", or --commit'
      if (needs) throw writeError('FORBIDDEN', path, `the server needs the option ${needs}.`)
    } else if (!writable && !READS.includes(type))
      throw writeError(
        'FORBIDDEN',
        path,
        'the server is read-only. It needs the option "writable", or --edit.',
      )
    return publicView.call(call, {
      opens,
      async authorize(change) {
        if (authorize && !(await authorize(request.native as never, change)))
          throw writeError('FORBIDDEN', change.path, 'the server does not allow you to make this change.')
      },
    })
  }

  /** Stages calls of one transaction in order. Each has its own result or failure. */
  async function performMany({ content, transaction }: Untyped, request: RouteRequest): Promise<object[]> {
    if (
      typeof transaction !== 'string' ||
      !isListOf(content, (one) => [...CHANGES, 'draft'].includes((one as Call)?.type))
    )
      throw new BadRequest(400, 'This is not a valid call.')
    const outcomes: object[] = []
    for (const one of content) {
      const call = toCall({ ...one, transaction }, publicView.state())
      outcomes.push(await perform(call, request).then((result) => ({ result }), describe))
    }
    return outcomes
  }

  const describe = (thrown: unknown): FileError => ({
    code:
      thrown instanceof BadRequest
        ? thrown.status === 413
          ? 'EFBIG'
          : 'FORBIDDEN'
        : ((thrown as FileError).code ?? 'UNWRITABLE'),
    message: publicView.scrub(toError(thrown).message),
  })

  return {
    methods: ['POST'],
    async respond(request) {
      try {
        if (!isFromOwnPage(request))
          throw new BadRequest(403, 'A call must be JSON, from a page of this server.')
        const body = await readJson(request, MAX_CALL_BYTES)
        await publicView.ready
        if (body?.type === 'many')
          return toResponse(200, toCallJson({ result: await performMany(body, request) }), JSON_TYPE)
        checkGiven(body?.given)
        const call = toCall(body, publicView.state())
        const isChange =
          call.type === 'git' ? call.action !== 'diff' : call.type === 'commit' || CHANGES.includes(call.type)
        const isStaged = call.transaction && call.type !== 'commit'
        const id = isChange && typeof body.id === 'string' ? body.id.slice(0, 64) : undefined
        const result = (id && resultsById.get(id)) || perform(call, request)
        if (id) resultsById.set(id, result)
        if (resultsById.size > REMEMBERED) resultsById.delete(resultsById.keys().next().value!)
        return toResponse(
          200,
          toCallJson({
            result: withEncodedBytes(await result),
            ...(isChange && !isStaged && { mark: streams.mark(), server: streams.id }),
          }),
          JSON_TYPE,
        )
      } catch (thrown) {
        const failure = describe(thrown)
        return toResponse(
          thrown instanceof BadRequest ? thrown.status : (STATUS[failure.code] ?? 422),
          JSON.stringify(failure),
          {
            ...JSON_TYPE,
            [SERVER_HEADER]: streams.id,
          },
        )
      }
    },
  }
}
