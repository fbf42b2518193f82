// The bytes that a legacy xterm (no kitty protocol, no modifyOtherKeys) sends for named keys.
// The tables are independent of src/, so that a mistake in wtx's own tables cannot hide in the tests.

const ESC = '\x1b'
const CSI = `${ESC}[`
const SS3 = `${ESC}O`

/** The default prefix key of wtx. */
const PREFIX = 'ctrl+b'

/** Named keys that send one character. */
const CHARACTER_KEYS = new Map([
  ['enter', '\r'],
  ['tab', '\t'],
  ['escape', ESC],
  ['esc', ESC],
  ['space', ' '],
  ['backspace', '\x7f'],
])

/** Keys that send `CSI letter`, or `CSI 1 ; modifiers letter`. */
const CURSOR_KEYS = new Map(Object.entries({ up: 'A', down: 'B', right: 'C', left: 'D', end: 'F', home: 'H' }))

/** Keys that send `SS3 letter`, or `CSI 1 ; modifiers letter`. */
const KEYPAD_FUNCTION_KEYS = new Map(Object.entries({ f1: 'P', f2: 'Q', f3: 'R', f4: 'S' }))

/** Keys that send `CSI number ~`, or `CSI number ; modifiers ~`. */
const NUMBERED_KEYS = new Map(
  Object.entries({
    insert: 2,
    delete: 3,
    pageup: 5,
    pagedown: 6,
    f5: 15,
    f6: 17,
    f7: 18,
    f8: 19,
    f9: 20,
    f10: 21,
    f11: 23,
    f12: 24,
  }),
)

/** Ctrl with one of these characters, or with a letter, sends the low five bits of its code. */
const HAS_CONTROL_CODE = /^[a-z@[\\\]^_ ]$/
const CONTROL_CODE_MASK = 0x1f

/** Any modifiers, and then a key: `ctrl+shift+up`, `alt++`, `x`. */
const KEY_NAME = /^((?:(?:ctrl|alt|shift)\+)*)(.+)$/su

/**
 * The bytes of the named keys, in order: `keys('prefix', '%')`, `keys('ctrl+u', 'shift+up', 'enter')`.
 * A single character names itself. A name that is unknown, or that a legacy xterm cannot send, throws.
 */
export function keys(...names) {
  return names.map(bytesOfKey).join('')
}

function bytesOfKey(name) {
  if (name === 'prefix') return bytesOfKey(PREFIX)

  const [, modifierNames = '', key = ''] = KEY_NAME.exec(name) ?? []
  const modifiers = {
    shift: modifierNames.includes('shift'),
    alt: modifierNames.includes('alt'),
    ctrl: modifierNames.includes('ctrl'),
  }
  const bytes = sequenceOf(key, modifiers) ?? characterOf(key, modifiers)
  if (bytes === undefined) throw new Error(`"${name}" is not a key that a legacy xterm can send`)
  return bytes
}

/** The escape sequence of a cursor, editing or function key. Any other key has none. */
function sequenceOf(key, { shift, alt, ctrl }) {
  const modifierCode = 1 + (shift ? 1 : 0) + (alt ? 2 : 0) + (ctrl ? 4 : 0)
  const isModified = modifierCode > 1

  if (NUMBERED_KEYS.has(key)) {
    const number = NUMBERED_KEYS.get(key)
    return isModified ? `${CSI}${number};${modifierCode}~` : `${CSI}${number}~`
  }

  const letter = CURSOR_KEYS.get(key) ?? KEYPAD_FUNCTION_KEYS.get(key)
  if (letter === undefined) return undefined
  if (isModified) return `${CSI}1;${modifierCode}${letter}`
  return CURSOR_KEYS.has(key) ? CSI + letter : SS3 + letter
}

/** What a key that stands for one character sends. Alt puts ESC in front of it. */
function characterOf(key, { shift, alt, ctrl }) {
  let bytes = [...key].length === 1 ? key : CHARACTER_KEYS.get(key)
  if (bytes !== undefined && shift) bytes = withShift(bytes)
  if (bytes !== undefined && ctrl) bytes = withCtrl(bytes)
  if (bytes !== undefined && alt) bytes = ESC + bytes
  return bytes
}

function withShift(character) {
  if (character === '\t') return `${CSI}Z`
  return /^[a-z]$/.test(character) ? character.toUpperCase() : undefined
}

function withCtrl(character) {
  if (character === CHARACTER_KEYS.get('backspace')) return '\b'
  if (character === '/') return withCtrl('_')
  if (!HAS_CONTROL_CODE.test(character)) return undefined
  return String.fromCharCode(character.charCodeAt(0) & CONTROL_CODE_MASK)
}
