/** A spreadsheet treats a cell that starts like this as a formula, unless it is only a number or a telephone number. */
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r]/
const HARMLESS = /^\s*(?:[-+]+|[-+] ?[$€£]?[\d., ]+(?:e[-+]?\d+)? ?[%€]?|\+\d[\d ().-]*)\s*$/i

export const looksLikeFormula = (text: string): boolean => FORMULA.test(text) && !HARMLESS.test(text)
