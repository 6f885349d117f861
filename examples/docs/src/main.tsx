import { selectPage } from 'contexter-store/browser'
import { mount } from '../../shared/mount'
import { BASE } from '../../shared/urls'
import { App } from './App'

const path = `/${location.pathname.slice(BASE.length)}`

mount(App, (state) => {
  const urlOf = (wanted: string): string | undefined => selectPage(state, wanted)?.url
  return urlOf(path) ?? (/^\/(?:index\.html)?$/.test(path) ? '/' : (urlOf('/404') ?? '/404'))
})
