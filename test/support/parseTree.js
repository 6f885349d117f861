import { load } from 'contexter-store'
import { diskView } from '../ingest/diskView.js'
import { many } from './folders.js'

export const TREE = {
  ...many(600, (i) => [`${i % 9}/${i}.yml`, `n: ${i}\nlist: [a, {b: é}]`]),
  'odd.yml': 'a: [.nan, -0.0, .inf]\n__proto__: 1',
  'bad.yml': 'a: 1\na: 2',
  'empty.yml': '',
  't.toml': 'a = 1',
  't.csv': 'a,b\n1,2',
  'p.md': '---\na: 1\n---\nText',
  'mine.txt': 'text',
}

export const viewOf = async (dir, options) => diskView((await load(dir, options)).getState())
