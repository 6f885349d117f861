import { Place, type Key } from '../edit/change.js'
import { FlowScanner } from '../edit/flowSyntax.js'
import { commentLines, withCommentsAbove, type Region } from '../edit/lines.js'
import { byPlace, flowLocator, type Locate, type Located } from '../edit/located.js'
import { groupBy } from '../../util/values.js'
import { DOT, statementsOf, TOML, type Statement } from './syntax.js'

/** A TOML text, and where each of its values is. */
export class TomlSource {
  readonly scanner: FlowScanner
  readonly statements: readonly Statement[]
  #inBrackets: Locate

  constructor(readonly text: string) {
    this.scanner = new FlowScanner(text, TOML)
    this.statements = statementsOf(this.scanner)
    this.#inBrackets = flowLocator(this.scanner, this.locate)
  }

  /** The statements below a table, by its keys. */
  groupsAt = byPlace((place): Map<Key, Statement[]> => {
    const { depth } = place
    return groupBy(
      this.statementsAt(place).filter(({ keys }) => keys.length > depth),
      ({ keys }) => keys[depth]!,
    )
  })

  statementsAt = (place: Place): readonly Statement[] =>
    place.parent ? (this.groupsAt(place.parent).get(place.key!) ?? []) : this.statements

  /** A value's own header, or its `key = value`. */
  statementOf = (place: Place): Statement | undefined =>
    this.statementsAt(place).find(({ keys }) => keys.length === place.depth)

  /** The end of the statement before this one. */
  gapStart = ({ index }: Statement): number => this.statements[index - 1]?.end ?? 0

  /** With the comments directly above it. Those at the very top are the file's own. */
  startOf(statement: Statement): number {
    const start = withCommentsAbove(this.text, statement.start, this.gapStart(statement))
    return start === 0 && statement.value ? statement.start : start
  }

  /** Statements that follow each other make one region, with the comments between them. */
  regionsOf(statements: readonly Statement[], withComments: boolean): Region[] {
    return statements.map((one, i) => [
      statements[i - 1]?.index === one.index - 1
        ? this.gapStart(one)
        : withComments
          ? this.startOf(one)
          : one.start,
      one.end,
    ])
  }

  locate: Locate = byPlace((place) => {
    const statements = this.statementsAt(place)
    if (statements.length === 0)
      return place.parent && (this.#inBrackets(place) ?? this.#underDottedKey(place))
    const own = this.statementOf(place)
    return {
      regions: this.regionsOf(statements, true),
      above: own ? commentLines(this.text.slice(this.startOf(own), own.start)) : [],
      beside: (own && commentLines(this.text.slice(own.value?.end ?? own.keyEnd, own.end))[0]) ?? '',
      flow: own?.value,
    }
  })

  #underDottedKey(place: Place): Located | undefined {
    let [table, name] = [place.parent!, String(place.key)]
    for (; table.parent && !this.locate(table); table = table.parent) name = table.key + DOT + name
    return this.#inBrackets(new Place(place.value, table, name))
  }
}
