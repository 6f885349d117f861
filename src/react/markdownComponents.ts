import { createElement, Fragment, type ElementType, type ReactNode } from 'react'
import { valueAt } from '../util/values.js'
import { TO_ELEMENTS } from './elementsOf.js'
import { parseHtml, type HtmlElement } from './parseHtml.js'

/** The attributes whose names differ in React. */
const RENAMED: Record<string, string> = { class: 'className', for: 'htmlFor', checked: 'defaultChecked' }
const CAMEL_CASED =
  'allowFullScreen autoPlay cellPadding cellSpacing colSpan crossOrigin dateTime fetchPriority frameBorder playsInline referrerPolicy rowSpan srcDoc srcLang srcSet tabIndex viewBox preserveAspectRatio'
const FLAG =
  /^(?:allowfullscreen|autoplay|checked|controls|default|disabled|hidden|loop|muted|open|playsinline|reversed)$/
/** React would interpret these props itself. */
const RESERVED = /^(?:on|(?:key|ref|children|dangerouslysetinnerhtml)$)/
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: '\xa0' }
const OTHER_ENTITY = /&(?!(?:amp|lt|gt|quot|apos|nbsp);)[a-z]\w+;/i

const decode = (text: string): string =>
  text.replace(
    /&(?:#x([\da-fA-F]{1,5})|#(\d{1,6})|(amp|lt|gt|quot|apos|nbsp));/g,
    (_all, hex, decimal, name) =>
      name ? ENTITIES[name]! : String.fromCodePoint(hex ? parseInt(hex, 16) : Number(decimal)),
  )

const camelCase = (name: string): string =>
  name.startsWith('--') ? name : name.replace(/-([a-z])/g, (_all, letter: string) => letter.toUpperCase())

const toStyle = (text: string): object =>
  Object.fromEntries(
    Array.from(text.matchAll(/([\w-]+)\s*:((?:\([^)]*\)|[^;])+)/g), ([, name, value]) => [
      camelCase(name!),
      value!.trim(),
    ]),
  )

function toElement(node: HtmlElement | string, components: object): ReactNode {
  // The table of all entities would be ten times this code, so the browser reads the rare ones.
  if (typeof node === 'string')
    return OTHER_ENTITY.test(node)
      ? createElement('span', { dangerouslySetInnerHTML: { __html: node.replaceAll('<', '&lt;') } })
      : decode(node)
  const { name, attributes, children, raw } = node
  const props: Record<string, unknown> = {}
  if (raw && name === 'textarea') props.defaultValue = decode(raw)
  else if (raw) props.dangerouslySetInnerHTML = { __html: raw }
  for (const [written, text] of attributes) {
    const [key, value] = [written.toLowerCase(), decode(text)]
    const own = name === 'svg' && !/^(?:aria|data)-/.test(key) ? camelCase(written) : key
    if (!RESERVED.test(key))
      props[
        (valueAt(RENAMED, [key]) as string | undefined) ??
          CAMEL_CASED.split(' ').find((one) => one.toLowerCase() === key) ??
          own
      ] ??= key === 'style' ? toStyle(value) : FLAG.test(key) || value
  }
  const type = (valueAt(components, [name]) ?? name) as ElementType
  return createElement(type, props, ...children.map((child) => toElement(child, components)))
}

const toElements = (html: string, components: object): ReactNode =>
  createElement(Fragment, null, ...parseHtml(html).map((node) => toElement(node, components)))

/**
 * Makes `<Content components>` apply to Markdown and HTML pages, and not only to MDX.
 * @example <Content path={path} components={markdownComponents({ a: Link, img: Picture })} />
 */
export const markdownComponents = <Components extends object>(components: Components): Components => ({
  ...components,
  [TO_ELEMENTS]: toElements,
})
