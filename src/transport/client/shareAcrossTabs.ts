import type { Follow } from './link.js'

const PING_MS = 1000
const MISSED_PINGS = 2

/** A message between tabs. A stream is identified by the time of its first message. */
type Note = readonly [stream: number, kind: 'first' | 'data' | 'end' | 'ping' | 'pong', data?: string]

/**
 * Over HTTP/1.1 a browser has six connections to a host, so its tabs share one stream. A new tab needs a snapshot
 * anyway: it opens a stream and passes it on, and the others drop theirs. This needs no lock, which only secure
 * pages could take.
 */
export const shareAcrossTabs =
  (name: string, follow: Follow): Follow =>
  (signal, onData, refreshes, since) => {
    const channel = new BroadcastChannel(name)
    const post = (...note: Note): void => channel.postMessage(note)
    /** This tab's own stream, while it has one. */
    let own: AbortController | undefined
    let followed = 0
    let missedPings = 0
    let fail: (thrown: unknown) => void

    function lead(): void {
      const stream = (own = new AbortController())
      followed = 0
      const pass = (data: string): void => {
        const kind = followed ? 'data' : 'first'
        post((followed ||= Date.now() + Math.random()), kind, data)
        onData(data)
        refreshes = false
      }
      follow(stream.signal, pass, refreshes, since).catch((thrown: unknown) => stream === own && fail(thrown))
    }

    channel.onmessage = ({ data: [stream, kind, data] }: MessageEvent<Note>) => {
      if (kind === 'first' && stream > followed && !refreshes) {
        own?.abort()
        own = undefined
        followed = stream
      }
      if (stream !== followed) return
      if (own) return kind === 'ping' && post(stream, 'pong')
      if (kind !== 'ping') missedPings = 0
      try {
        if (kind === 'end') lead()
        else if (data) onData(data)
      } catch (thrown) {
        fail(thrown)
      }
    }
    // A tab that crashes or is frozen sends no last message.
    const timer = setInterval(
      () => own ?? (missedPings++ < MISSED_PINGS ? post(followed, 'ping') : lead()),
      PING_MS,
    )
    const leave = (): void => own && post(followed, 'end')
    addEventListener('pagehide', leave)

    return new Promise<never>((_resolve, reject) => {
      fail = reject
      signal.addEventListener('abort', reject)
      lead()
    }).finally(() => {
      leave()
      own?.abort()
      clearInterval(timer)
      removeEventListener('pagehide', leave)
      channel.close()
    })
  }
