import type { ReactElement } from 'react'

const SHAPES = {
  chevron: 'm6 4 4 4-4 4',
  plus: 'M8 3v10M3 8h10',
  cross: 'm4.5 4.5 7 7m0-7-7 7',
  undo: 'M5.5 3 2.5 6l3 3M3 6h6.5a3.5 3.5 0 0 1 0 7H7',
  redo: 'm10.5 3 3 3-3 3M13 6H6.5a3.5 3.5 0 0 0 0 7H9',
  search: 'M11.5 7a4.5 4.5 0 1 1-9 0 4.5 4.5 0 0 1 9 0Zm-1.2 3.3L14 14',
}

export const Icon = ({ name }: { name: keyof typeof SHAPES }): ReactElement => (
  <svg className={`icon ${name}`} viewBox="0 0 16 16" aria-hidden>
    <path d={SHAPES[name]} />
  </svg>
)
