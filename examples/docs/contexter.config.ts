import { defineSite } from 'contexter-store'

export default defineSite({
  root: 'content',
  search: true,
  // Every visitor downloads the index, so it has only what the sidebar needs.
  lazy: { fields: [] },
  pageSource: false,
  pages: {
    highlight: { light: 'github-light-default', dark: 'github-dark-default' },
    toc: { levels: [1, 2] },
  },
})
