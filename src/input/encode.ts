/** Events as the bytes that a pane's program asked for. */
import type { InputEvent, InputModes, KeyEvent, MouseEvent } from './events.ts'
import { codeOf, KITTY_KEYS, LETTER_KEYS, TILDE_KEYS } from './key-codes.ts'
import { isCharacter, modifierBits, SHIFT, typedText } from './keys.ts'
import { buttonCode } from './sequences.ts'

// The progressive enhancements of the kitty keyboard protocol.
const DISAMBIGUATE = 1
const EVENT_TYPES = 2
const ALTERNATES = 4
const ALL_KEYS = 8
const WITH_TEXT = 16

/** Empty if the program has no use for the event. */
export function encodeInput(event: InputEvent, modes: InputModes): string | Buffer {
  switch (event.type) {
    case 'key':
      return modes.kittyFlags & (DISAMBIGUATE | EVENT_TYPES | ALL_KEYS)
        ? kittyKey(event, modes)
        : legacyKey(event, modes)
    case 'mouse':
      return encodeMouse(event, modes)
    case 'focus':
      return modes.focusEvents ? `\x1b[${event.focused ? 'I' : 'O'}` : ''
    case 'paste':
      return encodePaste(event.text, modes.bracketedPaste)
  }
}

/** A marker inside the text has its Escape drawn instead, so that it cannot end the paste and let the rest run as typing. */
export function encodePaste(text: string, bracketed: boolean): string {
  return bracketed ? `\x1b[200~${text.replace(/[\x1b\x9b]+/g, keepUnlessMarker)}\x1b[201~` : text
}

function keepUnlessMarker(escapes: string, at: number, text: string): string {
  return /^\[?20[01]~/.test(text.slice(at + escapes.length, at + escapes.length + 5)) ? '␛' : escapes
}

/** `modifiers` is the parameter as sent, and empty for none. */
function functionKey(key: string, modifiers: string, ss3: boolean): string | undefined {
  const letter = codeOf(LETTER_KEYS, key)
  if (letter) return modifiers ? `\x1b[1;${modifiers}${letter}` : `\x1b${ss3 ? 'O' : '['}${letter}`
  const number = codeOf(TILDE_KEYS, key)
  return number && `\x1b[${number}${modifiers && `;${modifiers}`}~`
}

const PLAIN: Readonly<Record<string, string>> = {
  enter: '\r',
  tab: '\t',
  escape: '\x1b',
  backspace: '\x7f',
  space: ' ',
}
const CONTROL_OF: Readonly<Record<string, string>> = {
  ' ': '\0',
  2: '\0',
  3: '\x1b',
  4: '\x1c',
  5: '\x1d',
  6: '\x1e',
  '~': '\x1e',
  7: '\x1f',
  '/': '\x1f',
  '-': '\x1f',
  8: '\x7f',
  '?': '\x7f',
  '\x7f': '\b',
}

function legacyKey(event: KeyEvent, modes: InputModes): string {
  const { key, ctrl, alt, shift } = event
  if (event.action === 'release') return ''
  const bits = modifierBits(event)
  if (modes.applicationKeypad && event.keypad?.ss3Letter && !bits) return `\x1bO${event.keypad.ss3Letter}`
  const char = PLAIN[key] ?? event.text
  if (char === undefined) {
    // As xterm has it, F13 and on are Shift with F1 and on.
    const high = /^f(1[3-9]|2\d)$/.test(key)
    const all = high ? bits | SHIFT : bits
    const name = high ? `f${Number(key.slice(1)) - 12}` : key
    return functionKey(name, all ? String(all + 1) : '', modes.applicationCursor || /^f\d/.test(name)) ?? ''
  }
  if (key === 'tab' && bits === SHIFT) return '\x1b[Z'
  const control = CONTROL_OF[char] ?? (/[@-_a-z]/.test(char) ? String.fromCharCode(char.charCodeAt(0) & 31) : undefined)
  const modified = isCharacter(key) ? (bits & ~SHIFT) !== 0 : bits !== 0
  const lossy = ctrl && (control === undefined || shift)
  if (modes.modifyOtherKeys === 2 ? modified : modes.modifyOtherKeys === 1 && (lossy || (shift && key === 'enter'))) {
    return `\x1b[27;${bits + 1};${char.codePointAt(0)}~`
  }
  return (alt ? '\x1b' : '') + (ctrl ? (control ?? char) : char)
}

function kittyKey(event: KeyEvent, modes: InputModes): string {
  const { key, action, text } = event
  const flags = modes.kittyFlags
  const bits = modifierBits(event)
  if (action === 'release' && !(flags & EVENT_TYPES)) return ''
  const keypadCode = event.keypad?.kittyCode
  const code = keypadCode ?? codeOf(KITTY_KEYS, key) ?? (isCharacter(key) ? String(key.codePointAt(0)) : '0')
  if (!(flags & ALL_KEYS)) {
    // These stay as they were, so that `reset` can be typed after a program has died.
    if (!bits && !keypadCode && ['enter', 'tab', 'backspace'].includes(key))
      return action === 'release' ? '' : PLAIN[key]!
    if (typedText(event) && action !== 'release') return text!
    if (Number(code) >= 57441) return ''
  }
  const kind = flags & EVENT_TYPES && action !== 'press' ? `:${action === 'repeat' ? 2 : 3}` : ''
  const modifiers = bits || kind ? `${bits + 1}${kind}` : ''
  // F3's usual form would read as a cursor position report.
  if (key === 'f3') return `\x1b[13${modifiers && `;${modifiers}`}~`
  const special = code === '0' && functionKey(key, modifiers, false)
  if (special) return special
  const shifted =
    flags & ALTERNATES && event.shift && isCharacter(key) && text !== key ? `:${text!.codePointAt(0)}` : ''
  const typed = flags & WITH_TEXT && action !== 'release' ? typedText(event) : undefined
  const points = typed && [...typed].map((char) => char.codePointAt(0)).join(':')
  return `\x1b[${code}${shifted}${points ? `;${modifiers};${points}` : modifiers && `;${modifiers}`}u`
}

const REPORTED = {
  none: [],
  x10: ['press'],
  click: ['press', 'release'],
  drag: ['press', 'release', 'drag'],
  any: ['press', 'release', 'drag', 'move'],
}

function encodeMouse(event: MouseEvent, { mouseTracking, mouseEncoding }: InputModes): string | Buffer {
  if (!(REPORTED[mouseTracking] as string[]).includes(event.action)) return ''
  const released = event.action === 'release'
  const [x, y] = [event.x + 1, event.y + 1]
  const code = mouseTracking === 'x10' ? buttonCode(event) & ~28 : buttonCode(event)
  if (mouseEncoding === 'sgr') return `\x1b[<${code};${x};${y}${released ? 'm' : 'M'}`
  const old = (released ? code | 3 : code) + 32
  if (mouseEncoding === 'urxvt') return `\x1b[${old};${x};${y}M`
  const report = `\x1b[M${String.fromCharCode(old, x + 32, y + 32)}`
  return mouseEncoding === 'utf8' ? report : Math.max(x, y) > 223 ? '' : Buffer.from(report, 'latin1')
}
