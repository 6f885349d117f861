import { selectPage } from 'contexter-store/browser'
import { store } from 'virtual:contexter-store'
import { mount } from '../../shared/mount'
import { BASE } from '../../shared/urls'
import { App } from './App'
import { selectTagAt, tagUrl } from './routes'

const path = `/${location.pathname.slice(BASE.length)}`.replace(/\/?(?:index\.html)?$/, '/')
const page = selectPage(store.getState(), location.pathname)
const tag = selectTagAt(store.getState(), path)
const url = page?.url?.slice(BASE.length - 1) ?? (tag ? tagUrl(tag) : path === '/' ? path : '/404')

mount(<App url={url} />, url)
