/** Reads server-sent events from a response. Unlike `EventSource`, this also runs in Node, and can be timed out. */
export async function readEvents(
  response: Response,
  onChunk: () => void,
  onData: (data: string) => void,
): Promise<void> {
  const reader = response.body!.getReader()
  const decoder = new TextDecoder()
  let line = ''
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    onChunk()
    const [first, ...others] = decoder.decode(chunk.value, { stream: true }).split('\n')
    line += first
    for (const next of others) {
      if (line.startsWith('data:')) onData(line.slice(5))
      line = next
    }
  }
}
