import { NO_SEARCH } from '../../store/search.js'
import { toError } from '../../store/values.js'
import { answer, JSON_TYPE, queryOf, type Route } from './http.js'
import type { Outgoing } from './publicView.js'

export const searchRoute = ({ search, scrub }: Outgoing): Route => ({
  methods: ['GET'],
  async respond(ask) {
    if (!search) return answer(404, NO_SEARCH)
    try {
      const [query, options] = JSON.parse(queryOf(ask).get('args')!)
      return answer(200, JSON.stringify(await search(query, options)), JSON_TYPE)
    } catch (thrown) {
      return answer(400, scrub(toError(thrown).message))
    }
  },
})
