import { createElement, useEffect, useRef, useState, type ReactElement, type ReactNode } from 'react'
import { ContextProvider } from '../../react/provider.js'
import { lackingFor } from '../../lazy/missing.js'
import { withRelations } from '../../selectors/relations.js'
import { isSameList } from '../../store/values.js'
import { openBuilt, type Built } from '../../transport/client/built.js'
import { RECORDS, shared, type Generated } from './generated.js'

interface Props {
  readonly site: Generated
  /** The JSON of the records that come whole. */
  readonly named: string
  readonly children?: ReactNode
}

const toBuilt = (site: Generated, named: string): Built => ({
  ...site,
  named: JSON.parse(named),
  shape: withRelations(site.derived),
  lacking: site.derived.relations && lackingFor(site.derived),
  find: (path) => shared[RECORDS]?.get(path),
})

/** Keeps one store for as long as it is mounted, and hands it each newer edition of the site. */
export function ClientProvider({ site, named, children }: Props): ReactElement {
  const [{ store, update }] = useState(() => openBuilt(toBuilt(site, named)))
  const shown = useRef([site, named])
  useEffect(() => {
    if (isSameList(shown.current, [site, named])) return
    shown.current = [site, named]
    update(toBuilt(site, named)).catch(console.error)
  }, [site, named, update])
  return createElement(ContextProvider, { store }, children)
}
