function isJson(value: unknown, depth: number): boolean {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return true
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0)
  if (typeof value !== 'object' || depth === 0) return false
  if (Array.isArray(value)) {
    for (const item of value) if (!isJson(item, depth - 1)) return false
    return true
  }
  if (Object.getPrototypeOf(value) !== Object.prototype) return false
  for (const key in value) if (!isJson((value as Record<string, unknown>)[key], depth - 1)) return false
  return true
}

/** The value as JSON, which is the quickest way between threads and runs; undefined if it would come back changed. */
export const exactJson = (value: unknown): string | undefined =>
  isJson(value, 200) ? JSON.stringify(value) : undefined
