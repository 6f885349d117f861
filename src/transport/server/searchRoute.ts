import { NO_SEARCH } from '../../search/types.js'
import { toError } from '../../util/values.js'
import { toResponse, JSON_TYPE, queryOf, type Endpoint } from './http.js'
import type { PublicView } from './publicView.js'

export const searchRoute = ({ search, scrub }: PublicView): Endpoint => ({
  methods: ['GET'],
  async respond(request) {
    if (!search) return toResponse(404, NO_SEARCH)
    try {
      const [query, options] = JSON.parse(queryOf(request).get('args')!)
      return toResponse(200, JSON.stringify(await search(query, options)), JSON_TYPE)
    } catch (thrown) {
      return toResponse(400, scrub(toError(thrown).message))
    }
  },
})
