import { selectPage } from 'contexter-store/browser'
import { mount } from '../../shared/mount'
import { BASE } from '../../shared/urls'
import { App } from './App'
import { selectTagAt, tagUrl } from './routes'

const path = `/${location.pathname.slice(BASE.length)}`.replace(/\/?(?:index\.html)?$/, '/')

mount(App, (state) => {
  const page = selectPage(state, location.pathname)
  const tag = selectTagAt(state, path)
  return page?.url?.slice(BASE.length - 1) ?? (tag ? tagUrl(tag) : path === '/' ? path : '/404')
})
