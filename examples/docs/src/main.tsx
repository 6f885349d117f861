import { selectPage } from 'contexter-store/browser'
import { store } from 'virtual:contexter-store'
import { mount } from '../../shared/mount'
import { BASE } from '../../shared/urls'
import { App } from './App'

const path = `/${location.pathname.slice(BASE.length)}`
const urlOf = (wanted: string): string | undefined => selectPage(store.getState(), wanted)?.url
const url = urlOf(path) ?? (/^\/(?:index\.html)?$/.test(path) ? '/' : (urlOf('/404') ?? '/404'))

mount(<App url={url} />, url)
