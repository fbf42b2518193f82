/**
 * Says what one whole character or escape sequence from the user's terminal means. CSI is `ESC [` and SS3 is `ESC O`,
 * the two ways in which a key's sequence starts.
 */
import { MAX_CODE_POINT } from '../base/character-codes.ts'
import { CSI, SS3 } from '../text/control-codes.ts'
import type { InputEvent, KeyEvent } from './events.ts'
import {
  KITTY_ACTIONS,
  KITTY_KEYPAD,
  KITTY_KEYS,
  KITTY_MODIFIER,
  LETTER_KEYS,
  MODIFY_OTHER_KEYS_NUMBER,
  TILDE_KEYS,
} from './key-codes.ts'
import { ALL_MODIFIERS, ALT, CTRL, keyEvent, SHIFT, WIN } from './key-events.ts'
import { decodeSgrMouse } from './mouse-reports.ts'

const NUL_CODE = 0x00
const BACKSPACE_CODE = 0x08
const SPACE_CODE = 0x20
const DEL_CODE = 0x7f
const LAST_C1_CONTROL_CODE = 0x9f
/** Ctrl subtracts this from the code of a capital letter, so that Ctrl+A sends 1. */
const CONTROL_CODE_OFFSET = 0x40

/** The control codes that have a key of their own. */
const CONTROL_KEYS: Readonly<Record<number, string>> = { 9: 'tab', 13: 'enter', 27: 'escape', 127: 'backspace' }

/** Returns the key that sends this one character, which may be a control code. */
export function characterKey(character: string, modifiers = 0): KeyEvent {
  const code = character.codePointAt(0)!
  if (CONTROL_KEYS[code]) return keyEvent(CONTROL_KEYS[code], modifiers)
  if (code >= SPACE_CODE) return keyEvent(character, modifiers)
  const key = code === NUL_CODE ? 'space' : String.fromCharCode(code + CONTROL_CODE_OFFSET).toLowerCase()
  return keyEvent(key, modifiers | CTRL)
}

// In application mode, the keypad sends SS3 and one of these letters in place of the character beneath it.
const KEYPAD_SS3_FINALS = 'jklmnopqrstuvwxyXM'
const KEYPAD_CHARACTERS = '*+,-./0123456789=\r'

/** A sequence gives its modifier bits plus one, and may leave the parameter out when there are none. */
function modifiersFromParameter(parameter: number | undefined): number {
  return (parameter || 1) - 1
}

/** Reads `SS3 modifiers LETTER`. */
export function decodeSs3(modifierParameter: string, finalLetter: string): KeyEvent | undefined {
  const keypadCharacter = KEYPAD_CHARACTERS[KEYPAD_SS3_FINALS.indexOf(finalLetter)]
  if (keypadCharacter) return { ...characterKey(keypadCharacter), keypad: { ss3Letter: finalLetter } }
  const key = LETTER_KEYS[finalLetter]
  return key ? keyEvent(key, modifiersFromParameter(Number(modifierParameter))) : undefined
}

/** Reads the Linux console's `CSI [ A` to `CSI [ E`, which are F1 to F5. */
export function decodeLinuxFunctionKey(finalLetter: string): KeyEvent {
  return keyEvent(`f${'ABCDE'.indexOf(finalLetter) + 1}`)
}

const RXVT_MODIFIERS: Readonly<Record<string, number>> = { $: SHIFT, '^': CTRL, '@': CTRL | SHIFT }

/**
 * Reads a modified key of rxvt. An arrow is a small letter, after CSI for Shift and after SS3 for Ctrl.
 * Any other key is `CSI NUMBER`, and then a character that gives the modifiers.
 */
export function decodeRxvtKey(sequence: string): KeyEvent | undefined {
  const finalCharacter = sequence.at(-1)!
  const arrow = LETTER_KEYS[finalCharacter.toUpperCase()]
  if (arrow) return keyEvent(arrow, sequence.startsWith(SS3) ? CTRL : SHIFT)
  const key = TILDE_KEYS[sequence.slice(CSI.length, -1)]
  return key ? keyEvent(key, RXVT_MODIFIERS[finalCharacter]) : undefined
}

/** The parameters of a key's sequence. The fullest form is kitty's: `CSI codes ; modifiers : action ; text u`. */
interface KeyReport {
  /** The key's number. kitty may add its shifted character, and the key in the same place on a US keyboard. */
  readonly codes: readonly number[]
  readonly modifiers: number
  /** The modifier bits as they came, with those that only kitty has. */
  readonly reportedModifiers: number
  readonly action: KeyEvent['action']
  /** The code points that the key types. */
  readonly text: readonly number[]
}

/** Keeps the modifiers that chords can have. Meta counts as Alt, and Hyper as Super, so that neither types a letter. */
function chordModifiers(reported: number): number {
  const meta = reported & KITTY_MODIFIER.META ? ALT : 0
  const hyper = reported & KITTY_MODIFIER.HYPER ? WIN : 0
  return (reported & ALL_MODIFIERS) | meta | hyper
}

