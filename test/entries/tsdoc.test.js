import ts from 'typescript'
import { expect, test } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }

/** Documented as not public, or parts of other types that no caller names. */
const INTERNAL =
  /^(?:Shape|About|BuiltIn|Trace|OnePattern|Ignored|Step|Registered|IsStrict|IsUnnamed|Nodes|Matching|Members|MemberFiles|LoadedFiles|FileIn|DataAt|KeysOf|OrFolder|QueryData|IfTypedEdits|InputAt|OrUntyped|PathsOf|WithExtensions|SchemaSource)$/
/** Their members are those of the old libraries. */
const LEGACY = /^(?:File|LegacyEmitter)$/

test('every public name and field has TSDoc, and every type in a public signature is exported', () => {
  const files = Object.values(manifest.exports).flatMap((entry) => (entry.default ? entry.types : []))
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, types: [] })
  const checker = program.getTypeChecker()
  const target = (symbol) =>
    symbol?.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
  const exported = new Set(
    files.flatMap((file) =>
      checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))).map(target),
    ),
  )
  const isOurs = (node) => node.getSourceFile().fileName.includes('dist/types/')
  const hasDoc = (symbol) => symbol.getDocumentationComment(checker).length > 0
  const faults = new Set()
  function findTypes(node) {
    const type = ts.isTypeReferenceNode(node) && target(checker.getSymbolAtLocation(node.typeName))
    const isNamed = type && !(type.flags & ts.SymbolFlags.TypeParameter) && type.declarations?.some(isOurs)
    if (isNamed && !exported.has(type) && !INTERNAL.test(type.name))
      faults.add(`${type.name} is not exported`)
    ts.forEachChild(node, findTypes)
  }
  for (const symbol of exported) {
    if (!hasDoc(symbol)) faults.add(`${symbol.name} has no TSDoc`)
    for (const declaration of LEGACY.test(symbol.name) ? [] : symbol.declarations) {
      findTypes(declaration)
      for (const { name } of declaration.members ?? [])
        if (name && !ts.isPrivateIdentifier(name) && !hasDoc(checker.getSymbolAtLocation(name)))
          faults.add(`${symbol.name}.${name.getText()} has no TSDoc`)
    }
  }
  expect(exported.size).toBeGreaterThan(100)
  expect([...faults]).toEqual([])
})
