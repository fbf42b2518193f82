/** Turns a key into bytes for a program: as xterm sends it, or in the kitty keyboard protocol if the program asked. */
import { CSI, DEL, ESC, SS3 } from '../text/control-codes.ts'
import type { InputModes, KeyEvent } from './events.ts'
import {
  codeOf,
  KITTY_ACTIONS,
  KITTY_FLAG,
  KITTY_KEYS,
  LETTER_KEYS,
  MODIFY_OTHER_KEYS_NUMBER,
  TILDE_KEYS,
} from './key-codes.ts'
import { isCharacter, isModifierKey, modifierBits, SHIFT, typedText } from './key-events.ts'

/** Any of these flags turns the kitty protocol on. The other flags only add details to its reports. */
const KITTY_ENABLING_FLAGS = KITTY_FLAG.DISAMBIGUATE | KITTY_FLAG.EVENT_TYPES | KITTY_FLAG.ALL_KEYS

/** Returns the key's bytes. They are empty if the program's modes have no way to report it. */
export function encodeKey(event: KeyEvent, modes: InputModes): string {
  return modes.kittyFlags & KITTY_ENABLING_FLAGS
    ? encodeKittyKey(event, modes.kittyFlags)
    : encodeXtermKey(event, modes)
}

/** The named keys that send one character. */
const CHARACTER_OF_KEY: Readonly<Record<string, string>> = {
  enter: '\r',
  tab: '\t',
  escape: ESC,
  backspace: DEL,
  space: ' ',
}

/** Returns a parameter with the semicolon that goes before it. An empty parameter is left out altogether. */
function optionalParameter(parameter: string): string {
  return parameter === '' ? '' : `;${parameter}`
}

/**
 * Returns the sequence of a cursor, editing or function key. `modifierParameter` is empty when there are no modifiers,
 * and only then does a key that ends in a letter start with `plainIntroducer`, which is CSI or SS3.
 */
function functionKeySequence(key: string, modifierParameter: string, plainIntroducer: string): string | undefined {
  const letter = codeOf(LETTER_KEYS, key)
  if (letter) return modifierParameter ? `${CSI}1;${modifierParameter}${letter}` : plainIntroducer + letter
  const number = codeOf(TILDE_KEYS, key)
  return number && `${CSI}${number}${optionalParameter(modifierParameter)}~`
}

/** What Shift+Tab sends. */
const BACK_TAB = `${CSI}Z`
const F13_AND_ABOVE = /^f(1[3-9]|2\d)$/
const FUNCTION_KEY = /^f\d/
const FUNCTION_KEYS_ON_KEYBOARD = 12

/** Ctrl with one of these characters sends the low five bits of its code. */
const HAS_REGULAR_CONTROL_CODE = /^[@-~]$/
const CONTROL_CODE_MASK = 0x1f
/** What xterm sends for Ctrl with other characters. */
const IRREGULAR_CONTROL_CODES: Readonly<Record<string, string>> = {
  ' ': '\0',
  2: '\0',
  3: ESC,
  4: '\x1c',
  5: '\x1d',
  6: '\x1e',
  7: '\x1f',
  '/': '\x1f',
  '-': '\x1f',
  8: DEL,
  '?': DEL,
  [DEL]: '\b',
}

/** Returns what Ctrl makes of a character, if it makes anything. */
function controlCodeOf(character: string): string | undefined {
  const irregular = IRREGULAR_CONTROL_CODES[character]
  if (irregular !== undefined) return irregular
  if (!HAS_REGULAR_CONTROL_CODE.test(character)) return undefined
  return String.fromCharCode(character.charCodeAt(0) & CONTROL_CODE_MASK)
}

function encodeXtermFunctionKey(key: string, modifiers: number, modes: InputModes): string {
  if (F13_AND_ABOVE.test(key)) {
    // xterm sends F13 as Shift+F1, F14 as Shift+F2, and so on.
    key = `f${Number(key.slice(1)) - FUNCTION_KEYS_ON_KEYBOARD}`
    modifiers |= SHIFT
  }
  // Both encodings send the modifiers as their bits plus 1.
  const modifierParameter = modifiers ? String(modifiers + 1) : ''
  const plainIntroducer = modes.applicationCursor || FUNCTION_KEY.test(key) ? SS3 : CSI
  return functionKeySequence(key, modifierParameter, plainIntroducer) ?? ''
}

/** Whether the program's level of modifyOtherKeys gives this chord a sequence in place of its character. */
function usesModifyOtherKeys(event: KeyEvent, character: string, level: InputModes['modifyOtherKeys']): boolean {
  const { key, ctrl, shift, win } = event
  switch (level) {
    case 0:
      return false
    case 1: {
      const wouldLoseModifier = win || (ctrl && (shift || controlCodeOf(character) === undefined))
      return wouldLoseModifier || (shift && key === 'enter')
    }
    case 2: {
      // Shift alone only picks another character.
      const ignoredModifiers = isCharacter(key) ? SHIFT : 0
      return (modifierBits(event) & ~ignoredModifiers) !== 0
    }
  }
}

