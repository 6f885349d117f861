// The package's public surface, as a list of facts. A release may add facts, and never take one back.
import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import ts from 'typescript'

/** Reachable from a public type, and documented as not public. */
const PRIVATE_TYPES = ['Shape', 'Glob', 'About', 'BuiltIn', 'Trace']
/** The types that users write values of: one more required field would break their code. */
const INPUTS = /Options$|^(?:Config|Plugin|LegacyPlugin|Parsed)$/

const textOf = (node) => ts.createPrinter({ removeComments: true }).printNode(4, node, node.getSourceFile())
const oneLine = (node) => textOf(node).replace(/\s+/g, ' ').replaceAll('"', "'")
const isOptional = (node) => Boolean(node.questionToken ?? node.dotDotDotToken)

/** Unions, objects and signatures are taken apart, so that widening one only adds facts. */
function* factsOfType(name, type) {
  if (!type) return
  // A program that sets neither `strictTypes: 'exact'` nor `typedEdits` sees the second type.
  if (['IfExact', 'IfTypedEdits'].includes(type.typeName?.getText()))
    for (const one of type.typeArguments) yield* factsOfType(name, one)
  else if (ts.isParenthesizedTypeNode(type)) yield* factsOfType(name, type.type)
  else if (ts.isUnionTypeNode(type)) for (const one of type.types) yield* factsOfType(name, one)
  else if (ts.isTypeLiteralNode(type)) for (const member of type.members) yield* factsOf(`${name}.`, member)
  else if (ts.isFunctionTypeNode(type)) yield* factsOfSignature(name, type)
  else yield `${name}: ${oneLine(type)}`
}

function* factsOfSignature(name, { parameters, typeParameters = [], type }) {
  yield `${name} needs ${parameters.filter((one) => !isOptional(one)).length} arguments`
  for (const one of typeParameters) yield `${name}<${oneLine(one)}>`
  for (const [i, one] of parameters.entries()) yield* factsOfType(`${name}(${i})`, one.type)
  yield* factsOfType(`${name}()`, type)
}

function* factsOf(prefix, node) {
  if (node.name && ts.isPrivateIdentifier(node.name)) return
  const name = prefix + (node.name?.getText() ?? (ts.isConstructorDeclaration(node) ? 'constructor' : '[]'))
  if (ts.isTypeElement(node)) yield `${name} is ${isOptional(node) ? 'optional' : 'required'}`
  if (node.parameters) return yield* factsOfSignature(name, node)
  for (const { types } of node.heritageClauses ?? [])
    for (const base of types) yield `${name} extends ${oneLine(base)}`
  for (const member of node.members ?? []) yield* factsOf(`${name}.`, member)
  if (node.members && INPUTS.test(name)) {
    const required = node.members.filter((one) => one.name && !isOptional(one))
    yield `${name} requires only [${required.map((one) => one.name.getText())}]`
  }
  yield* factsOfType(name, node.type)
}

function* declarationFacts(project, entries) {
  const files = entries.map(([, { types }]) => path.join(project, types))
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, types: [] })
  const checker = program.getTypeChecker()
  const declarationsOf = (symbol) =>
    (symbol?.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)?.declarations ?? []
  const types = new Set()
  function findTypes(node) {
    const named = ts.isIdentifier(node) ? declarationsOf(checker.getSymbolAtLocation(node)) : []
    for (const type of named.filter((one) => ts.isSourceFile(one.parent ?? one) && one.name !== node)) {
      const isOurs = type.getSourceFile().fileName.includes('/dist/types/')
      if (isOurs && !PRIVATE_TYPES.includes(node.text)) types.add(type)
    }
    ts.forEachChild(node, findTypes)
  }

  for (const [i, [entry]] of entries.entries()) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(files[i]))
    for (const symbol of checker.getExportsOfModule(module)) {
      yield `${entry} declares ${symbol.name}`
      for (const declaration of declarationsOf(symbol)) {
        if (ts.isInterfaceDeclaration(declaration) || ts.isTypeAliasDeclaration(declaration))
          types.add(declaration)
        else yield* factsOf(`${entry} `, declaration)
        findTypes(declaration)
      }
    }
  }
  // A Set's loop also visits the types that are found during it.
  for (const type of types) {
    yield* factsOf('', type)
    findTypes(type)
  }
}

/** Each function that checks its options, called with one that it does not know. */
const OPTION_TAKERS = {
  load: ({ load }, wrong) => load('.', wrong),
  limits: ({ load }, limits) => load('.', { limits }),
  collections: ({ load }, wrong) => load('.', { collections: { one: wrong } }),
  definePlugin: ({ definePlugin }, wrong) => definePlugin(wrong),
  connect: ({ connect }, wrong) => connect('/', wrong),
  fromSnapshot: ({ fromSnapshot }, wrong) => fromSnapshot('', wrong),
  persistUi: ({ persistUi }, wrong) => persistUi(null, wrong),
  csv: ({ csv }, wrong) => csv(wrong),
  pages: ({ pages }, wrong) => pages(wrong),
  createHandler: ({ createHandler }, wrong) => createHandler(null, wrong),
  toSnapshot: ({ toSnapshot }, wrong) => toSnapshot(null, wrong),
}

async function* runtimeFacts(project, entries) {
  const library = {}
  for (const [entry, targets] of entries) {
    const module = await import(path.join(project, targets.default))
    for (const [name, value] of Object.entries(module)) {
      library[name] ??= value
      yield `${entry} exports the ${typeof value} ${name}`
    }
  }
  for (const [name, call] of Object.entries(OPTION_TAKERS)) {
    const { message } = await (async () => call(library, { '?': 1 }))().catch((error) => error)
    for (const option of /Known: (.*)\./.exec(message)[1].split(', ')) yield `${name} takes ${option}`
  }
}

function* commandFacts(project) {
  const help = execFileSync(process.execPath, [path.join(project, 'dist/cli.js'), '--help']).toString()
  let command
  for (const line of help.split('\n')) {
    command = /^ {2}(\w+) (?:<dir>|\w+\|)/.exec(line)?.[1] ?? (line.startsWith('Options') ? 'every' : command)
    const flag = /^ +(-.*?)(?: {2}|(?<=>) |$)/.exec(line)?.[1]
    if (flag) yield `the command ${command} has ${flag}`
  }
}

/** The facts of the package that is built in this folder. */
export async function surfaceOf(project) {
  const { exports, bin } = JSON.parse(fs.readFileSync(path.join(project, 'package.json'), 'utf8'))
  const entries = Object.entries(exports).filter(([, targets]) => targets.default)
  const facts = [
    ...Object.keys(exports).map((entry) => `${entry} is an entry`),
    ...Object.keys(bin).map((name) => `${name} is a program`),
    ...declarationFacts(project, entries),
    ...commandFacts(project),
  ]
  for await (const fact of runtimeFacts(project, entries)) facts.push(fact)
  return [...new Set(facts)].sort()
}

const RECORD = new URL('../fixtures/surface.txt', import.meta.url)
export const recorded = () => fs.readFileSync(RECORD, 'utf8').trim().split(/\r?\n/)

/** Adds to the record. It takes nothing out. */
export async function record(project) {
  const facts = new Set([...recorded(), ...(await surfaceOf(project))])
  fs.writeFileSync(RECORD, `${[...facts].sort().join('\n')}\n`)
}
