/** What one whole sequence from the host terminal means. */
import type { InputEvent, KeyEvent, MouseEvent } from './events.ts'
import { KITTY_KEYPAD, KITTY_KEYS, LETTER_KEYS, TILDE_KEYS } from './key-codes.ts'
import { ALT, CTRL, keyEvent, modifiersOf, SHIFT } from './keys.ts'

const CAPS_LOCK = 64
const CONTROL_KEYS: Readonly<Record<number, string>> = { 9: 'tab', 13: 'enter', 27: 'escape', 127: 'backspace' }

export function characterKey(char: string, bits = 0): KeyEvent {
  const code = char.codePointAt(0)!
  if (CONTROL_KEYS[code]) return keyEvent(CONTROL_KEYS[code], bits)
  if (code >= 32) return keyEvent(char, bits)
  return keyEvent(code === 0 ? 'space' : String.fromCharCode(code + 64).toLowerCase(), bits | CTRL)
}

const KEYPAD_LETTERS = new Map([...'jklmnopqrstuvwxyXM'].map((letter, at) => [letter, '*+,-./0123456789=\r'[at]!]))

export function ss3Key(final: string, modifiers: string): KeyEvent | undefined {
  const keypad = KEYPAD_LETTERS.get(final)
  if (keypad) return { ...characterKey(keypad), keypad: { ss3Letter: final } }
  return LETTER_KEYS[final] ? keyEvent(LETTER_KEYS[final], (Number(modifiers) || 1) - 1) : undefined
}

/** rxvt gives the modifiers by a key's last character, and for arrows by how it begins. */
export function rxvtKey(sequence: string): KeyEvent | undefined {
  const [opening, final] = [sequence[1], sequence.at(-1)!]
  const arrow = LETTER_KEYS[final.toUpperCase()]
  if (arrow) return keyEvent(arrow, opening === 'O' ? CTRL : SHIFT)
  const key = TILDE_KEYS[sequence.slice(2, -1)]
  return key ? keyEvent(key, (final === '^' ? 0 : SHIFT) | (final === '$' ? 0 : CTRL)) : undefined
}

const characterAt = (code = 0): string | undefined =>
  code >= 32 && code <= 0x10ffff && !(code >= 127 && code < 160) ? String.fromCodePoint(code) : undefined

/** Nothing, if it is no key, mouse or focus report: then it is the host's answer to something. */
export function csiEvent(params: string, final: string): InputEvent | undefined {
  if (params[0] === '<' && /^[Mm]$/.test(final)) {
    const [code = 0, x = 1, y = 1] = params.slice(1).split(';').map(Number)
    return mouseEvent(code, x, y, final === 'm')
  }
  if (!/^[\d;:]*$/.test(params)) return undefined
  if (params === '' && (final === 'I' || final === 'O')) return { type: 'focus', focused: final === 'I' }

  const [codes = [], [modifiers, kind = 1] = [], text = []] = params
    .split(';')
    .map((part) => part.split(':').map(Number))
  const report = { codes, text, allBits: (modifiers || 1) - 1, action: ACTIONS[kind - 1] ?? 'press' }
  const [code = 0] = codes
  if (final === 'Z') return namedKey('tab', report, SHIFT)
  if (final === '~') return code === 27 ? modifiedKey(report) : namedKey(TILDE_KEYS[code], report)
  if (final === 'u') return kittyKey(report)
  return code <= 1 ? namedKey(LETTER_KEYS[final], report) : undefined
}

const ACTIONS = ['press', 'repeat', 'release'] as const
const MODIFIER_BITS = 15

/** The parameters of a key's sequence. `allBits` has the lock keys too. */
interface KeyReport {
  readonly codes: readonly number[]
  readonly text: readonly number[]
  readonly allBits: number
  readonly action: KeyEvent['action']
}

function namedKey(key: string | undefined, { allBits, action }: KeyReport, extra = 0): KeyEvent | undefined {
  return key ? keyEvent(key, (allBits & MODIFIER_BITS) | extra, undefined, action) : undefined
}

/** modifyOtherKeys gives the character as Shift made it. */
function modifiedKey({ text: [code = 0], allBits }: KeyReport): KeyEvent | undefined {
  const char = characterAt(code)
  const key = CONTROL_KEYS[code] ?? (code === 8 ? 'backspace' : char)
  return key
    ? keyEvent(key, allBits & MODIFIER_BITS, key === char && !/[a-z]/.test(char) ? char : undefined)
    : undefined
}

function kittyKey(report: KeyReport): KeyEvent | undefined {
  const {
    codes: [code = 0, shifted, base],
    text,
    allBits,
    action,
  } = report
  const onKeypad = namedKey(KITTY_KEYPAD[code], report)
  if (onKeypad) return { ...onKeypad, keypad: { kittyCode: String(code) } }
  // Keys that type nothing have numbers in the private-use area.
  if (KITTY_KEYS[code] || (code >= 0xe000 && code <= 0xf8ff)) return namedKey(KITTY_KEYS[code], report)
  const bits = allBits & MODIFIER_BITS
  const typed = text.map(characterAt).join('') || (bits & SHIFT ? characterAt(shifted) : undefined)
  // On a layout that is not Latin, Ctrl+С means Ctrl+C.
  const key = characterAt(bits & CTRL && code > 127 && base ? base : code) ?? typed
  const locked = allBits & CAPS_LOCK && !bits ? key?.toUpperCase() : undefined
  return key ? keyEvent(key, bits, typed ?? locked, action) : undefined
}

const BUTTONS = ['left', 'middle', 'right', 'none'] as const
const WHEELS = ['wheelUp', 'wheelDown', 'wheelLeft', 'wheelRight'] as const

/** `x` and `y` count from 1. */
export function mouseEvent(code: number, x: number, y: number, released: boolean): MouseEvent | undefined {
  if (code & 128 || !Number.isInteger(x) || !Number.isInteger(y)) return undefined
  const button = (code & 64 ? WHEELS : BUTTONS)[code & 3]!
  const action = code & 32 ? (button === 'none' ? 'move' : 'drag') : released || button === 'none' ? 'release' : 'press'
  const bits = (code & 4 ? SHIFT : 0) | (code & 8 ? ALT : 0) | (code & 16 ? CTRL : 0)
  return { type: 'mouse', action, button, x: x - 1, y: y - 1, clicks: 1, ...modifiersOf(bits) }
}

export function buttonCode({ button, action, shift, alt, ctrl }: MouseEvent): number {
  const code = button.startsWith('wheel') ? 64 + WHEELS.indexOf(button as 'wheelUp') : BUTTONS.indexOf(button as 'left')
  return code + (action === 'drag' || action === 'move' ? 32 : 0) + (shift ? 4 : 0) + (alt ? 8 : 0) + (ctrl ? 16 : 0)
}
