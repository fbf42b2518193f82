/** Turns tmux's names for keys into the chords that wtx's settings use, and back. */
import { parseChord, parseTmuxKey } from '../input/key-names.ts'
import { SS3 } from '../text/control-codes.ts'

/** Matches one of tmux's mouse events, such as `MouseDown1Pane` or `S-WheelUpStatus`. */
const MOUSE_EVENT = /^(?:[CMS]-)*(?:Mouse|Wheel|(?:Double|Triple|Second)Click)/i

/** A terminal sends ctrl with one of these as it sends another key, so to tmux the two are the same key. */
const KEY_BY_CONTROL_CHARACTER = new Map([
  ['i', 'Tab'],
  ['m', 'Enter'],
  ['[', 'Escape'],
  ['@', 'C-Space'],
  ['?', 'BSpace'],
])

export function isMouseKey(name: string): boolean {
  return MOUSE_EVENT.test(name)
}

/** Returns `ctrl+a` for `C-a` or `^A`, and `shift+tab` for `BTab`. It returns nothing if wtx has no such key. */
export function chordOfTmuxKey(name: string): string | undefined {
  const event = parseTmuxKey(name)
  const equivalentKey = event?.ctrl && !event.shift ? KEY_BY_CONTROL_CHARACTER.get(event.key) : undefined
  if (!event || !equivalentKey) return event?.chord
  return chordOfTmuxKey(event.alt ? `M-${equivalentKey}` : equivalentKey)
}

/** Returns `C-a` for `ctrl+a`, and `M-Space` for `alt+space`. */
export function tmuxKeyOfChord(chord: string): string {
  const { key, ctrl, alt, shift } = parseChord(chord)
  const modifiers = `${ctrl ? 'C-' : ''}${alt ? 'M-' : ''}`
  const isCharacter = [...key].length === 1
  if (isCharacter) return modifiers + (shift ? key.toUpperCase() : key)
  return `${modifiers}${shift ? 'S-' : ''}${key[0]!.toUpperCase()}${key.slice(1)}`
}

/** Matches a character that is written as its code, such as `0x41`. */
const CHARACTER_CODE = /^0x[\da-fA-F]+$/
const MAX_CODE_POINT = 0x10ffff
/** Matches a key of the keypad, such as `KP1`, `KP+` or `KPEnter`, and captures what is written on it. */
const KEYPAD_KEY = /^KP([\d/*+.-]|Enter)$/i
/** In application mode, a keypad key sends SS3 and the character whose code is this much above its own. */
const APPLICATION_KEYPAD_OFFSET = 0x40

/** Returns what `send-keys` types for a character's code or a key of the keypad. Any other word gives nothing. */
export function textOfTmuxKey(name: string, { applicationKeypad = false } = {}): string | undefined {
  if (CHARACTER_CODE.test(name) && Number(name) <= MAX_CODE_POINT) return String.fromCodePoint(Number(name))
  const label = KEYPAD_KEY.exec(name)?.[1]
  if (label === undefined) return undefined
  const isEnter = label.length > 1
  if (!applicationKeypad) return isEnter ? '\n' : label
  return SS3 + String.fromCharCode((isEnter ? '\r' : label).charCodeAt(0) + APPLICATION_KEYPAD_OFFSET)
}
