// What search knows of each language. A static index holds only the entries that its site needs.
//
// Two words are forms of one another if they have the same stem, and their endings are in one paradigm. The paradigms
// are the regular inflections of a school grammar: plurals, cases and tenses. There is hardly any derivation, and no
// irregular form, so few unrelated words meet. All is spelled as the index spells it, without accents.
import type { Language } from './forms.js'

interface Entry {
  /** The letters that only this entry's languages use. Without it, the little words tell whether a site needs it. */
  readonly script?: RegExp
  readonly shortestStem?: number
  /** Separated by `|`. A `-` is the bare stem. */
  readonly paradigms: string
  readonly little: string
}

const ENGLISH: Entry = {
  paradigms: '- s ed ing|- es ed ing|e es ed ing|y ies ied ying|ate ates ated ating ation ations',
  little:
    'a about an and are as at be by can do does for from how i if in into is it me my of on or should that the there this to we what when where which who why with you your',
}

const OTHERS: Record<string, Entry> = {
  da: {
    paradigms: '- e en er et erne ene ede s',
    little: 'af at de den der det du en er et hvad hvordan jeg kan med og pa som til',
  },
  de: {
    paradigms: '- e em en er ern es n s|e en end est et ete eten st t te ten',
    little:
      'auf das dem den der des die ein eine einen einer fur ich im ist kann man mein meine mit oder und von was wie wo zu zum',
  },
  es: {
    paradigms: '- s es|a as o os|a ada ado ados amos an ando ar as o|e emos en er es ida ido iendo imos ir o',
    little: 'como con de del el en es la las los mi o para por puedo que se un una y',
  },
  fr: {
    paradigms: '- e es s x|al ale ales aux|ant e ee ees ent er es ez ons|i ie ir is issent issez it',
    little: 'au avec ce comment d dans de des du en est et faire je l la le les mon ou pour que sur un une',
  },
  id: {
    paradigms: '- an i kan nya',
    little: 'anda apa bagaimana cara dan dari dengan di ini itu ke saya untuk yang',
  },
  it: {
    paradigms: 'a e i o|a ando ano are ata ate ati ato i iamo o|e endo ere ire ito ono',
    little: 'che come con del della di e gli il la le mio per posso si un una',
  },
  pt: {
    paradigms: '- s es|a as o os|ao oes|m ns|a ada ado am amos ando ar e ou|e em endo er ida ido indo ir',
    little: 'as com como da de do e em eu meu na no o os para posso que um uma',
  },
  tr: {
    paradigms:
      '- a da dan de den e i in lar lara lari larin ler lere leri lerin ni nin si sini u un ya ye yi|ma mak me mek in un ir er ar',
    little: 'bir bu da de icin ile mi nasil ne nedir ve veya',
  },
  ar: {
    script: /\p{sc=Arabic}/u,
    paradigms: '- ات ان ه ها های ون ی ین',
    little: 'از است الی این با برای به چطور چگونه در را علی فی که کیف ما من و یک',
  },
  hi: {
    script: /\p{sc=Devanagari}/u,
    shortestStem: 2,
    paradigms: '- ा ी े ों ें ियां ियों|ता ती ते ना नी ने ें',
    little: 'एक और करें का की के कैसे को क्या में मैं से है हैं',
  },
  ko: {
    script: /\p{sc=Hangul}/u,
    shortestStem: 1,
    paradigms:
      '- 가 과 까지 는 도 들 들을 들이 로 를 만 부터 에 에게 에는 에서 와 으로 은 을 의 이 입니다 된 됩니다 하고 하기 하는 하다 하려면 하면 하세요 하여 한 할 합니다',
    little: '그 및 방법 수 어떻게 이',
  },
  // Russian and Ukrainian: nouns, adjectives and verbs. The index spells й as и.
  ru: {
    script: /\p{sc=Cyrillic}/u,
    paradigms:
      '- а ам ами ах е ев еи ем и о ов ои ом ою у ы ь ью ю я ям ями ях і ів|ая его ее еи ем ему ие ии им ими их ого ое ои ом ому ую ые ыи ым ыми ых юю яя а е і|ем ет ете ешь ите л ла ли ло ть ти ю ют є|ат ил ила или им ит ите ить ишь у ят|овал овать уем ует уите уют',
    little: 'в до для и из или как ли мне можно на о по с что это я як і що',
  },
}

const toLanguage = ({ script, shortestStem = 3, paradigms, little }: Entry): Language => ({
  script: script?.source ?? '^[a-z]',
  shortestStem,
  paradigms: paradigms.split('|').map((one) => one.split(' ').map((ending) => ending.replace('-', ''))),
  little: little.split(' '),
})

/** Any text has a few foreign little words, and a longer one has more. */
const ENOUGH = { most: 8, termsForOneMore: 500 }

/** English, and the languages that an index seems to have. `firstLetters` are those of its terms. */
export function languagesOf(
  terms: { readonly size: number; has(term: string): boolean },
  firstLetters: string,
): Language[] {
  const english = toLanguage(ENGLISH)
  const enough = Math.min(ENOUGH.most, 1 + Math.floor(terms.size / ENOUGH.termsForOneMore))
  const isTelling = (word: string): boolean =>
    word.length > 1 && !english.little.includes(word) && terms.has(word)
  const isNeeded = ({ script, little }: Entry): boolean =>
    script?.test(firstLetters) ?? little.split(' ').filter(isTelling).length >= enough
  return [english, ...Object.values(OTHERS).filter(isNeeded).map(toLanguage)]
}
