import { selectNode } from 'contexter-store'
import { connect } from 'contexter-store/browser'
import { onTestFinished } from 'vitest'

export const SITE = { 'sub/a.yml': 'n: 1', 'sub/b.json': '[2]', 'p.md': '# Hi' }

export function mirrorOf(url, options) {
  const mirror = connect(url, options)
  onTestFinished(() => mirror.close())
  return { mirror, node: (path) => selectNode(mirror.getState(), path) }
}
