import { useState, type ReactElement } from 'react'

export function Pot({ grams }: { grams: number }): ReactElement {
  const [cups, setCups] = useState(2)
  return (
    <p className="pot">
      <button onClick={() => setCups(cups + 1)}>One more cup</button>
      <output>{`${cups} cups: ${cups * grams} g`}</output>
    </p>
  )
}
