import { Children, isValidElement, useId, type ReactElement, type ReactNode } from 'react'
import type { TabProps } from './TabItem'

/** Radio buttons choose the tab, so it works without JavaScript. `values` is a way of Docusaurus to give the labels. */
export default function Tabs({
  children,
  values,
}: {
  children: ReactNode
  values?: TabProps[]
}): ReactElement {
  const name = useId()
  const tabs = Children.toArray(children).flatMap((child) => (isValidElement<TabProps>(child) ? child : []))
  return (
    <div className="tabs">
      {tabs.flatMap(({ props: { label, value, children } }, i) => [
        <label key={`label ${i}`}>
          <input type="radio" name={name} defaultChecked={i === 0} />
          {label ?? values?.find((one) => one.value === value)?.label ?? value}
        </label>,
        <div key={i}>{children}</div>,
      ])}
    </div>
  )
}
