import type { ReactNode } from 'react'

export interface TabProps {
  label?: string
  value?: string
  children?: ReactNode
}

export default function TabItem({ children }: TabProps): ReactNode {
  return children
}
