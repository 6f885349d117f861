import { createElement, type ReactElement } from 'react'
import type { FileRecord } from '../store/types.js'

const SHEET =
  'M4 1.75h5l3.5 3.5V13a1.25 1.25 0 0 1-1.25 1.25h-6.5A1.25 1.25 0 0 1 3.5 13V2.25a.5.5 0 0 1 .5-.5Z'
const SHAPES: Record<string, string> = {
  chevron: 'm6 4 4 4-4 4',
  directory:
    'M1.75 4A1.25 1.25 0 0 1 3 2.75h3l1.5 2H13A1.25 1.25 0 0 1 14.25 6v6A1.25 1.25 0 0 1 13 13.25H3A1.25 1.25 0 0 1 1.75 12Z',
  datafile: 'M6 2.5C3 2.5 5.5 8 2.5 8 5.5 8 3 13.5 6 13.5m4-11c3 0 .5 5.5 3.5 5.5-3 0-.5 5.5-3.5 5.5',
  table: 'M2.25 3h11.5v10H2.25Zm0 3.3h11.5M2.25 9.7h11.5M6.5 3v10',
  page: `${SHEET}M6 8h4M6 11h4`,
  image: 'M2.25 3h11.5v10H2.25Zm0 8.5L6 7.5l3 3 1.75-1.75 3 3M10.5 5.75h.1',
  stylesheet: 'M6.5 2.5 5 13.5m6-11-1.5 11M3 6h10.5M2.5 10H13',
}

export const icon = (name: string): ReactElement =>
  createElement(
    'svg',
    { className: 'contexter-icon', 'data-icon': name, viewBox: '0 0 16 16', 'aria-hidden': true },
    createElement('path', { d: Object.hasOwn(SHAPES, name) ? SHAPES[name] : SHEET }),
  )

/** The icon that `FileTree` shows for a file or a folder. */
export const FileIcon = ({ record }: { record: Pick<FileRecord, 'type' | 'path'> }): ReactElement =>
  icon(record.type === 'datafile' && /^\.[ct]sv$/i.test(record.path.ext) ? 'table' : record.type)