function parseKeyReport(parameters: string): KeyReport {
  const fields = parameters.split(';').map((field) => field.split(':').map(Number))
  const [codes = [], modifierField = [], text = []] = fields
  const [modifierParameter, actionNumber = 1] = modifierField
  const reportedModifiers = modifiersFromParameter(modifierParameter)
  return {
    codes,
    modifiers: chordModifiers(reportedModifiers),
    reportedModifiers,
    action: KITTY_ACTIONS[actionNumber - 1] ?? 'press',
    text,
  }
}

const NUMERIC_PARAMETERS = /^[\d;:]*$/

/** Reads `CSI parameters FINAL`. A sequence that is no key, mouse or focus report gives `undefined`. */
export function decodeCsi(parameters: string, final: string): InputEvent | undefined {
  if (parameters.startsWith('<') && (final === 'M' || final === 'm')) return decodeSgrMouse(parameters.slice(1), final)
  if (!NUMERIC_PARAMETERS.test(parameters)) return undefined
  if (parameters === '' && (final === 'I' || final === 'O')) return { type: 'focus', focused: final === 'I' }

  const report = parseKeyReport(parameters)
  const [code = 0] = report.codes
  switch (final) {
    // `CSI Z` is Shift+Tab.
    case 'Z':
      return namedKey('tab', { ...report, modifiers: report.modifiers | SHIFT })
    case '~':
      return code === MODIFY_OTHER_KEYS_NUMBER ? decodeModifyOtherKeys(report) : namedKey(TILDE_KEYS[code], report)
    case 'u': {
      const event = decodeKittyKey(report)
      const [, , baseLayoutCode] = report.codes
      return event && { ...event, kitty: { modifierBits: report.reportedModifiers, code, baseLayoutCode } }
    }
    default:
      // A key that ends in a letter has 1 or nothing as its number. `CSI 5 ; 2 R` is a cursor position, and not F3.
      return code <= 1 ? namedKey(LETTER_KEYS[final], report) : undefined
  }
}

/** Makes the event for a key that has a name, such as `up` or `f5`. It keeps any modifier bits that only kitty has. */
function namedKey(key: string | undefined, { modifiers, reportedModifiers, action }: KeyReport): KeyEvent | undefined {
  if (!key) return undefined
  const event = keyEvent(key, modifiers, undefined, action)
  return reportedModifiers & ~ALL_MODIFIERS ? { ...event, kitty: { modifierBits: reportedModifiers } } : event
}

/** Returns the character with this code point, unless it is a control code or lies outside Unicode. */
function printableCharacter(code = 0): string | undefined {
  const isControl = code < SPACE_CODE || (code >= DEL_CODE && code <= LAST_C1_CONTROL_CODE)
  return isControl || code > MAX_CODE_POINT ? undefined : String.fromCodePoint(code)
}

/** Reads xterm's `CSI 27 ; modifiers ; character ~`, whose character already has Shift applied. */
function decodeModifyOtherKeys({ text, modifiers }: KeyReport): KeyEvent | undefined {
  // The character is the third parameter, which `parseKeyReport` calls `text`.
  const [code = 0] = text
  const controlKey = code === BACKSPACE_CODE ? 'backspace' : CONTROL_KEYS[code]
  if (controlKey) return keyEvent(controlKey, modifiers)

  const character = printableCharacter(code)
  if (!character) return undefined
  // A capital without Shift comes from Caps Lock, which must not change the chord.
  const lowerCase = character.toLowerCase()
  if (!(modifiers & SHIFT) && lowerCase.length === character.length) return keyEvent(lowerCase, modifiers, character)
  // Some terminals send a small letter even with Shift, so its text is left to be worked out from the modifiers.
  const isSmallLetter = /[a-z]/.test(character)
  return keyEvent(character, modifiers, isSmallLetter ? undefined : character)
}

// The kitty keyboard protocol numbers the keys that type nothing in Unicode's private use area.
const FIRST_PRIVATE_USE_CODE = 0xe000
const LAST_PRIVATE_USE_CODE = 0xf8ff

function decodeKittyKey(report: KeyReport): KeyEvent | undefined {
  const { modifiers, reportedModifiers, action } = report
  const [code = 0, shiftedCode, usLayoutCode] = report.codes

  const keypadKey = namedKey(KITTY_KEYPAD[code], report)
  if (keypadKey) return { ...keypadKey, keypad: { kittyCode: String(code) } }
  const isPrivateUse = code >= FIRST_PRIVATE_USE_CODE && code <= LAST_PRIVATE_USE_CODE
  if (KITTY_KEYS[code] || isPrivateUse) return namedKey(KITTY_KEYS[code], report)

  const shiftedCharacter = modifiers & SHIFT ? printableCharacter(shiftedCode) : undefined
  const reportedText = report.text.map(printableCharacter).join('') || shiftedCharacter
  // On a layout that is not Latin, Ctrl with the key in the place of C still means Ctrl+C.
  const usesUsLayout = modifiers & CTRL && code > DEL_CODE && usLayoutCode
  const key = printableCharacter(usesUsLayout ? usLayoutCode : code) ?? reportedText
  if (!key) return undefined

  const capsLockText = reportedModifiers & KITTY_MODIFIER.CAPS_LOCK && !modifiers ? key.toUpperCase() : undefined
  return keyEvent(key, modifiers, reportedText ?? capsLockText, action)
}
