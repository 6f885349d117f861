import type { FileRecord } from 'contexter-store/browser'

interface Rights {
  edit?: boolean
  commit?: boolean
  diffs?: boolean
  /** As regular expressions: the paths that `--files` opens, and the config files, which are closed without it. */
  files?: string[]
  closed?: string
}

const served = document.documentElement.dataset.serve

/** `serve` marks its page. Without that, this is a static page, which opens a folder by itself. */
export const IS_SERVED = served !== undefined || import.meta.env.DEV

/** What the person at the screen may do. This only decides what is offered: a server refuses by itself. */
export const rights: Rights = served ? JSON.parse(served) : { edit: true, files: IS_SERVED ? [] : [''] }

export function mayChange({ kind, type, error, path: { relative } }: FileRecord): boolean {
  if (!rights.edit || relative === '/') return false
  if (kind === 'directory' || rights.files?.some((source) => new RegExp(source).test(relative.slice(1))))
    return true
  return (
    (type !== 'unknown' || Boolean(error)) &&
    !(rights.closed && new RegExp(rights.closed, 'i').test(relative))
  )
}
