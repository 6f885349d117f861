import type { About } from '../store/state.js'
import { isEqual, isSameList } from '../util/values.js'
import type { Stages } from './stages.js'

/** What the stages say of the whole folder, or undefined if that is as it was. Warnings wait for the end of the scan. */
export function aboutIfChanged(
  old: About | undefined,
  stages: Stages,
  isReady: boolean,
  more: Required<Pick<About, 'errors' | 'warnings'>>,
): About | undefined {
  const { links, unmatched, leftovers, sources, schemaFiles, uniqueValues } = stages
  const warnings = isReady
    ? [
        leftovers.warnings,
        unmatched.warnings(),
        links?.warnings ?? [],
        schemaFiles?.warnings ?? [],
        uniqueValues?.warnings ?? [],
        more.warnings,
      ].flat()
    : []
  const errors = [more, sources, schemaFiles, uniqueValues].flatMap((stage) => stage?.errors ?? [])
  const hasNewErrors = !isEqual(errors, old?.errors ?? [])
  const hasNewSite = links && (links.about.base !== old?.base || links.about.conventions !== old?.conventions)
  if (!hasNewSite && !hasNewErrors && isSameList(warnings, old?.warnings ?? [])) return undefined
  return { ...old, warnings, ...links?.about, ...(hasNewErrors && { errors }) }
}
