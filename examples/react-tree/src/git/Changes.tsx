import { gitOf } from 'contexter-store/git'
import { useSelector, useStatus, useStore, useUi } from 'contexter-store/react'
import { useEffect, useState, type ReactElement, type SyntheticEvent } from 'react'
import { change, historyOf, inPlainWords, tell } from '../edit/changes'
import { Dialog } from '../edit/Dialog'
import { counted } from '../format'
import { Icon } from '../Icon'
import { isUnanswered, keepAsking } from '../keepAsking'
import { hashOf } from '../place'
import { rights } from '../rights'
import { selectChanged, type Changed } from './changed'
import { Diff } from './Diff'

const MOST_OPEN = 10
const MOST_LISTED = 500

/** The files that differ from the last commit, with their diffs. */
export function Changes(): ReactElement {
  const store = useStore()
  const changed = useSelector(selectChanged)
  const [{ commitMessage: message = '', leftOut = [] }, setUi] = useUi('/')
  const [{ error, isBusy }, setOutcome] = useState<{ error?: string; isBusy?: boolean }>({})
  const [restoring, setRestoring] = useState<Changed>()
  const listed = changed.slice(0, MOST_LISTED)
  const chosen = listed.map(({ path }) => path).filter((path) => !leftOut.includes(path))

  async function commit(event: SyntheticEvent): Promise<void> {
    event.preventDefault()
    setOutcome({ isBusy: true })
    try {
      const { id } = await gitOf(store).commit(chosen, { message })
      setUi({ commitMessage: undefined })
      setOutcome({})
      tell(store, `Committed ${counted(chosen.length, 'file')} as ${id.slice(0, 7)}.`)
    } catch (thrown) {
      const cause = inPlainWords(thrown).replace(/^\/.*?: /, '')
      // Without an answer, the commit may have been made.
      setOutcome({ error: isUnanswered(thrown) ? cause : `Nothing was committed. ${cause}` })
    }
  }

  async function restore({ path, status }: Changed): Promise<void> {
    if (status === 'new')
      return void (await change(store, `Deleted ${path.slice(1)}`, (tx) => tx.remove(path)))
    await historyOf(store).track(`Restored ${path.slice(1)}`, [path], () => gitOf(store).restore([path]))
    tell(store, `Restored ${path.slice(1)}.`)
  }

  return (
    <main>
      <div className="heading">
        <h2>Changes</h2>
      </div>
      <section className="content" aria-label="Changed files" tabIndex={0}>
        {changed.length === 0 && <p className="muted">Nothing has changed since the last commit.</p>}
        {rights.commit && changed.length > 0 && (
          <form className="card commit" aria-busy={isBusy} onSubmit={commit}>
            <textarea
              aria-label="Commit message"
              placeholder="What did you change?"
              rows={2}
              value={message}
              onChange={(event) => setUi({ commitMessage: event.target.value })}
            />
            <button
              className="button primary"
              disabled={isBusy || chosen.length === 0 || message.trim() === ''}
            >
              Commit {counted(chosen.length, 'file')}
            </button>
            <pre className="refusal" role="alert">
              {error}
            </pre>
          </form>
        )}
        {listed.map((one) => (
          <ChangedFile
            key={one.path}
            {...one}
            startsOpen={changed.length <= MOST_OPEN}
            isChosen={!leftOut.includes(one.path)}
            onChoose={(isChosen) =>
              setUi({
                leftOut: isChosen
                  ? leftOut.filter((path: string) => path !== one.path)
                  : [...leftOut, one.path],
              })
            }
            onRestore={() => setRestoring(one)}
          />
        ))}
        {changed.length > MOST_LISTED && (
          <p className="muted">{counted(changed.length - MOST_LISTED, 'more file')} not shown.</p>
        )}
      </section>
      {restoring && (
        <Dialog
          title={`Restore ${restoring.path.slice(1)}`}
          verb="Restore"
          onClose={() => setRestoring(undefined)}
          onSubmit={() => restore(restoring)}
        >
          <p>
            {['new', 'added'].includes(restoring.status)
              ? 'The last commit does not have this file, so it is deleted.'
              : 'It becomes as it was in the last commit.'}{' '}
            Ctrl+Z undoes that.
          </p>
        </Dialog>
      )}
    </main>
  )
}

interface FileProps extends Changed {
  startsOpen: boolean
  isChosen: boolean
  onChoose(isChosen: boolean): void
  onRestore(): void
}

function ChangedFile({ path, status, startsOpen, isChosen, onChoose, onRestore }: FileProps): ReactElement {
  const store = useStore()
  const isLive = useStatus() === 'ready'
  const stats = useSelector(({ files }) => files.get(path)?.stats)
  const [isOpen, setOpen] = useState(startsOpen)
  const [{ diff, error }, setResult] = useState<{ diff?: string; error?: string }>({})
  useEffect(() => {
    if (!isOpen || !rights.diffs || !isLive) return
    return keepAsking(
      () => gitOf(store).diff(path),
      (text) => setResult({ diff: text }),
      (thrown) => setResult({ error: inPlainWords(thrown) }),
    )
  }, [store, path, stats, status, isOpen, isLive])
  return (
    <div className="card change">
      <div className="actions">
        {rights.commit && (
          <input
            type="checkbox"
            aria-label={`Commit ${path.slice(1)}`}
            checked={isChosen}
            onChange={(event) => onChoose(event.target.checked)}
          />
        )}
        {rights.diffs && (
          <button
            className="add"
            aria-label={`Changes in ${path.slice(1)}`}
            aria-expanded={isOpen}
            onClick={() => setOpen(!isOpen)}
          >
            <Icon name="chevron" />
          </button>
        )}
        <a className="spacer" href={hashOf({ selected: path })}>
          <strong>{path.slice(1)}</strong> <span className="muted">{status}</span>
        </a>
        {rights.commit && (
          <button className="button" aria-label={`Restore ${path.slice(1)}`} onClick={onRestore}>
            Restore
          </button>
        )}
      </div>
      {isOpen && (error ? <p className="refusal">{error}</p> : diff !== undefined && <Diff text={diff} />)}
    </div>
  )
}
