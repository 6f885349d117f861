import { andThen } from '../../../util/eventually.js'
import { definePlugin } from '../../../formats/plugin.js'
import { yamlParser } from '../../../formats/yaml/parse.js'

const INTEGER = /^[-+]?(?:0b[01_]+|0x[\da-fA-F_]+|0[0-7_]*|[1-9][\d_]*(?::[0-5]?\d)*)(?<!_)$/
const FLOAT =
  /^(?:[-+]?(?:0|[1-9][\d_]*)(?:\.[\d_]*)?|\.[\d_]+)(?:[eE][-+]?\d+)?(?<!_)$|^[-+]?\d[\d_]*(?::[0-5]?\d)+\.[\d_]*(?<!_)$/

function toNumber(written: string): number {
  const digits = written.replace(/^[-+]|_/g, '')
  const value = /^0\d+$/.test(digits)
    ? parseInt(digits, 8)
    : digits.split(':').reduce((sum, part) => sum * 60 + Number(part), 0)
  return written.startsWith('-') && (value !== 0 || digits.includes('.')) ? -value : value
}

/** The values of js-yaml 3, which contexter used: dates, octal `010`, base-60 `12:30`, and `1_000`. */
const parse = yamlParser(({ DEFAULT_SCHEMA, Type, types }) => {
  const isNamed = (text: string): boolean => /^[-+]?\.(?:inf|nan)$/i.test(text) && types.float!.resolve(text)
  return DEFAULT_SCHEMA.extend({
    implicit: [
      new Type('tag:yaml.org,2002:int', {
        kind: 'scalar',
        resolve: (text) => INTEGER.test(text),
        construct: toNumber,
      }),
      new Type('tag:yaml.org,2002:float', {
        kind: 'scalar',
        resolve: (text) => FLOAT.test(text) || isNamed(text),
        construct: (text) => (isNamed(text) ? types.float!.construct(text) : toNumber(text)),
      }),
    ],
    explicit: [
      new Type('tag:yaml.org,2002:binary', {
        kind: 'scalar',
        resolve: (text) => types.binary!.resolve(text),
        construct: (text: string) => Buffer.from(text, 'base64'),
      }),
    ],
  })
})

export const yaml11 = definePlugin({
  name: 'yaml',
  filetype: 'datafile',
  watchExtensions: ['.yml', '.yaml'],
  parse: ({ text, limits }) => (text() === '' ? {} : andThen(parse(text(), limits), (data) => ({ data }))),
})
