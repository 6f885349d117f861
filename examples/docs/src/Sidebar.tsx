import type { NavItem } from 'contexter-store/browser'
import { useNav } from 'contexter-store/react'
import type { ReactElement } from 'react'
import { href } from './site'

/** A folder shows its pages while one of them is open. */
function Items({ items, url }: { items: readonly NavItem[]; url: string }): ReactElement {
  return (
    <ul>
      {items.map((item) => (
        <li key={item.path}>
          <a href={item.url && href(item.url)} aria-current={item.url === url ? 'page' : undefined}>
            {item.title}
          </a>
          {item.children.length > 0 && (!item.url || `${url}/`.startsWith(`${item.url}/`)) && (
            <Items items={item.children} url={url} />
          )}
        </li>
      ))}
    </ul>
  )
}

export function Sidebar({ url }: { url: string }): ReactElement {
  const home: NavItem = { title: 'Introduction', url: '/', path: '/', children: [] }
  return (
    <nav id="sidebar" popover="auto" aria-label="Pages">
      <Items items={[home, ...useNav()]} url={url} />
    </nav>
  )
}
