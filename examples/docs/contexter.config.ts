import { defineSite } from 'contexter-store'

export default defineSite({
  root: '../../docs',
  search: true,
  lazy: { fields: [] },
  pages: { highlight: true, toc: { levels: [2] } },
})
