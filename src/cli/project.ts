import fs from 'node:fs'
import path from 'node:path'
import { formatProblem, printable } from '../config/formatProblem.js'
import { loadConfig, storeOptions, type LoadedConfig } from '../config/loadConfig.js'
import { openFolder } from '../entries/openFolder.js'
import { nodeHost } from '../ingest/node/host.js'
import { temporaryPrefix } from '../ingest/node/writeAtomically.js'
import { selectContext, selectErrors } from '../selectors/select.js'
import type { State, Store } from '../store/state.js'
import type { Problem } from '../store/types.js'
import { wrongCall, type Flags } from './arguments.js'
import { showProgress } from './progress.js'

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
): Promise<Project> {
  const config = await loadConfig(process.cwd(), flags.config, { all: flags.all })
  const dir = named ?? (config.root && (path.relative('', config.root) || '.'))
  if (!dir) throw wrongCall('Name the folder to read.')
  const options = storeOptions(config)
  const ignored = [
    options.ignored ?? [],
    flags.ignore ?? [],
    flags.out ? ownOutput(dir, flags.out) : [],
  ].flat()
  const store = openFolder(nodeHost, dir, { ...options, ...(ignored.length > 0 && { ignored }) }, isLive)
  store.on('error', (error) => console.error(printable(error.message)))
  showProgress(store)
  return { dir, config, store }
}

/** The real path of something that may not exist yet. */
function realPath(file: string): string {
  const full = path.resolve(file)
  if (fs.existsSync(full)) return fs.realpathSync(full)
  return path.dirname(full) === full ? full : path.join(realPath(path.dirname(full)), path.basename(full))
}

/** An output file inside the folder is not input: each write would cause another. */
function ownOutput(dir: string, out: string): (relative: string) => boolean {
  const target = realPath(out)
  const names = [path.basename(out), path.basename(target)]
  return (relative) => {
    const name = path.basename(relative)
    return (
      name.startsWith(temporaryPrefix(target)) ||
      (names.includes(name) && realPath(path.join(dir, relative)) === target)
    )
  }
}

/** Runs `emit` when the folder is read and, in a live store, after each change. Gives the exit status. */
export async function emitEach({ dir, store }: Project, emit: (state: State) => void): Promise<number> {
  let reported: readonly Problem[] = []
  function run(state: State): void {
    const known = new Set(reported.map((problem) => formatProblem(dir, problem)))
    reported = selectErrors(state)
    for (const line of reported.map((problem) => formatProblem(dir, problem)))
      if (!known.has(line)) console.error(line)
    emit(state)
  }
  try {
    await store.ready
    run(store.getState())
  } catch (thrown) {
    await store.close()
    throw thrown
  }
  store.subscribe((state, previous) => selectContext(state) === selectContext(previous) || run(state))
  return reported.length > 0 ? 1 : 0
}

/** Says which file could not be written, without the name of the temporary one. */
export function saving(file: string, write: () => void): void {
  try {
    write()
  } catch (cause) {
    throw new Error(`Cannot write ${file}: ${(cause as Error).message.split(',')[0]}.`, { cause })
  }
}
