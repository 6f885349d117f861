import { parseArgs } from 'node:util'

export const HELP = `Usage: contexter-store <command> <dir> [options]

Commands
  write <dir>        Print the context as JSON
    --data           only the tree of parsed values
    --out <file>     write to a file, atomically
    --watch          keep it current
  check <dir>        List the broken files and the warnings, as path:line:column: cause
    --json           as JSON
    --strict         also fail on a warning
    --links          also warn of links that lead nowhere
    --format github  as annotations for a pull request
  query <dir>        List the files that match
    --from <glob>    only these files; may be repeated
    --where <json>   conditions as in MongoDB: '{"born":{"$gte":1980}}'
    --text <text>    only the files in which a value contains it
    --sort-by <keys> separated by commas; with --reverse, backwards
    --offset <count>
    --limit <count>
    --fields <keys>  the key paths to show, separated by commas
    --group-by <key> count the files that have each value
    --format <name>  table, json or csv
  serve <dir>        Serve a file navigator, and the context under /api
    --port <number>  by default 4400, or any free port
    --host <name>    by default 127.0.0.1
    --open           open it in a browser
    --edit           let it change the files
    --files <glob>   with --edit, also these files of any kind; may be repeated
    --commit         with --edit, also commit and restore files
  move <dir> <from> <to>
                     Move a file or a folder inside <dir>, and update the links to it
    --dry-run        print the changes as a diff for git apply, and make none
  init docs|blog     Add a site to the project in the working directory
    --root <dir>     the folder of its pages, by default content
  types <dir>        Write TypeScript declarations for the folder
    --out <file>     by default contexter-env.d.ts, in src if there is one
    --watch          keep them current

Options of every command
  --ignore <glob>    leave out what matches, from the root; may be repeated
  --all              also keep the files that no plugin reads
  --git              give each file its git status and dates
  --schemas          check files against the JSON Schema that they name
  --encoding <name>  of text that is not Unicode, such as windows-1250
  --config <file>    by default contexter.config.ts, .js or .mjs in the working directory
  -h, --help
  -v, --version

<dir> may be left out when the config has a root.
Exit status: 0 when clean, 1 when a file is broken, 2 for a wrong call or a missing folder.
`

const OPTIONS = {
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
  ignore: { type: 'string', multiple: true },
  all: { type: 'boolean' },
  git: { type: 'boolean' },
  config: { type: 'string' },
  data: { type: 'boolean' },
  out: { type: 'string' },
  watch: { type: 'boolean' },
  json: { type: 'boolean' },
  strict: { type: 'boolean' },
  links: { type: 'boolean' },
  encoding: { type: 'string' },
  port: { type: 'string' },
  host: { type: 'string' },
  open: { type: 'boolean' },
  edit: { type: 'boolean' },
  files: { type: 'string', multiple: true },
  commit: { type: 'boolean' },
  'dry-run': { type: 'boolean' },
  schemas: { type: 'boolean' },
  format: { type: 'string' },
  from: { type: 'string', multiple: true },
  where: { type: 'string', multiple: true },
  text: { type: 'string' },
  'sort-by': { type: 'string' },
  offset: { type: 'string' },
  limit: { type: 'string' },
  fields: { type: 'string' },
  'group-by': { type: 'string' },
  reverse: { type: 'boolean' },
  root: { type: 'string' },
} as const

const COMMANDS = {
  write: ['data', 'out', 'watch'],
  check: ['json', 'strict', 'links', 'format'],
  query: [
    'from',
    'where',
    'text',
    'sort-by',
    'reverse',
    'offset',
    'limit',
    'fields',
    'group-by',
    'format',
    'json',
  ],
  serve: ['port', 'host', 'open', 'edit', 'files', 'commit'],
  move: ['dry-run'],
  init: ['root'],
  types: ['out', 'watch'],
}

export type Flags = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>['values']
export type Command = keyof typeof COMMANDS

export const wrongCall = (message: string): Error => new Error(`${message} See contexter-store --help.`)

/** The command is undefined when the call asks for help or the version. */
export function readArguments(args: string[]): {
  command?: Command
  dir?: string
  paths?: string[]
  flags: Flags
} {
  let parsed
  try {
    parsed = parseArgs({ args, options: OPTIONS, allowPositionals: true })
  } catch (thrown) {
    const cause = (thrown as Error).message
      .split(/\.\s/)[0]!
      .replace(
        /^Option '(.*)' argument is ambiguous/,
        '$1 needs a value. One that starts with a dash is written $1=-x',
      )
    throw wrongCall(`${cause}.`)
  }
  const { values: flags, positionals } = parsed
  const paths = positionals[0] === 'move' ? positionals.splice(Math.max(1, positionals.length - 2)) : []
  const [command, dir, extra] = positionals
  if (flags.help || flags.version) return { flags }
  if (!command) throw wrongCall('Name a command: write, check, query, serve, move, init or types.')
  if (!Object.hasOwn(COMMANDS, command)) throw wrongCall(`Unknown command "${command}".`)
  if (command === 'move' && (paths.length < 2 || extra !== undefined))
    throw wrongCall('move takes a folder, and two paths inside it.')
  if (extra !== undefined) throw wrongCall(`${command} takes one folder, but also got "${extra}".`)
  for (const [flag, value] of Object.entries(flags)) {
    if (
      ![...COMMANDS[command as Command], 'ignore', 'all', 'git', 'schemas', 'encoding', 'config'].includes(
        flag,
      )
    )
      throw wrongCall(`${command} has no --${flag}.`)
    if ([value].flat().includes('')) throw wrongCall(`--${flag} needs a value.`)
  }
  return { command: command as Command, dir, paths, flags }
}
