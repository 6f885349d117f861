import { malformed, readQuery, sortKeysOf, toQueryJson } from '../../query/check.js'
import { selectQuery } from '../../query/selectQuery.js'
import { tagOf, type FileQuery, type QueryResult, type ServerAnswer } from '../../query/types.js'
import { toError } from '../../util/values.js'
import { BadRequest, JSON_TYPE, readJson, toResponse, type Endpoint } from './http.js'
import type { PublicView } from './publicView.js'

const MOST_BYTES = 16_384
const MOST_RESULTS = 10_000
const MOST_GLOBS = 32
const MOST_SORT_KEYS = 8

/** A glob becomes a regular expression, and each wildcard or choice multiplies the time that a failing match takes. */
const isCostly = (glob: string): boolean =>
  /[!*+]\(/.test(glob) || glob.split(/\*+/).length > 5 || glob.split(/(?<!\\)[{(]/).length > 4

function checkLimits(query: FileQuery): void {
  const globs = [query.from ?? []].flat()
  if (globs.length > MOST_GLOBS || globs.some(isCostly))
    throw malformed(
      'from',
      `may have ${MOST_GLOBS} globs on a server, each with 4 stars, 3 groups and no repeated group`,
    )
  if (sortKeysOf(query).length > MOST_SORT_KEYS)
    throw malformed('sortBy', `may have ${MOST_SORT_KEYS} keys on a server`)
}

/** Answers a lazy mirror's query from the records that it may see. The server keeps no state for each client. */
export const queryRoute = (publicView: PublicView): Endpoint => ({
  methods: ['POST'],
  async respond(request) {
    const query: unknown = await readJson(request, MOST_BYTES)
    await publicView.ready
    const state = publicView.state()
    let result: QueryResult
    try {
      checkLimits(readQuery(toQueryJson(query)))
      result = selectQuery(state, query as FileQuery)
    } catch (thrown) {
      throw new BadRequest(400, toError(thrown).message)
    }
    for (const part of ['files', 'groups', 'keys'] as const) {
      const count = result[part]?.length ?? 0
      if (count <= MOST_RESULTS) continue
      const advice = part === 'files' ? 'Give the query a limit' : 'Narrow the query'
      throw new BadRequest(
        400,
        `The answer has ${count} ${part}, and a server sends at most ${MOST_RESULTS}. ${advice}.`,
      )
    }
    const answer: ServerAnswer = {
      ...result,
      files: result.files.map((file) => [file.path.relative, tagOf(file)]),
    }
    return toResponse(200, JSON.stringify(answer), JSON_TYPE)
  },
})
