const RETRY_MS = 2000

const WAITING = 'The server does not answer. This will show when the connection is back.'

/** Whether a request got no answer. Chrome, Firefox and Safari each have their own words for that. */
export function isUnanswered(thrown: unknown): boolean {
  // Above 501, it is a proxy that says so.
  if (thrown instanceof Response) return thrown.status > 501
  const { code, message, cause } = thrown as Error & { code?: string }
  if (cause && isUnanswered(cause)) return true
  return code === 'DISCONNECTED' || /(?:^|: )(?:Failed to fetch|Load failed|NetworkError .*)$/.test(message)
}

/** Reads something for an effect, and gives its clean-up. A request that gets no answer is sent again. */
export function keepAsking<T>(
  request: () => Promise<T>,
  onAnswer: (answer: T) => unknown,
  onFailure: (thrown: Error & { code?: string }) => unknown = () => {},
): () => void {
  let isCurrent = true
  function ask(): void {
    if (!isCurrent) return
    request().then(
      (answer) => isCurrent && onAnswer(answer),
      (thrown) => {
        if (!isCurrent) return
        if (!isUnanswered(thrown)) return onFailure(thrown)
        onFailure(Object.assign(new Error(WAITING), { code: 'DISCONNECTED' }))
        setTimeout(ask, RETRY_MS)
      },
    )
  }
  ask()
  return () => void (isCurrent = false)
}
