import { useErrors, useSelector, useStore, useWarnings } from 'contexter-store/react'
import type { ReactElement } from 'react'
import { discardDraft, idOf, selectDrafts } from '../edit/drafts'
import { typedIn } from '../form/formValues'
import { hashOf } from '../place'
import { ProblemList } from './ProblemList'

/** All that needs attention. A draft is listed with its text, as its field may be gone. */
export function AllProblems(): ReactElement {
  const store = useStore()
  const drafts = useSelector(selectDrafts)
  const count = useErrors().length + useWarnings().length + drafts.length
  return (
    <main>
      <div className="heading">
        <h2>Problems</h2>
      </div>
      <section className="content" aria-label="All problems" tabIndex={0}>
        {count === 0 && <p className="muted">There are none.</p>}
        {drafts.length > 0 && (
          <ul className="card problems" aria-label="Not saved">
            {drafts.map((draft) => (
              <li key={idOf(draft)} className="warning unsaved">
                <a href={hashOf({ selected: draft.path })}>
                  <span className="kind">Not saved</span> <strong>{draft.path.slice(1)}</strong>{' '}
                  <span className="muted">
                    {[...(draft.keys ?? []), draft.name].filter((key) => key !== undefined).join('.')}
                  </span>
                </a>
                <button className="button" onClick={() => discardDraft(store, draft)}>
                  Discard
                </button>
                {draft.of !== 'source' && <code>{draft.of === 'form' ? typedIn(draft) : draft.text}</code>}
              </li>
            ))}
          </ul>
        )}
        <ProblemList folder="/" first={200} />
      </section>
    </main>
  )
}
