import fs from 'node:fs'
import { expect, onTestFinished, test } from 'vitest'
import { watch } from '../../src/entries/index.ts'
import { Walk } from '../../src/ingest/compare/walk.ts'
import { actAsMacos } from '../support/watches.js'
import { runModel } from './runModel.js'

test.each([1, 2, 3, 4])('the store equals a fresh load at each rest (seed %i)', async (seed) => {
  expect((await runModel({ seed, count: 250 })).rests).toBeGreaterThan(20)
})

test.each([5, 6, 7, 8])('so it does through one recursive watch (seed %i)', async (seed) => {
  actAsMacos()
  expect((await runModel({ seed, count: 250 })).rests).toBeGreaterThan(20)
})

test('the model fails, with its seed and operations, when an event is taken at its word', async () => {
  // Without the comparison of subtrees, only a file that an event names is looked at.
  const { run } = Walk.prototype
  onTestFinished(() => void (Walk.prototype.run = run))
  Walk.prototype.run = async function (paths, pause) {
    const { watcher, sink, disk } = this.deps
    const isFolder = (path) => fs.statSync(disk.root + path, { throwIfNoEntry: false })?.isDirectory()
    const isWatching = watcher && sink.state.status === 'ready'
    const files = await run.call(this, paths, pause)
    return isWatching ? files.filter((file) => file.isNamed && !isFolder(file.path.relative)) : files
  }
  await expect(runModel({ seed: 1, count: 250, patienceMs: 500, watch })).rejects.toThrow(
    /seed 1, after:\n1 \w+ /,
  )
})
