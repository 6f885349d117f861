import { selectPage, type NavItem } from 'contexter-store/browser'
import { useNav, useNavPosition, useSelector } from 'contexter-store/react'
import { useEffect, useRef, type ReactElement } from 'react'
import { href } from '../../shared/urls'

/** A folder without a page of its own leads to its first one. */
export const hrefOf = (item: NavItem): string => (item.url ? href(item.url) : hrefOf(item.children[0]!))

interface Props {
  items: readonly NavItem[]
  url: string
  ancestors: readonly NavItem[]
}

/** A folder shows its pages while one of them is open, so a page's size does not grow with the site. */
function Items({ items, url, ancestors }: Props): ReactElement {
  return (
    <ul>
      {items.map((item) => (
        <li key={item.path}>
          <a
            href={hrefOf(item)}
            className={item.children.length > 0 ? 'folder' : undefined}
            aria-current={item.url === url ? 'page' : undefined}
          >
            {item.title}
          </a>
          {item.children.length > 0 &&
            (item.url === url || ancestors.some(({ path }) => path === item.path)) && (
              <Items items={item.children} url={url} ancestors={ancestors} />
            )}
        </li>
      ))}
    </ul>
  )
}

export function Sidebar({ url }: { url: string }): ReactElement {
  const nav = useRef<HTMLElement>(null)
  const items = useNav()
  const { ancestors } = useNavPosition(useSelector((state) => selectPage(state, url)?.path.relative) ?? '/')
  const home = items.some((item) => item.url === '/')
    ? []
    : [{ title: 'Home', url: '/', path: '/', children: [] }]

  function showCurrent(): void {
    const top = nav.current!.querySelector<HTMLElement>('[aria-current]')?.offsetTop ?? 0
    if (top > nav.current!.clientHeight * 0.8) nav.current!.scrollTop = top - nav.current!.clientHeight / 2
  }
  useEffect(showCurrent, [])

  return (
    <nav ref={nav} id="sidebar" popover="auto" aria-label="Pages" onToggle={showCurrent}>
      <Items items={[...home, ...items]} url={url} ancestors={ancestors} />
    </nav>
  )
}
