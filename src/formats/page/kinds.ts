import type { FilePath } from '../../store/types.js'

export const isHtmlPath = ({ ext }: FilePath): boolean => /^\.html?$/i.test(ext)

export const isMdxPath = ({ ext }: FilePath): boolean => ext.toLowerCase() === '.mdx'
