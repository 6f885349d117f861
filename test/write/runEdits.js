import assert from 'node:assert'
import { load, selectNode } from 'contexter-store'
import { memfs } from 'memfs'
import { seeded } from '../support/random.js'
import { FORMATS, MARKS, randomValues } from './randomFiles.js'

/** A file's text, and each value's place in it by its keys. */
function printed(format, random, data) {
  const names = []
  const marked = format.print(
    random,
    (keys, text) => `\ue000${names.push(JSON.stringify(keys)) - 1}\ue001${text}\ue002`,
    data,
  )
  const styled = random.pick([
    (text) => text,
    (text) => text.replaceAll('\n', '\r\n'),
    (text) => text.replace(/\n$/, ''),
  ])(marked)
  const [places, open] = [new Map(), []]
  let removed = 0
  const text = styled.replace(MARKS, (mark, id, at) => {
    const [start, name] = id ? [] : open.pop()
    if (id) open.push([at - removed, names[id]])
    else places.set(name, [start, at - removed])
    removed += mark.length
    return ''
  })
  return { text, places }
}

/** A change to one container: the keys of what it replaces, and a function that makes it. */
function randomChange({ below, pick, chance }, values, data, isTable) {
  const keys = []
  let parent = data
  for (
    let key;
    (key = pick(Object.keys(parent))) && typeof parent[key] === 'object' && parent[key] && chance(0.6);
    parent = parent[key]
  )
    keys.push(Array.isArray(parent) ? Number(key) : key)
  const [isList, names] = [Array.isArray(parent), Object.keys(parent)]
  const key = isList ? below(names.length) : pick(names)
  const hasMaps = isList && !isTable && parent.every((one) => one?.constructor === Object)
  const value = hasMaps ? { k1: values.item() } : isList ? values.item() : values.value()
  const kinds = {
    set: (one) => (one[key] = value),
    remove: (one) => (isList ? one.splice(key, 1) : delete one[key]),
    add: (one) => (isList ? one.splice(key + (names.length % 2), 0, value) : (one.added = value)),
    reorder: (one) => isList && one.reverse(),
  }
  const kind = names.length === 0 ? 'add' : isTable && !isList ? 'set' : pick(['set', ...Object.keys(kinds)])
  const untouched = names
    .filter((name) => kind === 'add' || kind === 'reorder' || name !== `${key}`)
    .map((name) => [...keys, isList ? Number(name) : name])
  return {
    kind,
    untouched,
    changed: kind === 'set' ? [...keys, key] : keys,
    apply: (root) => kinds[kind](keys.reduce((one, name) => one[name], root)),
  }
}

/** Edits random files through a store, and throws at the first that is harmed. */
export async function runEdits(ext, seed, cases) {
  const { fs } = memfs({ '/root/other.json': '1' })
  const store = await load('/root', { fs })
  const format = FORMATS[ext]
  const [name, file] = [`a.${ext}`, `/root/a.${ext}`]
  let refusals = 0
  for (let n = 0; n < cases; n++) {
    const random = seeded(seed * 1e6 + n)
    const values = randomValues(random, format)
    const data = format.isList ? [values.root(), values.root()] : values.root()
    const { text, places } = printed(format, random, data)
    const { kind, changed, untouched, apply } = randomChange(random, values, data, format.isTable)
    const expected = JSON.parse(JSON.stringify(data))
    apply(expected)
    fs.writeFileSync(file, text)
    const failure = await store
      .edit(name, (draft) => void apply(draft.data))
      .then(
        () => undefined,
        (error) => error,
      )
    const result = fs.readFileSync(file, 'utf8')
    const story = `${ext}, seed ${seed}, case ${n}: ${kind} at ${changed}\n${text}\n=== became\n${result}\n=== for ${JSON.stringify(expected)}`
    if (failure) {
      assert(failure.code === 'UNWRITABLE' && result === text, `${story}\n${failure.stack}`)
      refusals++
      if (process.env.SHOW_REFUSALS) console.log(story, failure.message)
      continue
    }
    assert.deepStrictEqual(selectNode(store.getState(), name).data, expected, story)
    // A value's own lines may change, as a comment moves up or a space goes. TOML's tables have no one place.
    const [start, end] = places.get(JSON.stringify(changed)) ?? [0, text.length]
    const opensBlock = /(?:^|\n)[^\n]*[:-](?: #.*)?\r?\n$/.exec(text.slice(0, start))?.index
    const isExact = /^json/.test(ext) && kind === 'set' && ext !== 'jsonl'
    const before = text.slice(0, isExact ? start : (opensBlock ?? text.lastIndexOf('\n', start - 1) + 1))
    const after = text.slice(isExact ? end : text.indexOf('\n', end) + 1 || text.length)
    assert(result.startsWith(before.trimEnd()) && result.endsWith(after), story)
    const isRepeated = (keys) =>
      untouched
        .concat([changed])
        .some(
          (other) =>
            other !== keys && JSON.stringify(valueAt(data, other)) === JSON.stringify(valueAt(data, keys)),
        )
    for (const keys of untouched.filter((one) => !isRepeated(one) && kind !== 'remove')) {
      const place = places.get(JSON.stringify(keys))
      assert(!place || result.includes(text.slice(...place)), story)
    }
    if (kind === 'add' || kind === 'reorder')
      for (const comment of text.match(/c\d+/g) ?? []) assert(result.includes(comment), story)
  }
  return { cases, refusals }
}

const valueAt = (data, keys) => keys.reduce((one, key) => one[key], data)