function encodeXtermKey(event: KeyEvent, modes: InputModes): string {
  if (event.action === 'release') return ''
  const { key, keypad } = event
  const modifiers = modifierBits(event)
  if (modes.applicationKeypad && keypad?.ss3Letter && !modifiers) return SS3 + keypad.ss3Letter

  const character = CHARACTER_OF_KEY[key] ?? event.text
  if (character === undefined) return encodeXtermFunctionKey(key, modifiers, modes)
  if (key === 'tab' && modifiers === SHIFT) return BACK_TAB
  if (usesModifyOtherKeys(event, character, modes.modifyOtherKeys)) {
    return `${CSI}${MODIFY_OTHER_KEYS_NUMBER};${modifiers + 1};${character.codePointAt(0)}~`
  }
  // xterm's plain encoding has no form for Super (`win`), and the key without it would type what was not meant.
  if (event.win) return ''

  const altPrefix = event.alt ? ESC : ''
  if (key === 'tab' && event.shift) return altPrefix + BACK_TAB
  return altPrefix + (event.ctrl ? (controlCodeOf(character) ?? character) : character)
}

/** These keys keep their usual bytes, so that the user can type `reset` after a program dies with the protocol on. */
const KEYS_KEPT_PLAIN = ['enter', 'tab', 'backspace']
/** The number that the kitty protocol uses for a key that has none. */
const NO_KITTY_CODE = '0'

/** Returns a key's number in the kitty protocol, or `NO_KITTY_CODE` for a key such as an arrow, which has none. */
function kittyCodeOf({ key, keypad, kitty }: KeyEvent, flags: number): string {
  // On a layout that is not Latin, the key in the place of C has its own code. A program that has not asked for
  // alternate keys gets the code of the Latin letter instead, so that Ctrl+C still works.
  const keepsOwnCode = !isCharacter(key) || flags & KITTY_FLAG.ALTERNATE_KEYS
  if (kitty?.code && keepsOwnCode) return String(kitty.code)
  const code = keypad?.kittyCode ?? codeOf(KITTY_KEYS, key)
  if (code !== undefined) return code
  return isCharacter(key) ? String(key.codePointAt(0)) : NO_KITTY_CODE
}

/** Returns `modifiers:action`, without whatever has its default value. */
function kittyModifierParameter(event: KeyEvent, flags: number): string {
  const modifiers = event.kitty?.modifierBits ?? modifierBits(event)
  if (flags & KITTY_FLAG.EVENT_TYPES && event.action !== 'press') {
    return `${modifiers + 1}:${KITTY_ACTIONS.indexOf(event.action) + 1}`
  }
  return modifiers ? String(modifiers + 1) : ''
}

/**
 * Returns `:shifted:base`, which follows a key's number, without whatever the key does not have. These are the codes of
 * the key's character with Shift, and of the key in that position on a US keyboard.
 */
function alternateKeys({ key, text, shift, kitty }: KeyEvent): string {
  const shifted = shift && isCharacter(key) && text !== key ? text!.codePointAt(0) : undefined
  if (kitty?.baseLayoutCode) return `:${shifted ?? ''}:${kitty.baseLayoutCode}`
  return shifted ? `:${shifted}` : ''
}

function encodeKittyKey(event: KeyEvent, flags: number): string {
  const { key } = event
  const isRelease = event.action === 'release'
  if (isRelease && !(flags & KITTY_FLAG.EVENT_TYPES)) return ''
  const code = kittyCodeOf(event, flags)
  const typed = isRelease ? undefined : typedText(event)

  if (!(flags & KITTY_FLAG.ALL_KEYS)) {
    const isKeptPlain = KEYS_KEPT_PLAIN.includes(key) && !modifierBits(event) && !event.keypad?.kittyCode
    if (isKeptPlain) return isRelease ? '' : CHARACTER_OF_KEY[key]!
    if (typed) return typed
    if (isModifierKey(key)) return ''
  }

  const modifierParameter = kittyModifierParameter(event, flags)
  // F3's usual form would read as a cursor position report.
  if (key === 'f3') return `${CSI}${codeOf(TILDE_KEYS, key)}${optionalParameter(modifierParameter)}~`
  if (code === NO_KITTY_CODE) {
    const sequence = functionKeySequence(key, modifierParameter, CSI)
    if (sequence) return sequence
  }

  const codes = flags & KITTY_FLAG.ALTERNATE_KEYS ? code + alternateKeys(event) : code
  if (flags & KITTY_FLAG.ASSOCIATED_TEXT && typed) {
    const codePoints = Array.from(typed, (character) => character.codePointAt(0)).join(':')
    return `${CSI}${codes};${modifierParameter};${codePoints}u`
  }
  return `${CSI}${codes}${optionalParameter(modifierParameter)}u`
}
