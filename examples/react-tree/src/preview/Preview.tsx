import {
  selectErrors,
  selectGit,
  selectWarnings,
  type FileRecord,
  type Problem,
} from 'contexter-store/browser'
import { useSelector, useStatus } from 'contexter-store/react'
import { useRef, type ReactElement, type ReactNode } from 'react'
import { useDraft } from '../edit/drafts'
import { Source } from '../edit/Source'
import { selectPlace } from '../place'
import { ProblemView } from '../problems/ProblemView'
import { FileView, NewFile } from './FileView'
import { FolderView } from './FolderView'
import { Heading, hasSource } from './Heading'
import { useKeptScroll } from './useKeptScroll'

const MOST_PROBLEMS = 10

export function Preview(): ReactElement {
  const { selected: path = '/', line, view } = useSelector(selectPlace)
  const isLive = useStatus() === 'ready'
  // In a mirror, a record's key is its relative path.
  const record = useSelector(({ files }) => files.get(path))
  const isRemoved = useSelector((state) => selectGit(state).removed.includes(path))
  const hasDraft = Boolean(useDraft({ path, of: 'source' }))
  const hasForm = Boolean(useDraft({ path, of: 'form' }))
  const showsSource = hasDraft || (view === 'source' && hasSource(record))
  return (
    <main>
      <Heading path={path} record={record} showsSource={showsSource} />
      <div key={path} className="panes">
        {showsSource && <Source path={path} record={record} line={line} />}
        <Content>
          {record && <Problems record={record} line={line} />}
          {record?.kind === 'directory' && <FolderView path={path} />}
          {record?.kind === 'file' && <FileView record={record} />}
          {!record && hasForm && <NewFile path={path} />}
          {!record && !hasForm && isLive && (
            <p className="muted">
              {isRemoved ? 'This file has been removed since the last commit.' : 'There is no such file.'}
            </p>
          )}
        </Content>
      </div>
    </main>
  )
}

function Content({ children }: { children: ReactNode }): ReactElement {
  const scroller = useRef<HTMLElement>(null)
  useKeptScroll('content', scroller)
  return (
    <section ref={scroller} className="content" aria-label="Preview" tabIndex={0}>
      {children}
    </section>
  )
}

/** A file's own problems: the first few, and the one that the URL leads to. */
function Problems({ record, line }: { record: FileRecord; line: number | undefined }): ReactElement[] {
  const { relative } = record.path
  const isOwn = ({ path }: Problem): boolean => path === relative && path !== '/'
  const errors = useSelector(selectErrors).filter(isOwn)
  return [...errors, ...useSelector(selectWarnings).filter(isOwn)].flatMap((problem, i) =>
    i < MOST_PROBLEMS || problem.line === line ? (
      <ProblemView
        key={i}
        record={record}
        problem={problem}
        isError={i < errors.length}
        isChosen={problem.line === line}
      />
    ) : (
      []
    ),
  )
}
