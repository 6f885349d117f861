import path from 'node:path'

/** How a module in a folder imports a file. */
export function specifierFrom(folder: string, file: string): string {
  const relative = path.relative(folder, file).split(path.sep).join('/')
  return relative.startsWith('../') || path.isAbsolute(relative) ? relative : `./${relative}`
}
