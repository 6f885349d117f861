// What MDX pages can use without an import. Add your own.
import type { ReactElement, ReactNode } from 'react'
import { href } from '../../shared/urls'

export { Fragment } from 'react'
export { default as TabItem } from './TabItem'
export { default as Tabs } from './Tabs'

interface Props {
  title?: string
  children?: ReactNode
}

const withBase = (url: string): string => (/^\/(?!\/)/.test(url) ? href(url) : url)

export const Aside = ({ type = 'note', title, children }: Props & { type?: string }): ReactElement => (
  <div className={`markdown-alert markdown-alert-${type}`}>
    <p className="markdown-alert-title">{title ?? type.replace(/./, (first) => first.toUpperCase())}</p>
    {children}
  </div>
)

export const Card = ({ title, children }: Props): ReactElement => (
  <div className="card">
    <strong>{title}</strong>
    {children}
  </div>
)

export const LinkCard = (props: { title: string; href: string; description?: string }): ReactElement => (
  <a className="card" href={withBase(props.href)}>
    <strong>{props.title}</strong>
    {props.description}
  </a>
)

export const LinkButton = (props: Props & { href: string }): ReactElement => (
  <a className="button" href={withBase(props.href)}>
    {props.children}
  </a>
)

export const CardGrid = ({ children }: Props): ReactElement => <div className="cards">{children}</div>
export const Steps = ({ children }: Props): ReactElement => <div className="steps">{children}</div>
export const FileTree = ({ children }: Props): ReactElement => <div className="file-tree">{children}</div>
export const Badge = ({ text }: { text: string }): ReactElement => <span className="badge">{text}</span>

export const Code = ({ code }: { code: string }): ReactElement => (
  <pre>
    <code>{code}</code>
  </pre>
)
