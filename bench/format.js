export const PEERS = ['contexter', 'Metalsmith', 'Velite', 'Content Collections']
export const time = (ms) =>
  ms >= 1000 ? `${(ms / 1000).toFixed(2)} s` : `${ms.toFixed(ms < 1 ? 2 : ms < 20 ? 1 : 0)} ms`
export const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')

export function cell(side) {
  if (!side) return '–'
  if (side.failure) return `fails: ${side.failure}`
  return [time(side.ms), side.mb && `${side.mb.toFixed(0)} MB`, side.remark].filter(Boolean).join(', ')
}

export const kB = (bytes) => (bytes ? `${(bytes / 1000).toFixed(1)} kB` : '–')

export const QUERIES = { top: 'A filtered, sorted top 50', groups: 'A grouped count' }
export const slowest = (side) => side && Math.max(side.uiMs, side.textMs, side.titleMs)
