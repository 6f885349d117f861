import { onTestFinished, vi } from 'vitest'

export function opened(emitter) {
  onTestFinished(() => emitter.close())
  return emitter
}

export function warnings() {
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
  onTestFinished(() => spy.mockRestore())
  return () => spy.mock.calls.map(([warning]) => warning.message)
}
