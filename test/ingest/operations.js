import fs from 'node:fs'
import path from 'node:path'

const FOLDERS = ['a', 'b', 'C', 'x.json']
const FILES = ['x.json', 'y.json', 'Y.json', 'y.yml', 'z.md', 'n.txt', 'a']

/** Random changes to `base/root`, and to `base/beyond`, which is outside it. Each returns its own description. */
export function operations(base, { below, pick, chance }) {
  const at = (relative) => path.join(base, relative)
  const top = () => (chance(0.12) ? 'beyond' : 'root')
  const someFolder = () => [top(), ...Array.from({ length: below(3) }, () => pick(FOLDERS))].join('/')
  const someFile = () => `${someFolder()}/${pick(FILES)}`
  const somePath = () => `${someFolder()}/${pick(chance(0.5) ? FILES : FOLDERS)}`
  const good = () => `{"n": ${100 + below(900)}}`

  /** Mostly something that exists. Never the store's own lock: to overwrite that makes it wait ten seconds. */
  function existing() {
    let relative = top()
    do {
      const names = fs
        .readdirSync(at(relative))
        .filter((name) => !name.startsWith('.contexter-store~'))
        .sort()
      if (names.length === 0) return somePath()
      relative += `/${pick(names)}`
    } while (fs.lstatSync(at(relative)).isDirectory() && chance(0.7))
    return relative
  }
  function put(file, text) {
    fs.mkdirSync(path.dirname(at(file)), { recursive: true })
    fs.writeFileSync(at(file), text)
    return `${file} ${text}`
  }
  function move(from, to) {
    fs.mkdirSync(path.dirname(at(to)), { recursive: true })
    fs.renameSync(at(from), at(to))
    return `${from} ${to}`
  }
  function remove(relative) {
    fs.rmSync(at(relative), { recursive: true, force: true })
    return relative
  }

  return {
    write: () => put(someFile(), good()),
    add: () => put(someFile(), good()),
    mend: () => put(existing(), good()),
    break: () => put(existing(), pick(['{"n": ', '', '---\na: [\n---\n'])),
    keepTimes(file = existing()) {
      const { atime, mtime } = fs.statSync(at(file))
      const done = put(file, good())
      fs.utimesSync(at(file), atime, mtime)
      return done
    },
    saveAtomically(file = existing()) {
      put(`${file}.tmp`, good())
      return move(`${file}.tmp`, file)
    },
    rename: (from = existing()) => move(from, `${path.dirname(from)}/${pick([...FILES, ...FOLDERS])}`),
    move: () => move(existing(), somePath()),
    delete: () => remove(existing()),
    replace: (old = existing()) => put(chance(0.5) ? remove(old) : `${remove(old)}/${pick(FILES)}`, good()),
    mkdir(relative = someFolder()) {
      fs.mkdirSync(at(relative), { recursive: true })
      return relative
    },
    symlink(link = somePath(), target = chance(0.7) ? existing() : somePath()) {
      // Links to folders multiply each other, so they stay few.
      if (chance(0.5)) return 'none'
      fs.symlinkSync(
        chance(0.5) ? at(target) : path.relative(path.dirname(at(link)), at(target)) || '.',
        at(link),
      )
      return `${link} -> ${target}`
    },
    burst(into = someFolder()) {
      for (let i = below(40); i > 0; i--) put(`${into}/burst/${i}.json`, good())
      return into
    },
    swapRoot() {
      if (chance(0.9)) return 'none'
      move('root', 'old')
      if (chance(0.5)) move('beyond', 'root')
      for (const name of ['root', 'beyond']) fs.mkdirSync(at(name), { recursive: true })
      return remove('old')
    },
  }
}

/** Random changes through the store itself, which run while the others go on. A refusal is fine; a crash is not. */
export function storeCalls(store, { below, pick }, calls) {
  const known = () => pick([...store.getState().files.values()]).path.relative
  const fresh = () => [...Array.from({ length: below(3) }, () => pick(FOLDERS)), pick(FILES)].join('/')
  function call(name, ...args) {
    const done = store[name](...args).catch((error) => error.code ?? Promise.reject(error))
    done.catch(() => {})
    calls.push(done)
    return args.filter((one) => typeof one === 'string').join(' ')
  }
  return {
    storeEdit: (n = below(900)) => call('edit', known(), (file) => void (file.data = { n })),
    storeWrite: () => call('write', fresh(), `{"n": ${below(900)}}`, { overwrite: true }),
    storeMove: () => call('move', known(), fresh()),
    storeRemove: () => call('remove', known()),
  }
}
