import { EventEmitter } from 'node:events'
import fs from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import path from 'node:path'
import { onTestFinished } from 'vitest'

/** Puts a function in the place of `fs.watch` until the test ends. It gets the one before it first. */
export function replaceWatch(replacement) {
  const before = fs.watch
  fs.watch = (...args) => replacement(before, ...args)
  syncBuiltinESMExports()
  onTestFinished(() => {
    fs.watch = before
    syncBuiltinESMExports()
  })
}

/** Lists the watches that are opened from now on. */
export function spyOnWatches() {
  const watches = []
  replaceWatch((watch, path, options, listener) => {
    const watcher = watch(path, options, listener)
    watches.push({ path, recursive: options.recursive, watcher })
    return watcher
  })
  return watches
}

/**
 * A recursive watch as macOS and Windows give it, made of inotify's real events: paths below the top, no symlinks
 * followed. Node's own stand-in for Linux follows links, and misses files that come and go quickly.
 */
function watchRecursively(watch, top, listener) {
  const handles = new Map()
  function renew(below) {
    for (const [path, handle] of handles) {
      if (below !== '' && !`${path}/`.startsWith(`${below}/`)) continue
      handles.delete(path)
      // Events that it has queued still come.
      setImmediate(() => handle.close())
    }
    try {
      if (!fs.lstatSync(path.join(top, below)).isDirectory()) return
      const onEvent = (event, name) => {
        if (event === 'rename' && handles.size > 0) renew(path.join(below, name))
        listener(event, path.join(below, name))
      }
      handles.set(below, watch(path.join(top, below), {}, onEvent))
      for (const name of fs.readdirSync(path.join(top, below))) renew(path.join(below, name))
    } catch (error) {
      if (below === '' || !error.code) throw error
    }
  }
  renew('')
  const close = () => [handles.forEach((handle) => handle.close()), handles.clear()]
  return Object.assign(new EventEmitter(), { close, ref() {}, unref() {} })
}

/** Until the test ends, new stores take the way of macOS. */
export function actAsMacos() {
  const { platform } = process
  Object.defineProperty(process, 'platform', { value: 'darwin' })
  onTestFinished(() => void Object.defineProperty(process, 'platform', { value: platform }))
  if (platform !== 'linux') return
  replaceWatch((watch, path, options, listener) =>
    options.recursive ? watchRecursively(watch, path, listener) : watch(path, options, listener),
  )
}
