import fs from 'node:fs'
import { load } from 'contexter-store'
import { createHandler } from 'contexter-store/server'
import { describe, expect, test } from 'vitest'
import { diskView } from '../ingest/diskView.js'
import { folder, many, write } from '../support/folders.js'
import { mirrorOf } from '../support/mirrors.js'
import { listen } from '../support/processes.js'

describe.each([false, true])('a mirror with lazy: %s', (lazy) => {
  /** `reconnect` breaks the stream, runs `meanwhile`, and gives the bytes that the mirror then needs. */
  async function open() {
    const dir = folder(many(2500, (i) => [`${i % 10}/${i}.json`, `${i}`]))
    const store = await load(dir)
    const handler = createHandler(store)
    let [bytes, isDown] = [0, false]
    const { url, server } = await listen((request, response) => {
      if (isDown) return response.destroy()
      const { write } = response
      response.write = (text) => ((bytes += text.length), write.call(response, text))
      handler(request, response)
    })
    const { mirror, node } = mirrorOf(url, { lazy })
    await mirror.ready
    async function reconnect(meanwhile) {
      isDown = true
      server.closeAllConnections()
      await expect.poll(() => mirror.getState().status).toBe('disconnected')
      await meanwhile?.()
      ;[bytes, isDown] = [0, false]
      await expect.poll(() => mirror.getState().status).toBe('ready')
      return bytes
    }
    return { dir, store, mirror, node, reconnect }
  }

  test('reconnects with under 10 kB when nothing has changed', async () => {
    const { store, reconnect } = await open()
    store.setUi('/0', { open: true })
    expect(await reconnect()).toBeLessThan(10_000)
    expect(await reconnect()).toBeLessThan(10_000)
  })

  test('gets only what has changed meanwhile', async () => {
    const { dir, store, mirror, reconnect } = await open()
    await mirror.preload('/')
    const bytes = await reconnect(() => {
      write(dir, { '1/1.json': '"new"', 'x.json': '1' })
      fs.rmSync(`${dir}/2/2.json`)
      return store.refresh()
    })
    await mirror.preload('/x.json')
    expect(bytes).toBeLessThan(10_000)
    expect(diskView(mirror.getState())).toEqual(diskView(store.getState()))
  })
})
