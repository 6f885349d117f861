const SLASH = 47
const isDigit = (code: number): boolean => code >= 48 && code <= 57

function lowerCase(code: number): number {
  if (code < 128) return code >= 65 && code <= 90 ? code + 32 : code
  return String.fromCharCode(code).toLowerCase().charCodeAt(0)
}

/**
 * Orders paths folder by folder, 2 before 10, with letter case only breaking ties.
 * `Intl.Collator` would depend on the machine's ICU data.
 */
export function naturalOrder(a: string, b: string): number {
  if (a === b) return 0
  let differ = 0
  let start = 0
  while (a.charCodeAt(differ) === b.charCodeAt(differ)) {
    if (a.charCodeAt(differ++) === SLASH) start = differ
  }
  const endA = segmentEnd(a, differ)
  const endB = segmentEnd(b, differ)
  if (endA === differ && endB === differ) return a.length - b.length
  return compareSegments(a, b, start, endA, endB) || (a.slice(start, endA) < b.slice(start, endB) ? -1 : 1)
}

function segmentEnd(path: string, from: number): number {
  const slash = path.indexOf('/', from)
  return slash < 0 ? path.length : slash
}

function compareSegments(a: string, b: string, start: number, endA: number, endB: number): number {
  let i = start
  let j = start
  while (i < endA && j < endB) {
    if (!isDigit(a.charCodeAt(i)) || !isDigit(b.charCodeAt(j))) {
      const order = lowerCase(a.charCodeAt(i++)) - lowerCase(b.charCodeAt(j++))
      if (order) return order
      continue
    }
    // Numbers of any length: the one with more digits is larger, else the first differing digit decides.
    while (a[i] === '0') i++
    while (b[j] === '0') j++
    let order = 0
    for (; isDigit(a.charCodeAt(i)) && isDigit(b.charCodeAt(j)); i++, j++) {
      order ||= a.charCodeAt(i) - b.charCodeAt(j)
    }
    if (isDigit(a.charCodeAt(i))) return 1
    if (isDigit(b.charCodeAt(j))) return -1
    if (order) return order
  }
  return endA - i - (endB - j)
}
