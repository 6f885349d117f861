import { Worker } from 'node:worker_threads'
import { load, selectContext } from 'contexter-store'
import { build } from 'vite'
import { expect, onTestFinished, test, vi } from 'vitest'
import { diskView } from './diskView.js'
import { folder } from '../support/folders.js'
import { TREE, viewOf } from '../support/parseTree.js'
import { counting } from '../support/plugins.js'
import { PROJECT, script } from '../support/processes.js'

function spyOnJobs(onJob = () => {}) {
  const { postMessage } = Worker.prototype
  const spy = vi.spyOn(Worker.prototype, 'postMessage').mockImplementation(function (message) {
    postMessage.call(this, message)
    onJob(this)
  })
  onTestFinished(() => spy.mockRestore())
  return spy
}

test("give what one thread gives, frozen, beside a user's plugin; a small folder starts none", async () => {
  const [dir, jobs, { plugins }] = [folder(TREE), spyOnJobs(), counting()]
  const alone = await viewOf(dir, { plugins })
  expect(jobs).not.toHaveBeenCalled()
  const state = (await load(dir, { plugins, workers: 2 })).getState()
  expect(jobs).toHaveBeenCalled()
  expect(diskView(state)).toStrictEqual(alone)
  expect(selectContext(state).datafiles.every((file) => Object.isFrozen(file.data?.list))).toBe(true)
})

test('one that dies loses no file', async () => {
  const dir = folder(TREE)
  const jobs = spyOnJobs((worker) => worker.terminate())
  expect(await viewOf(dir, { workers: 1 })).toStrictEqual(await viewOf(dir, { workers: false }))
  expect(jobs).toHaveBeenCalled()
})

test("a bundle that lacks the worker's file uses one thread", async () => {
  const out = folder({ 'package.json': '{"type": "module"}' })
  await build({
    configFile: false,
    logLevel: 'error',
    ssr: { noExternal: true },
    build: { ssr: `${PROJECT}/dist/index.js`, outDir: out, emptyOutDir: false },
  })
  const source = `import { load, selectContext } from '${out}/index.js'
      console.log(selectContext((await load('${folder(TREE)}', { workers: true })).getState()).datafiles.length)`
  expect(await script(source)).toBe(604)
})
