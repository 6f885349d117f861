import { withContexter } from 'contexter-store/next'

export default withContexter({})
