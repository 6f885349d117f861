import path from 'node:path'
import { siteStoreOptions } from '../site/siteOptions.js'
import { newsOnly, printable, problemLines } from '../config/formatProblem.js'
import { loadConfig, withIgnored, type LoadedConfig } from '../config/loadConfig.js'
import { ownOutput } from '../config/ownOutput.js'
import { openFolder } from '../entries/openFolder.js'
import { nodeHost } from '../ingest/node/host.js'
import type { Options } from '../ingest/options.js'
import { selectContext, selectErrors } from '../selectors/select.js'
import type { State, Store } from '../store/state.js'
import { toError } from '../store/values.js'
import { wrongCall, type Flags } from './arguments.js'
import { showProgress } from './progress.js'

const RETRY_MS = 500

export interface Project {
  /** The folder, as the user named it. */
  readonly dir: string
  readonly config: LoadedConfig
  readonly store: Store
}

/** Starts to read the folder that a command was given, with the config and the common flags. */
export async function openProject(
  named: string | undefined,
  flags: Flags,
  isLive: boolean,
  adjust = (options: Options): Options => options,
): Promise<Project> {
  const config = await loadConfig(process.cwd(), flags.config, {
    all: flags.all,
    git: flags.git,
    encoding: flags.encoding,
  })
  const dir = named ?? (config.root && (path.relative('', config.root) || '.'))
  if (!dir) throw wrongCall('Name the folder to read.')
  const ignored = [...(flags.ignore ?? []), ...(flags.out ? [ownOutput(dir, flags.out)] : [])]
  const store = openFolder(nodeHost, dir, adjust(withIgnored(siteStoreOptions(config), ignored)), isLive)
  store.on('error', (error) => console.error(printable(error.message)))
  showProgress(store)
  return { dir, config, store }
}

/** Runs `emit` when the folder is read and, in a live store, after each change. Gives the exit status. */
export async function emitEach(
  { dir, store }: Project,
  emit: (state: State) => void,
  linesOf = problemLines,
): Promise<number> {
  const report = newsOnly((line) => console.error(line))
  function run(state: State): void {
    report(linesOf(dir, state))
    emit(state)
  }
  try {
    await store.ready
    run(store.getState())
  } catch (thrown) {
    await store.close()
    throw thrown
  }
  let retry: NodeJS.Timeout | undefined
  let lastFailure: string | undefined
  /** An output that cannot be written now must not stay stale until the next edit. */
  function runUntilDone(): void {
    clearTimeout(retry)
    try {
      run(store.getState())
      lastFailure = undefined
    } catch (thrown) {
      const { message } = toError(thrown)
      if (message !== lastFailure) console.error(printable(`${message} Trying again.`))
      lastFailure = message
      retry = setTimeout(runUntilDone, RETRY_MS)
    }
  }
  store.subscribe((state, previous) => selectContext(state) === selectContext(previous) || runUntilDone())
  return selectErrors(store.getState()).length > 0 ? 1 : 0
}

/** Says which file could not be written, without the name of the temporary one. */
export function saving(file: string, write: () => void): void {
  try {
    write()
  } catch (cause) {
    throw new Error(`Cannot write ${file}: ${(cause as Error).message.split(',')[0]}.`, { cause })
  }
}
