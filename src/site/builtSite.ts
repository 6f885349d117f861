import fs from 'node:fs'
import type { Store } from '../api/store.js'
import type { LoadedConfig } from '../config/loadConfig.js'
import { cacheFolderOf } from '../ingest/node/host.js'
import { recordIn } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import type { Eventually } from '../util/eventually.js'
import { describePath } from '../util/paths.js'
import { hashOf } from './bake.js'
import { Encoder } from './images/encoder.js'
import { toResized, variantsOf, type Resized } from './images/plan.js'
import { Publisher } from './publisher.js'
import { Site } from './site.js'

/** A published file's name in a build: safe in any URL, and new whenever its bytes are. */
function assetName(relative: string, bytes: Uint8Array): string {
  const { name, ext } = describePath('', relative)
  const safe = (text: string): string =>
    text
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .replace(/[^\w.-]+/g, '-')
  return `${
    safe(name)
      .replace(/^[-._]+|-+$/g, '')
      .slice(0, 60) || 'file'
  }-${hashOf(bytes)}${safe(ext)}`
}

export interface Log {
  info(line: string): void
  warn(line: string): void
}

export interface BuiltSite {
  readonly site: Site
  /** The files to publish, by name. Each is read on demand, because together they may not fit in memory. */
  readonly assets: Map<string, () => Eventually<Uint8Array>>
}

/** sharp has threads of its own. A second image keeps them busy while the first is read. */
const AT_ONCE = 2
const PROGRESS_MS = 3000

/** A site whose published files have hashed names under `base`, and whose images have their variants. */
export async function builtSite(
  store: Store,
  config: LoadedConfig,
  base: string,
  log: Log,
): Promise<BuiltSite> {
  const { resize } = config.site
  const [urls, images] = [new Map<string, string>(), new Map<string, Resized>()]
  const assets: BuiltSite['assets'] = new Map()
  const site = new Site(store, config, { file: (path) => urls.get(path), image: (path) => images.get(path) })
  const encoder = new Encoder(cacheFolderOf(config.options.cache), (message) => log.warn(message))
  const publisher = new Publisher(config, (message) => log.warn(message))

  function publishOriginal(relative: string, bytes: Buffer): string {
    const name = assetName(relative, publisher.prepare(relative, bytes))
    assets.set(name, async () => publisher.prepare(relative, await site.bytesOf(relative)))
    return base + name
  }

  async function publishVariants(record: FileRecord, bytes: Buffer): Promise<void> {
    const { relative, ext } = record.path
    const variants = variantsOf(record, resize)
    const files = variants.length > 0 && (await encoder.filesOf(relative, bytes, variants))
    // A picture can grow in another format. The original then stands in, if every browser shows it.
    const isLarger = (file: string): boolean =>
      /^\.(?:png|jpe?g|gif|webp)$/i.test(ext) && fs.statSync(file).size > bytes.length
    if (!files || files.every(isLarger)) return
    const stem = assetName(relative, bytes).replace(/\.\w+$/, '')
    const variantUrls = variants.map(({ width, format }, i) => {
      if (isLarger(files[i]!)) return publishOriginal(relative, bytes)
      assets.set(`${stem}-${width}.${format}`, () => fs.readFileSync(files[i]!))
      return `${base}${stem}-${width}.${format}`
    })
    images.set(
      relative,
      toResized(record, variants, (variant) => variantUrls[variants.indexOf(variant)]!)!,
    )
    urls.set(relative, images.get(relative)!.src)
  }

  async function publish(relative: string): Promise<void> {
    const [record, bytes] = [recordIn(site.state(), relative), await site.bytesOf(relative)]
    if (record) await publishVariants(record, bytes)
    if (!images.has(relative) || site.isLinked(relative)) urls.set(relative, publishOriginal(relative, bytes))
  }

  const paths = [...site.published()].sort()
  let [next, loggedAt] = [0, performance.now()]
  async function work(): Promise<void> {
    while (next < paths.length) {
      await publish(paths[next++]!)
      if (encoder.encoded === 0 || performance.now() - loggedAt < PROGRESS_MS) continue
      loggedAt = performance.now()
      log.info(`contexter-store: resizing images, ${next} of ${paths.length} files`)
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, work))
  if (encoder.encoded > 0) log.info(`contexter-store: encoded ${encoder.encoded} image variants`)
  return { site, assets: new Map([...assets].sort(([a], [b]) => (a < b ? -1 : 1))) }
}
