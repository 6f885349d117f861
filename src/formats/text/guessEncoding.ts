import analysis from 'chardet'
import { faultAt, placeOf } from '../fault.js'
import type { Decoded } from './decode.js'
import { decodeAs, windows1252 } from './decodeAs.js'
import { countUnlikely, fitsALanguage, NOT_WESTERN } from './unlikelyText.js'

/** The encodings that are tried, commonest first, with the names under which chardet rates their languages. */
const CANDIDATES: Record<string, RegExp> = {
  'windows-1252': /1252|8859-1$/,
  'windows-1250': /1250|8859-2/,
  'windows-1251': /1251/,
  'windows-1254': /1254|8859-9/,
  'windows-1257': /1257/,
  'windows-1253': /1253|8859-7/,
  'windows-1255': /1255|8859-8/,
  'windows-1256': /1256/,
  'windows-874': /874/,
  macintosh: /1252|8859-1$/,
  'iso-8859-2': /1250|8859-2/,
  'iso-8859-5': /8859-5/,
  'iso-8859-7': /1253|8859-7/,
  'koi8-r': /KOI8/,
  shift_jis: /Shift_JIS/,
  'euc-jp': /EUC-JP/,
  'euc-kr': /EUC-KR/,
  gb18030: /GB18030/,
  big5: /Big5/,
}
const WESTERN_LABEL = 'windows-1252'
const SAMPLE_BYTES = 16_384
/** With fewer bytes beyond ASCII, or less confidence, chardet is wrong too often to overrule anything. */
const ENOUGH_BYTES = 6
const ENOUGH_CONFIDENCE = 15

interface Reading {
  readonly encoding: string
  readonly text: string
  readonly unlikely: number
}

/** The lines that have bytes beyond ASCII. They are cut only at ASCII controls and spaces, never inside a character. */
function sampleOf(bytes: Uint8Array): Uint8Array {
  const sample: number[] = []
  for (let start = 0, end = 0, isWanted = false; end <= bytes.length && sample.length < SAMPLE_BYTES; end++) {
    const byte = bytes[end] ?? 10
    isWanted ||= byte > 127
    if (byte !== 10 && byte !== 13 && (byte !== 32 || end - start < 1000)) continue
    if (isWanted)
      for (const one of bytes.subarray(start, Math.min(end + 1, start + 16 * SAMPLE_BYTES))) sample.push(one)
    start = end + 1
    isWanted = false
  }
  return Uint8Array.from(sample)
}

/** The decoding whose letters fit one language, and that chardet rates highest. */
function likeliest(readings: readonly Reading[], sample: Uint8Array): Reading | undefined {
  const high = sample.filter((byte) => byte > 127).length
  if (high < ENOUGH_BYTES) return undefined
  const matches = analysis.analyse(sample)
  const confidenceOf = ({ encoding }: Reading): number =>
    matches.find(({ name }) => CANDIDATES[encoding]!.test(name))?.confidence ?? 0
  const [first, second] = readings
    .filter(({ text, encoding, unlikely }) => unlikely <= high / 25 && fitsALanguage(text, encoding))
    .sort((a, b) => confidenceOf(b) - confidenceOf(a) || a.unlikely - b.unlikely)
  if (!first || (second && high < 4 * ENOUGH_BYTES && confidenceOf(first) < 2 * confidenceOf(second)))
    return undefined
  return confidenceOf(first) >= ENOUGH_CONFIDENCE && sample.length > 60 ? first : undefined
}

/**
 * Detects the encoding of text that is not Unicode, by decoding it in the common encodings and comparing the results.
 */
export function guessEncoding(bytes: Uint8Array): Decoded {
  const sample = sampleOf(bytes)
  const readings: Reading[] = []
  for (const encoding of Object.keys(CANDIDATES)) {
    const text = decodeAs(sample, encoding)
    if (text !== undefined && !readings.some((one) => one.text === text))
      readings.push({ encoding, text, unlikely: countUnlikely(text) })
  }
  const western = windows1252(bytes)
  const sign = western.search(NOT_WESTERN)
  const asWestern = sign < 0 ? readings[0] : undefined
  const isWestern = asWestern?.unlikely === 0 && fitsALanguage(asWestern.text, WESTERN_LABEL)
  const best =
    (isWestern
      ? undefined
      : likeliest(
          readings.filter((one) => sign < 0 || one.encoding !== WESTERN_LABEL),
          sample,
        )) ?? asWestern
  const text = best === asWestern ? best && western : decodeAs(bytes, best!.encoding)
  const alternatives = readings
    .filter((one) => one !== best && one.unlikely <= (best?.unlikely ?? 0))
    .slice(0, 3)
  const maybe =
    alternatives.length > 0 ? ` It could be ${alternatives.map((one) => one.encoding).join(' or ')}.` : ''
  const advice = `${maybe} Name its encoding in the option "encoding", or save it as UTF-8.`
  if (!best || text === undefined)
    throw faultAt('ENCODING', `The text is not UTF-8, or is damaged.${advice}`, western, Math.max(0, sign))

  const { encoding } = best
  if (isWestern && alternatives.length === 0 && sample.length < SAMPLE_BYTES) return { text, encoding }
  const message = `The text is not UTF-8, and was read as ${encoding}.${advice}`
  return {
    text,
    encoding,
    warning: { code: 'ENCODING', message, ...placeOf(text, text.search(/[^\0-\x7f]/)) },
  }
}
