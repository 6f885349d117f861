import { selectContext, watch } from 'contexter-store/browser'
import { memfs } from 'memfs'
import { expect, onTestFinished, test } from 'vitest'
import { png } from '../support/images.js'

test('a store over memfs is live', async () => {
  const { fs } = memfs({ '/project/sub/a.json': '1', '/project/b.png': png(4, 3) })
  const store = watch('/project', { fs, settleMs: 5 })
  onTestFinished(() => store.close())
  await store.ready
  const values = () =>
    selectContext(store.getState()).datafiles.map((file) => `${file.path.relative} ${file.data}`)
  expect(selectContext(store.getState()).images[0].data.dimensions).toEqual({ width: 4, height: 3 })

  fs.writeFileSync('/project/sub/a.json', '2')
  await expect.poll(values).toEqual(['/sub/a.json 2'])
  fs.renameSync('/project/sub', '/project/moved')
  await expect.poll(values).toEqual(['/moved/a.json 2'])
  fs.writeFileSync('/project/moved/c.json', '3')
  fs.rmSync('/project/moved/a.json')
  await expect.poll(values).toEqual(['/moved/c.json 3'])
  fs.writeFileSync('/project/moved/c.json', '4')
  await expect.poll(values).toEqual(['/moved/c.json 4'])
})
