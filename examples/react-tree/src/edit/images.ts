import type { FileRecord, Store } from 'contexter-store/browser'
import { change, inPlainWords, tell } from './changes'

/** Saves an image beside a page, under a name that is free, and gives that name. */
async function saveBeside(store: Store, page: FileRecord, file: File): Promise<string> {
  const [, stem, ext = ''] = /^(.*?)(\.\w+)?$/.exec(file.name.replace(/[^\p{L}\p{N}.]+/gu, '-'))!
  const bytes = new Uint8Array(await file.arrayBuffer())
  for (let n = 1; ; n++) {
    const name = `${stem!.replace(/^[.-]+|-+$/g, '') || 'image'}${n > 1 ? `-${n}` : ''}${ext.toLowerCase()}`
    const path = `${page.path.dir.replace(/\/$/, '')}/${name}`
    try {
      await change(store, `Added ${path.slice(1)}`, (tx) => tx.write(path, bytes))
      return name
    } catch (thrown) {
      if ((thrown as { code?: string }).code !== 'EEXIST') throw thrown
    }
  }
}

/** Saves images that were pasted or dropped, and gives the text that shows them in the page. */
export async function addImages(store: Store, page: FileRecord, files: readonly File[]): Promise<string> {
  const links: string[] = []
  for (const file of files) {
    try {
      const name = await saveBeside(store, page, file)
      links.push(/\.html?$/i.test(page.path.ext) ? `<img src="${name}" alt="">` : `![](./${name})`)
    } catch (thrown) {
      tell(store, inPlainWords(thrown), true)
    }
  }
  return links.join('\n')
}
