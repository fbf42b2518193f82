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
  if (keypad) return characterKey(keypad)
  return LETTER_KEYS[final] ? keyEvent(LETTER_KEYS[final], (Number(modifiers) || 1) - 1) : undefined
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

  const [[code = 0, shifted, base] = [], [modifiers, kind] = [], text = []] = params
    .split(';')
    .map((part) => part.split(':').map(Number))
  const allBits = (modifiers || 1) - 1
  const bits = allBits & 15
  const action = kind === 2 ? 'repeat' : kind === 3 ? 'release' : 'press'
  const named = (key: string | undefined, extra = 0): KeyEvent | undefined =>
    key ? keyEvent(key, bits | extra, undefined, action) : undefined

  if (final === 'Z') return named('tab', SHIFT)
  if (final === '~' && code === 27) {
    // modifyOtherKeys gives the character as Shift made it.
    const char = characterAt(text[0])
    const key = CONTROL_KEYS[text[0]!] ?? (text[0] === 8 ? 'backspace' : char)
    return key ? keyEvent(key, bits, key === char && !/[a-z]/.test(char) ? char : undefined) : undefined
  }
  if (final === '~') return named(TILDE_KEYS[code])
  if (final !== 'u') return code <= 1 ? named(LETTER_KEYS[final]) : undefined

  const typed = text.map(characterAt).join('') || (bits & SHIFT ? characterAt(shifted) : undefined)
  if (KITTY_KEYS[code] ?? KITTY_KEYPAD[code]) return named(KITTY_KEYS[code] ?? KITTY_KEYPAD[code])
  if (code >= 57344 && code <= 63743) return undefined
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
