import { spawn } from 'node:child_process'
import { randomBytes, timingSafeEqual } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import { isIP, type AddressInfo } from 'node:net'
import { hostname } from 'node:os'
import picomatch from 'picomatch'
import { printable } from '../config/formatProblem.js'
import { createHandler } from '../transport/server/createHandler.js'
import { CONFIG_PATHS } from '../write/configPaths.js'
import { wrongCall, type Flags } from './arguments.js'
import { navigatorHandler } from './navigator.js'
import { openWithFlags } from './project.js'

const DEFAULT_PORT = 4400
const LOOPBACK = ['localhost', '127.0.0.1', '::1']
const EVERYWHERE = ['0.0.0.0', '::']

/** A page on another site can point its own name at this address. It cannot choose the `Host` that is then sent. */
function isOwnHost(header: string | undefined, host: string): boolean {
  const [, bracketed, plain] =
    /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/.exec(header?.toLowerCase() ?? '') ?? []
  const name = bracketed ?? plain
  if (!name) return false
  if (LOOPBACK.includes(name) || name === host.toLowerCase()) return true
  return EVERYWHERE.includes(host) && (isIP(name) > 0 || name === hostname().toLowerCase())
}

/** Compares in constant time, so that timing reveals nothing about the secret. */
function startsWith(url: string, secret: string): boolean {
  const [given, wanted] = [Buffer.from(url).subarray(0, secret.length), Buffer.from(secret)]
  return given.length === wanted.length && timingSafeEqual(given, wanted)
}

async function listen(server: Server, host: string, port: number | undefined): Promise<number> {
  try {
    await once(server.listen(port ?? DEFAULT_PORT, host), 'listening')
    return (server.address() as AddressInfo).port
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException
    if (code === 'EADDRINUSE' && port === undefined) return listen(server, host, 0)
    const advice =
      code === 'EADDRINUSE'
        ? 'the port is in use. Choose another with --port'
        : `${code}. Check --host and --port`
    throw new Error(`Cannot listen on ${host}:${port ?? DEFAULT_PORT}: ${advice}.`, { cause })
  }
}

function openInBrowser(url: string): void {
  const command =
    process.platform === 'darwin' ? 'open' : process.platform === 'win32' ? 'explorer' : 'xdg-open'
  // Without a desktop, the printed URL is all there is.
  spawn(command, [url], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref()
}

export async function run(named: string | undefined, flags: Flags): Promise<number> {
  const { host = '127.0.0.1', port, edit = false, files, commit } = flags
  if (!edit && (files ?? commit)) throw wrongCall(`--${files ? 'files' : 'commit'} needs --edit.`)
  if (port !== undefined && !(/^\d+$/.test(port) && Number(port) < 65536)) {
    throw wrongCall(`--port must be a number from 0 to 65535, but is "${port}".`)
  }
  const implied = { ...flags, all: flags.all ?? (files && true), git: flags.git ?? commit }
  const { dir, store, config } = await openWithFlags(named, implied, true, {
    isDevelopment: true,
    // These defaults must not give ids to the headings in /render.
    pages: { html: 'sanitize', headingIds: false, wikilinks: true, directives: true },
    defaults: { search: { include: '**', source: true } },
  })
  // On a public interface, a writable server responds only below a secret path.
  const base = edit && !LOOPBACK.includes(host) ? `/${randomBytes(16).toString('hex')}/` : '/'
  const api = createHandler(store, {
    writable: edit && { files, git: commit },
    diffs: config.options.git,
    compress: true,
  })
  const navigator = navigatorHandler({
    edit,
    commit,
    diffs: config.options.git,
    closed: CONFIG_PATHS.source,
    files: files
      ?.filter((one) => !one.startsWith('!'))
      .map((one) => picomatch.makeRe(one.replace(/^\.?\//, '').replace(/\/$/, '/**'), { dot: true }).source),
  })
  const server = createServer((request, response) => {
    const refuse = (cause: string): unknown =>
      response.writeHead(403, { 'content-type': 'text/plain' }).end(cause)
    if (!isOwnHost(request.headers.host, host)) return refuse('This server does not accept that host name.')
    if (!startsWith(request.url!, base))
      return refuse('This needs the secret. Use the URL that the server printed.')
    request.url = request.url!.slice(base.length - 1)
    return api(request, response, () => navigator(request, response))
  })

  try {
    // The first commit shows that the folder is there. The navigator shows the rest of the scan.
    await Promise.race([
      store.ready,
      new Promise((resolve) => store.subscribe(({ error }) => error ?? resolve(null))),
    ])
    const shownHost = EVERYWHERE.includes(host) ? 'localhost' : isIP(host) === 6 ? `[${host}]` : host
    const url = `http://${shownHost}:${await listen(server, host, port === undefined ? undefined : Number(port))}${base}`
    console.log(printable(`Serving ${dir} at ${url}`))
    if (edit) console.log(`Editing is on: whoever opens this URL can change the files.`)
    if (files ?? commit) console.log('With --files or --commit, that can run code on this machine.')
    if (flags.open) openInBrowser(url)
    return 0
  } catch (thrown) {
    await store.close()
    throw thrown
  }
}
