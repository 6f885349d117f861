import type { FilePath } from '../util/paths.js'
import type { Untyped } from '../util/untyped.js'
import { importPeer, importUnbundled } from './optionalPeer.js'
import { definePlugin, type Plugin } from './plugin.js'

type Compile = (compiler: Untyped, text: string, path: FilePath) => string | Promise<string>

const folderOf = ({ full }: FilePath): string => full.slice(0, full.lastIndexOf('/') + 1)

const sass: Compile = async (compiler, text, path) => {
  const { pathToFileURL } = await importUnbundled('node:url')
  const syntax = path.ext.toLowerCase() === '.sass' ? 'indented' : 'scss'
  return compiler.compileString(text, { syntax, url: pathToFileURL(path.full), loadPaths: [folderOf(path)] })
    .css
}
const less: Compile = async (compiler, text, path) =>
  (await compiler.render(text, { filename: path.full })).css
// Stylus would otherwise keep imported files for as long as the process lives.
const stylus: Compile = (compiler, text, path) => compiler.render(text, { filename: path.full, cache: false })

const COMPILERS: Record<string, [string, Compile]> = {
  '.scss': ['sass', sass],
  '.sass': ['sass', sass],
  '.less': ['less', less],
  '.styl': ['stylus', stylus],
}

/** CSS, Sass, Less and Stylus. `render` compiles on each call, so it sees the current text of every partial. */
export const stylesheets = (): Plugin =>
  definePlugin({
    name: 'stylesheets',
    filetype: 'stylesheet',
    watchExtensions: ['.css', ...Object.keys(COMPILERS)],
    parse: (source) => ({ data: {}, content: source.text() }),
    async render({ path, content = '' }) {
      const [name, compile] = COMPILERS[path.ext.toLowerCase()] ?? []
      if (!name || !compile) return content
      const compiler = await importPeer(name)
      return compile(name === 'sass' ? compiler : (compiler.default ?? compiler), content, path)
    },
  })
