import { fromFiles, watch, type Options, type Store } from 'contexter-store/browser'
import { pages } from 'contexter-store/plugins'

/** As `serve --all --schemas` has them without a config. */
const OPTIONS: Options = {
  all: true,
  declaredSchemas: true,
  search: { include: '**', source: true },
  plugins: [pages({ html: 'sanitize', wikilinks: true, directives: true })],
}

export async function openFolder(folder: FileSystemDirectoryHandle): Promise<Store> {
  const git = await folder.getDirectoryHandle('.git').then(Boolean, () => false)
  return watch(folder, { ...OPTIONS, git })
}

const SAMPLE = import.meta.glob<string>('../../../sample/**/*.{md,yml,json,jsonl,toml,csv,html,txt,svg}', {
  query: '?raw',
  import: 'default',
  eager: true,
})

export const openSample = (): Promise<Store> =>
  fromFiles(
    Object.fromEntries(Object.entries(SAMPLE).map(([path, text]) => [path.replace(/.*?\/sample/, ''), text])),
    OPTIONS,
  )
