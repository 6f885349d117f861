import { load, selectNode, selectWarnings } from 'contexter-store'
import { csv } from 'contexter-store/plugins'
import { expect, test } from 'vitest'
import { folder, parsed } from '../support/folders.js'

const ROWS = [{ id: '007', price: '1,5' }]
test.each([
  ['id,price\n007,"1,5"\n', ROWS],
  ['id;price\n007;1,5\n', ROWS],
  ['id\tprice\n007\t1,5\n', ROWS],
  ['sep=;\nid;price\n007;1,5\n', ROWS],
  ['\nid;price\n\n;\n007;1,5\n;\n', ROWS],
  ['Prices, May\n\nid;price\n007;1,5\n', ROWS],
  ['Price list;\nid;price\n007;1,5\n', ROWS],
  ['Prices\nid,price\n007,"1,5"\n', ROWS],
  ['id;price;\n007;1,5;\n', ROWS],
  ['a,b\n"x\n""y""",2\n', [{ a: 'x\n"y"', b: '2' }]],
  ['a,a,,a_2\n1,2,3,4\n', [{ a: '1', a_3: '2', column_3: '3', a_2: '4' }]],
  ['name,\nAda,1\n', [{ name: 'Ada', column_2: '1' }]],
  ['name\nAda\nGrace;Hopper\nAlan\n', [{ name: 'Ada' }, { name: 'Grace;Hopper' }, { name: 'Alan' }]],
  ['a\tb\n"Hi" she said\t2\n', [{ a: '"Hi" she said', b: '2' }]],
  [
    'Item;Price, EUR\nTea;1,5\nMilk;2,25',
    [
      { Item: 'Tea', 'Price, EUR': '1,5' },
      { Item: 'Milk', 'Price, EUR': '2,25' },
    ],
  ],
  ['mail\na@x;b@x\nc@x;d@x\n', [{ mail: 'a@x;b@x' }, { mail: 'c@x;d@x' }]],
  [
    'Full name,\nAnn,admin\nBob,user',
    [
      { 'Full name': 'Ann', column_2: 'admin' },
      { 'Full name': 'Bob', column_2: 'user' },
    ],
  ],
  ['Sales,,\n,2020,2021\nNorth,1,2', [{ column_1: 'North', 2020: '1', 2021: '2' }]],
  ['Prices,\nitem,price\ntea,2', [{ item: 'tea', price: '2' }]],
  ['a,b\n', []],
  ['', []],
])('%j', async (text, data) => expect((await parsed('a.csv', text)).data).toEqual(data))

test('a column may be called __proto__', async () => {
  expect(JSON.stringify((await parsed('a.csv', '__proto__,b\n1,2')).data)).toBe('[{"__proto__":"1","b":"2"}]')
})

test('cells are trimmed on request, and an edit keeps their spaces', async () => {
  const text = 'name, city\nAda, Leeds\nBo, " York "\n'
  expect((await parsed('a.csv', text)).data[0].city).toBe(' Leeds')
  const store = await load(folder({ 'a.csv': text }), { plugins: [csv({ trim: true })] })
  expect(selectNode(store.getState(), 'a.csv').data.map(({ city }) => city)).toEqual(['Leeds', ' York '])
  await store.edit('a.csv', ({ data }) => void (data[0].city = 'Hull'))
  expect((await store.read('a.csv')).text).toBe(text.replace('Leeds', 'Hull'))
})

test('a folder of nothing that is read names the extensions that it has', async () => {
  const store = await load(folder({ 'a.xlsx': '', 'sub/b.ini': '' }))
  expect(selectWarnings(store.getState())[0].message).toContain('no plugin reads .ini, .xlsx')
})
