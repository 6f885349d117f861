import { defineSite } from 'contexter-store'

export default defineSite({
  root: '../../docs',
  search: true,
  lazy: { fields: [] },
  pages: { highlight: { light: 'github-light-default', dark: 'github-dark-default' }, toc: { levels: [2] } },
})
