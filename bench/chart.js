const ROW = 20
const LEFT = 150
const WIDEST = 380

const escape = (text) => text.replace(/[<&>]/g, (char) => `&#${char.charCodeAt(0)};`)

/** One group of bars per tree, each group on its own scale. */
export function drawChart(groups) {
  const parts = []
  let y = 8
  for (const { name, bars } of groups) {
    parts.push(
      `<text x="16" y="${(y += ROW)}" font-weight="700">${escape(name)}: time to read the tree</text>`,
    )
    const longest = Math.max(...bars.map(({ ms = 0 }) => ms))
    for (const { label, ms = 0, text, isOurs } of bars) {
      const width = Math.round((ms / longest) * WIDEST)
      parts.push(
        `<text x="${LEFT - 8}" y="${(y += ROW)}" text-anchor="end">${label}</text>`,
        `<rect x="${LEFT}" y="${y - 12}" width="${width}" height="15" rx="2" fill="${isOurs ? '#4649d6' : '#b4bac7'}"/>`,
        `<text x="${LEFT + width + 6}" y="${y}">${escape(text)}</text>`,
      )
    }
    y += 12
  }
  return `<svg xmlns="http://www.w3.org/2000/svg" width="740" height="${y + 8}" font-family="Inter, system-ui, sans-serif" font-size="12" fill="#1b1f29">
<rect width="100%" height="100%" fill="#fff"/>
${parts.join('\n')}
</svg>
`
}
