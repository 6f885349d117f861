import type { Store } from '../api/store.js'
import { printable, printOnlyNew, problemLines } from '../config/formatProblem.js'
import type { LoadedConfig } from '../config/loadConfig.js'
import { selectContext, selectErrors } from '../selectors/select.js'
import { loadProject, type ProjectRequest } from '../site/project.js'
import type { State } from '../store/state.js'
import { toError } from '../util/values.js'
import { wrongCall, type Flags } from './arguments.js'
import { showProgress } from './progress.js'

const RETRY_MS = 500

export interface OpenedProject {
  /** The folder, as the user named it. */
  readonly dir: string
  readonly config: LoadedConfig
  readonly store: Store
}

/** Starts to read the folder that a command was given, with the config and the common flags. */
export async function openWithFlags(
  root: string | undefined,
  { all, git, encoding, schemas, config: configFile, ignore, out }: Flags,
  isLive: boolean,
  more: Partial<Pick<ProjectRequest, 'pages' | 'defaults' | 'isDevelopment'>> = {},
): Promise<OpenedProject> {
  const { dir, config, open } = await loadProject({
    folder: process.cwd(),
    configFile,
    overrides: { all, git, encoding, declaredSchemas: schemas },
    isDevelopment: false,
    root,
    missingRoot: () => wrongCall('Name the folder to read, after the command: "." is this one.'),
    types: false,
    outputs: out ? [out] : [],
    ignored: ignore,
    ...more,
  })
  const store = open(isLive)
  store.on('error', (error) => console.error(printable(error.message)))
  showProgress(store)
  return { dir, config, store }
}

/** Runs `emit` when the folder is read and, in a live store, after each change. Returns the exit status. */
export async function emitEach(
  { dir, store }: OpenedProject,
  emit: (state: State) => void,
  linesOf = problemLines,
): Promise<number> {
  const report = printOnlyNew((line) => console.error(line))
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
  /** Retries, so that an output that cannot be written now does not stay stale until the next edit. */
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
