import type { FilePath } from '../../util/paths.js'

export const isHtmlPath = ({ ext }: FilePath): boolean => /^\.html?$/i.test(ext)

export const isMdxPath = (
  { ext }: Pick<FilePath, 'ext'>,
  extensions: readonly string[] = ['.mdx'],
): boolean => extensions.includes(ext.toLowerCase())
