/** Writes a time as C's `strftime` does, in the local time zone and with English names. */
import { MS_PER_DAY, MS_PER_SECOND } from '../base/units.ts'

const DAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday']
const MONTHS = 'January February March April May June July August September October November December'.split(' ')
const SHORT_NAME_LENGTH = 3
const DAYS_PER_WEEK = 7
const THURSDAY = 4

/**
 * Matches a field such as `%H` or `%-d`, and captures its flag and its letter. The flag `-` turns padding off, `_`
 * pads with spaces, `0` pads with zeros, and `^` gives capitals.
 */
const FIELD = /%([-_0^]?)([A-Za-z%])/g

/** The fields that stand for several others. */
const COMPOUND_FIELDS: Readonly<Record<string, string>> = {
  c: '%a %b %e %H:%M:%S %Y',
  D: '%m/%d/%y',
  F: '%Y-%m-%d',
  r: '%I:%M:%S %p',
  R: '%H:%M',
  T: '%H:%M:%S',
  x: '%m/%d/%y',
  X: '%H:%M:%S',
}

interface NumberField {
  /** The number is padded to this width, with zeros unless `padding` is given. */
  readonly digits: number
  readonly padding?: ' '
  read(time: Date): number
}

const NUMBER_FIELDS: Readonly<Record<string, NumberField>> = {
  C: { digits: 2, read: (time) => Math.floor(time.getFullYear() / 100) },
  d: { digits: 2, read: (time) => time.getDate() },
  e: { digits: 2, padding: ' ', read: (time) => time.getDate() },
  G: { digits: 1, read: (time) => thursdayOfWeek(time).getFullYear() },
  H: { digits: 2, read: (time) => time.getHours() },
  I: { digits: 2, read: (time) => time.getHours() % 12 || 12 },
  j: { digits: 3, read: (time) => daysSinceNewYear(time) + 1 },
  k: { digits: 2, padding: ' ', read: (time) => time.getHours() },
  l: { digits: 2, padding: ' ', read: (time) => time.getHours() % 12 || 12 },
  m: { digits: 2, read: (time) => time.getMonth() + 1 },
  M: { digits: 2, read: (time) => time.getMinutes() },
  s: { digits: 1, read: (time) => Math.floor(time.getTime() / MS_PER_SECOND) },
  S: { digits: 2, read: (time) => time.getSeconds() },
  u: { digits: 1, read: isoWeekday },
  U: { digits: 2, read: (time) => weekNumber(time, time.getDay()) },
  V: { digits: 2, read: (time) => Math.floor(daysSinceNewYear(thursdayOfWeek(time)) / DAYS_PER_WEEK) + 1 },
  w: { digits: 1, read: (time) => time.getDay() },
  W: { digits: 2, read: (time) => weekNumber(time, isoWeekday(time) - 1) },
  y: { digits: 2, read: (time) => time.getFullYear() % 100 },
  Y: { digits: 1, read: (time) => time.getFullYear() },
}

const TEXT_FIELDS: Readonly<Record<string, (time: Date) => string>> = {
  a: (time) => DAYS[time.getDay()]!.slice(0, SHORT_NAME_LENGTH),
  A: (time) => DAYS[time.getDay()]!,
  b: (time) => MONTHS[time.getMonth()]!.slice(0, SHORT_NAME_LENGTH),
  B: (time) => MONTHS[time.getMonth()]!,
  h: (time) => MONTHS[time.getMonth()]!.slice(0, SHORT_NAME_LENGTH),
  p: (time) => (time.getHours() < 12 ? 'AM' : 'PM'),
  P: (time) => (time.getHours() < 12 ? 'am' : 'pm'),
  z: (time) => /GMT([-+]\d{4})/.exec(time.toTimeString())?.[1] ?? '',
  Z: (time) => time.toLocaleTimeString('en-US', { timeZoneName: 'short' }).split(' ').at(-1)!,
}

const FIELDS_WITH_SECONDS = 'crsSTX'

/** Monday is 1, and Sunday is 7. */
function isoWeekday(time: Date): number {
  return time.getDay() || DAYS_PER_WEEK
}

/** An ISO week belongs to the year that its Thursday is in. */
function thursdayOfWeek(time: Date): Date {
  return new Date(time.getFullYear(), time.getMonth(), time.getDate() + THURSDAY - isoWeekday(time))
}

function daysSinceNewYear(time: Date): number {
  const year = time.getFullYear()
  return (Date.UTC(year, time.getMonth(), time.getDate()) - Date.UTC(year, 0, 1)) / MS_PER_DAY
}

/** Numbers the weeks as `%U` and `%W` do: the days before the year's first Sunday, or Monday, are in week 0. */
function weekNumber(time: Date, daysIntoWeek: number): number {
  return Math.floor((daysSinceNewYear(time) + DAYS_PER_WEEK - daysIntoWeek) / DAYS_PER_WEEK)
}

function writeField(letter: string, flag: string, time: Date): string | undefined {
  if (letter === '%') return '%'
  const compound = COMPOUND_FIELDS[letter]
  if (compound) return strftime(compound, time)
  const field = NUMBER_FIELDS[letter]
  if (!field) return TEXT_FIELDS[letter]?.(time)

  const paddingByFlag: Record<string, string> = { '-': '', _: ' ', 0: '0' }
  return String(field.read(time)).padStart(field.digits, paddingByFlag[flag] ?? field.padding ?? '0')
}

/** Fills in the fields of a pattern such as `%H:%M`. A field that it does not know stays as it is. */
export function strftime(pattern: string, time: Date): string {
  return pattern.replace(FIELD, (field, flag: string, letter: string) => {
    const text = writeField(letter, flag, time) ?? field
    return flag === '^' ? text.toUpperCase() : text
  })
}

/** Returns the smallest unit of time that a pattern shows, or nothing if it shows no time. */
export function clockUnitOf(pattern: string): 'second' | 'minute' | undefined {
  const letters = [...pattern.matchAll(FIELD)].map((match) => match[2]!)
  if (letters.some((letter) => FIELDS_WITH_SECONDS.includes(letter))) return 'second'
  const showsTime = letters.some(
    (letter) => letter in COMPOUND_FIELDS || letter in NUMBER_FIELDS || letter in TEXT_FIELDS,
  )
  return showsTime ? 'minute' : undefined
}
