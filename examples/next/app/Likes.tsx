'use client'

import { useState, type ReactElement } from 'react'

export function Likes(): ReactElement {
  const [likes, setLikes] = useState(0)
  return <button onClick={() => setLikes(likes + 1)}>{`${likes} likes`}</button>
}
