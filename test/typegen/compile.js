import fs from 'node:fs'
import ts from 'typescript'
import { expect } from 'vitest'

const STRICT = { strict: true, noEmit: true, module: 'nodenext', target: 'es2023', types: ['node'] }

const isDependency = (name) => name.includes('/node_modules/')

/** Other packages' declarations are most of a program, so they are parsed once for each kind of module. */
const parsed = new Map()

/** The program of a folder's own TypeScript files, as `tsc *.ts` makes it. */
export function programIn(cwd, more) {
  const { options } = ts.convertCompilerOptionsFromJson({ ...STRICT, ...more }, cwd)
  const host = ts.createCompilerHost(options)
  const parse = host.getSourceFile
  host.getCurrentDirectory = () => cwd
  host.getSourceFile = (name, ...rest) => {
    if (!isDependency(name)) return parse(name, ...rest)
    const key = `${options.module} ${name}`
    if (!parsed.has(key)) parsed.set(key, parse(name, ...rest))
    return parsed.get(key)
  }
  const roots = fs.readdirSync(cwd).filter((name) => name.endsWith('.ts'))
  return ts.createProgram(
    roots.map((name) => `${cwd}/${name}`),
    options,
    host,
  )
}

/** Expects no error in the folder's files, nor in this package's declarations. */
export function compile(cwd, options) {
  const program = programIn(cwd, options)
  const own = program.getSourceFiles().filter(({ fileName }) => !isDependency(fileName))
  expect(own.map(({ fileName }) => fileName)).toContain(`${cwd}/use.ts`)
  const errors = [
    ...program.getOptionsDiagnostics(),
    ...program.getGlobalDiagnostics(),
    ...own.flatMap((file) => [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ]),
  ]
  expect(ts.formatDiagnostics(errors, ts.createCompilerHost({}))).toBe('')
}
