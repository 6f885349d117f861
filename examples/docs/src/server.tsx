import { selectFiles } from 'contexter-store/browser'
import { renderToStaticMarkup, renderToString } from 'react-dom/server'
import { store } from 'virtual:contexter-store'
import { App } from './App'
import { titleFor } from './site'

/** Every page's file name and HTML. Static hosts answer `/guide` with `guide.html`. */
export function renderAll(template: string): [name: string, html: string][] {
  const pages = [...selectFiles(store.getState(), 'page'), { url: '/404', title: undefined }]
  return pages.map(({ url, title }) => {
    const opening = renderToStaticMarkup(<div id="root" data-url={url} />).replace('</div>', '')
    const html = template
      .replace(/<title>.*<\/title>/, () => renderToStaticMarkup(<title>{titleFor(title)}</title>))
      .replace('<div id="root">', () => opening + renderToString(<App url={url} />))
    // React leaves this mark in place of a page that throws.
    if (html.includes('<!--$!-->'))
      throw new Error(`Cannot render ${url}. Open it in development to see why.`)
    return [url === '/' ? 'index.html' : `${decodeURIComponent(url)}.html`, html]
  })
}
