import { defineSite } from 'contexter-store'

export default defineSite({ root: 'content', route: (_page, url) => `/posts${url}` })
