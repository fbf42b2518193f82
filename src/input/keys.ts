/** Keys by name, and the one spelling of a chord. */
import { didYouMean, UsageError } from '../base/errors.ts'
import type { KeyEvent, Modifiers } from './events.ts'

export const SHIFT = 1
export const ALT = 2
export const CTRL = 4
const WIN = 8

export const modifierBits = ({ shift, alt, ctrl, win }: Modifiers): number =>
  (shift ? SHIFT : 0) | (alt ? ALT : 0) | (ctrl ? CTRL : 0) | (win ? WIN : 0)

export const modifiersOf = (bits: number): Modifiers => ({
  shift: (bits & SHIFT) !== 0,
  alt: (bits & ALT) !== 0,
  ctrl: (bits & CTRL) !== 0,
  win: (bits & WIN) !== 0,
})

// A US keyboard, for when neither the host nor the binding says what Shift makes of a key.
const UNSHIFTED = "`1234567890-=[]\\;',./"
const SHIFTED = '~!@#$%^&*()_+{}|:"<>?'

export const isCharacter = (key: string): boolean => key.length === (key.codePointAt(0)! > 0xffff ? 2 : 1)

/** `typed` is the character that the key makes with Shift as it is, if the host says. */
export function keyEvent(key: string, bits = 0, typed?: string, action: KeyEvent['action'] = 'press'): KeyEvent {
  if (key === ' ') key = 'space'
  let text = typed ?? (key === 'space' ? ' ' : undefined)
  let shown = key
  let shownBits = bits
  if (isCharacter(key)) {
    const lower = key.toLowerCase()
    if (lower !== key && isCharacter(lower)) [text, key, bits] = [key, lower, bits | SHIFT]
    const upper = key.toUpperCase()
    text ??= bits & SHIFT ? (SHIFTED[UNSHIFTED.indexOf(key)] ?? (isCharacter(upper) ? upper : key)) : key
    const spellsShift = upper !== key && (bits & ~SHIFT) !== 0
    ;[shown, shownBits] = spellsShift ? [key, bits] : [text, bits & ~SHIFT]
  }
  const { ctrl, alt, shift, win } = modifiersOf(shownBits)
  const chord = `${ctrl ? 'ctrl+' : ''}${alt ? 'alt+' : ''}${shift ? 'shift+' : ''}${win ? 'win+' : ''}${shown}`
  return { type: 'key', chord, key, text, action, ...modifiersOf(bits) }
}

/** What a key adds to a line of text, if anything. */
export const typedText = ({ ctrl, alt, win, text }: KeyEvent): string | undefined =>
  ctrl || alt || win ? undefined : text

export const MODIFIER_KEYS: Readonly<Record<string, number>> = { shift: SHIFT, alt: ALT, ctrl: CTRL, win: WIN }

const NAMES = [
  ...'enter tab space backspace escape insert delete home end pageup pagedown left right up down menu'.split(' '),
  ...Array.from({ length: 24 }, (_, at) => `f${at + 1}`),
]

const OTHER_SPELLINGS = new Map(
  Object.entries({
    esc: 'escape',
    pgup: 'pageup',
    pgdn: 'pagedown',
    app: 'menu',
    plus: '=',
    minus: '-',
    comma: ',',
    period: '.',
    numpad_plus: '+',
    numpad_add: '+',
    numpad_minus: '-',
    numpad_subtract: '-',
    numpad_multiply: '*',
    numpad_divide: '/',
    numpad_period: '.',
    numpad_decimal: '.',
    'sc(41)': '`',
    'vk(192)': '`',
  }),
)

/** Keys that Windows Terminal can name and no terminal sends. They load, and never match. */
const UNSENDABLE = /^(browser_(back|forward|refresh|stop|search|favorites|home)|(vk|sc)\((0x[\da-f]+|\d+)\))$/

function namedKey(name: string): string | undefined {
  const lower = name.toLowerCase()
  if (NAMES.includes(lower)) return lower
  return OTHER_SPELLINGS.get(lower) ?? /^numpad_?(\d)$/.exec(lower)?.[1] ?? UNSENDABLE.exec(lower)?.[0]
}

/** Reads Windows Terminal's `ctrl+shift+t`. Beside a modifier a letter's case does not matter; alone it does. */
export function parseChord(written: string): KeyEvent {
  const parts = written.replace(/(^|\+)\+$/, '$1numpad_plus').split('+')
  const isModifier = (part: string): boolean => Object.hasOwn(MODIFIER_KEYS, part.toLowerCase())
  const bits = parts.filter(isModifier).reduce((sum, part) => sum | MODIFIER_KEYS[part.toLowerCase()]!, 0)
  const [name, ...others] = parts.filter((part) => !isModifier(part))
  if (!name || others.length > 0)
    throw new UsageError(`"${written}" is not a chord: it needs modifiers and exactly one key`)
  const key = isCharacter(name) ? (bits ? name.toLowerCase() : name) : namedKey(name)
  if (!key) throw new UsageError(`"${written}" is not a chord: there is no key "${name}".${didYouMean(name, NAMES)}`)
  return keyEvent(key, bits)
}

const TMUX_NAMES = new Map(
  Object.entries({
    bspace: 'backspace',
    dc: 'delete',
    ic: 'insert',
    ppage: 'pageup',
    npage: 'pagedown',
    pgup: 'pageup',
    pgdn: 'pagedown',
  }),
)
const TMUX_MODIFIERS: Readonly<Record<string, number>> = { C: CTRL, M: ALT, S: SHIFT }

/** The key that a word of `send-keys` names, in tmux's spelling or as a chord. Any other word is text. */
export function parseKeyWord(word: string): KeyEvent | undefined {
  const [, prefixes = '', name = ''] = /^((?:[CMS]-)*)(.+)$/is.exec(word.replace(/^\^(?=[A-Za-z]$)/, 'C-')) ?? []
  const bits = [...prefixes.toUpperCase()].reduce((sum, letter) => sum | (TMUX_MODIFIERS[letter] ?? 0), 0)
  const lower = name.toLowerCase()
  if (lower === 'btab') return keyEvent('tab', bits | SHIFT)
  const named = TMUX_NAMES.get(lower) ?? (NAMES.includes(lower) && lower !== 'menu' ? lower : undefined)
  if (named) return keyEvent(named, bits)
  if (name && isCharacter(name)) return keyEvent(bits & CTRL ? lower : name, bits)
  try {
    return /^(ctrl|alt|shift|win)\+/i.test(word) ? parseChord(word) : undefined
  } catch {
    return undefined
  }
}

/** What a host needs in order to send this chord: nothing, an extended key protocol, or more than any has. */
export function chordNeeds({ key, ctrl, shift, win }: KeyEvent): 'nothing' | 'extended' | 'impossible' {
  if (UNSENDABLE.test(key)) return 'impossible'
  if (win || key === 'menu') return 'extended'
  if (key === 'tab') return ctrl ? 'extended' : 'nothing'
  if (['enter', 'escape', 'backspace'].includes(key)) return ctrl || shift ? 'extended' : 'nothing'
  if (key === 'space') return shift ? 'extended' : 'nothing'
  return ctrl && isCharacter(key) && (shift || !/[a-hj-ln-z\\\]^_]/.test(key)) ? 'extended' : 'nothing'
}
