/** A huge integer is read as a string of digits. Digits that replace it are written as an integer again. */
export const isHugeInteger = (value: unknown, like: string): boolean =>
  typeof value === 'string' &&
  /^-?[1-9]\d*$/.test(value) &&
  !Number.isSafeInteger(Number(value)) &&
  /^[-+]?\d+$/.test(like)

/** A huge number gets an exponent, as its bare digits would be read as text. */
export const numberText = (value: number): string =>
  Object.is(value, -0)
    ? '-0'
    : Number.isInteger(value) && !Number.isSafeInteger(value)
      ? value.toExponential().replace(/^(-?\d)e/, '$1.0e')
      : String(value)
