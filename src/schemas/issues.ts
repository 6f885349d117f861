import type { OutputUnit } from '@cfworker/json-schema'
import { isAtOrBelow } from '../util/paths.js'

export interface Issue {
  readonly path: readonly string[]
  readonly message: string
}

/** These only say that something inside has failed. */
const WRAPPER =
  /^(?:\$ref|\$recursiveRef|allOf|if|dependentSchemas|(?:additional|unevaluated|pattern|prefix)?(?:[pP]roperties|[iI]tems))$/
/** What fails inside these is only one of several ways to pass. */
const CHOICE = /^(?:anyOf|oneOf|contains|propertyNames)$/

const keysOf = (location: string): string[] =>
  location
    .split('/')
    .slice(1)
    .map((key) => decodeURIComponent(key).replaceAll('~1', '/').replaceAll('~0', '~'))

function toIssue({ keyword, instanceLocation, error }: OutputUnit): Issue {
  const path = keysOf(instanceLocation)
  if (keyword === 'required') return { path: [...path, /"(.*)"/s.exec(error)![1]!], message: 'Required' }
  if (keyword === 'false') return { path, message: 'Not allowed here' }
  const message = error
    .replace(
      /^Instance type "(\w+)" is invalid\. Expected (.*)\.$/,
      (_, found: string, wanted: string) =>
        `Expected ${wanted.replaceAll('"', '').replaceAll(',', ' or')}, but found ${found}`,
    )
    .replace(/^Instance does not match any of \[(.*)\]/s, 'Must be one of $1')
    .replace(/^Instance/, 'The value')
    .replace(/\.$/, '')
  return { path, message }
}

/** The validator lists every keyword on the way to a failure. This keeps one issue for each cause. */
export function toIssues(units: readonly OutputUnit[]): Issue[] {
  const choices = units.filter(({ keyword }) => CHOICE.test(keyword))
  const causes = units.filter(
    (unit) =>
      !WRAPPER.test(unit.keyword) &&
      !choices.some(({ keywordLocation, instanceLocation }) =>
        unit.keyword === 'false'
          ? isAtOrBelow(unit.instanceLocation, instanceLocation)
          : unit.keywordLocation.startsWith(`${keywordLocation}/`),
      ),
  )
  // It also calls a known property "additional" when that fails its own schema.
  const isEcho = (unit: OutputUnit): boolean =>
    unit.keyword === 'false' &&
    causes.some(
      (other) =>
        other !== unit &&
        isAtOrBelow(other.instanceLocation, unit.instanceLocation) &&
        (other.keyword !== 'false' || other.instanceLocation !== unit.instanceLocation),
    )
  const issues = (causes.length > 0 ? causes.filter((unit) => !isEcho(unit)) : units.slice(-1)).map(toIssue)
  return [...new Map(issues.map((issue) => [JSON.stringify(issue), issue])).values()]
}
