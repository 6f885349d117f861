const MONTHS = 'janfebmaraprmayjunjulaugsepoctnovdec'
const DATE = /* @__PURE__ */ datePattern()

/** The year first, or the month by its English name. `03/04/2021` could be either of two days. */
function datePattern(): RegExp {
  const month = '(jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)[a-z]{0,6}\\.?'
  const day = '(\\d\\d?)(?:st|nd|rd|th|\\.)?'
  return new RegExp(
    `^(?:(\\d{4})[-/](\\d\\d?)[-/](\\d\\d?)|(?:[a-z]{3,9},? )?(?:${day}[ -]${month}|${month} ${day}),?[ -](\\d{4}))` +
      '(?:(?:t|,? +(?:at )?)(\\d\\d?):([0-5]\\d)(?::([0-6]\\d(?:\\.\\d+)?))?(?: ?([ap])m)? *(?:z|gmt|utc)?(?:([+-]\\d\\d?):??(\\d\\d)?)?)?$',
  )
}

/**
 * Milliseconds for a written date, or NaN. Without a zone it is UTC. `Date.parse` would depend on the machine's zone
 * and engine, and makes a date of nearly anything.
 */
export function toInstant(text: string): number {
  const parts = DATE.exec(text.trim().toLowerCase())
  if (!parts) return NaN
  const [, year, month, day, dayFirst, nameSecond, nameFirst, daySecond, yearLast] = parts
  const [hour = 0, minute = 0, second = 0, half, zoneHours = '0', zoneMinutes = 0] = parts.slice(9)
  const monthIndex = month ? +month - 1 : MONTHS.indexOf((nameSecond ?? nameFirst)!) / 3
  const date = new Date(0)
  date.setUTCFullYear(+(year ?? yearLast)!, monthIndex, +(day ?? dayFirst ?? daySecond)!)
  if (date.getUTCMonth() !== monthIndex || +hour > 24) return NaN
  const hours = half ? (+hour % 12) + (half === 'p' ? 12 : 0) : +hour
  const offset = +zoneHours * 60 + (zoneHours.startsWith('-') ? -zoneMinutes : +zoneMinutes)
  return +date + ((hours * 60 + +minute - offset) * 60 + +second) * 1000
}
