/** Makes key events, so that a chord is spelt the same way whether it came from a terminal or from a binding. */
import type { KeyEvent, Modifiers } from './events.ts'
import { MODIFYING_KEYS } from './key-codes.ts'

// These are the modifier bits of xterm and kitty. A key's sequence carries their sum plus one.
export const SHIFT = 1
export const ALT = 2
export const CTRL = 4
/** The Windows key, which is also called Super or Command. */
export const WIN = 8
export const ALL_MODIFIERS = SHIFT | ALT | CTRL | WIN

/** The bit of each modifier, by the name of its key. */
export const MODIFIER_KEYS: Readonly<Record<string, number>> = { shift: SHIFT, alt: ALT, ctrl: CTRL, win: WIN }

/** Whether a key only changes what other keys do, as Shift and Caps Lock do. */
export function isModifierKey(key: string): boolean {
  return MODIFYING_KEYS.has(key)
}

export function modifierBits({ shift, alt, ctrl, win }: Modifiers): number {
  return (shift ? SHIFT : 0) | (alt ? ALT : 0) | (ctrl ? CTRL : 0) | (win ? WIN : 0)
}

export function modifiersOf(bits: number): Modifiers {
  return {
    shift: (bits & SHIFT) !== 0,
    alt: (bits & ALT) !== 0,
    ctrl: (bits & CTRL) !== 0,
    win: (bits & WIN) !== 0,
  }
}

/** A higher code point takes two units of a JavaScript string. */
const MAX_SINGLE_UNIT_CODE_POINT = 0xffff

/** Whether a key is one character, such as `a` or `😀`, and not a name, such as `enter`. */
export function isCharacter(key: string): boolean {
  const firstCharacterLength = key.codePointAt(0)! > MAX_SINGLE_UNIT_CODE_POINT ? 2 : 1
  return key.length === firstCharacterLength
}

// These two strings pair the keys of a US keyboard with what Shift makes of them.
const US_UNSHIFTED = "`1234567890-=[]\\;',./"
const US_SHIFTED = '~!@#$%^&*()_+{}|:"<>?'

/** Guesses what Shift makes of a character, for when neither the terminal nor the binding says. */
function guessShifted(character: string): string {
  const symbol = US_SHIFTED[US_UNSHIFTED.indexOf(character)]
  if (symbol) return symbol
  // The capital of `ß` is two letters, which no key types.
  const capital = character.toUpperCase()
  return isCharacter(capital) ? capital : character
}

function spellChord(modifiers: number, key: string): string {
  let chord = ''
  if (modifiers & CTRL) chord += 'ctrl+'
  if (modifiers & ALT) chord += 'alt+'
  if (modifiers & SHIFT) chord += 'shift+'
  if (modifiers & WIN) chord += 'win+'
  return chord + key
}

/**
 * Makes the event of a key, given as a name or a character, with these modifier bits.
 * `reportedText` is the character that the key made, Shift included, if the terminal said.
 */
export function keyEvent(
  key: string,
  modifiers = 0,
  reportedText?: string,
  action: KeyEvent['action'] = 'press',
): KeyEvent {
  if (key === ' ') key = 'space'
  if (!isCharacter(key)) {
    const text = reportedText ?? (key === 'space' ? ' ' : undefined)
    return { type: 'key', chord: spellChord(modifiers, key), key, text, action, ...modifiersOf(modifiers) }
  }

  let text = reportedText
  const lowerCase = key.toLowerCase()
  if (lowerCase !== key && isCharacter(lowerCase)) {
    // A capital is the small letter's key with Shift.
    text = key
    key = lowerCase
    modifiers |= SHIFT
  }
  text ??= modifiers & SHIFT ? guessShifted(key) : key

  // Shift is spelt out only for a letter with another modifier: `ctrl+shift+c`, but `C` and `alt+>`.
  const isLetter = key.toUpperCase() !== key
  const otherModifiers = modifiers & ~SHIFT
  const chord = isLetter && otherModifiers ? spellChord(modifiers, key) : spellChord(otherModifiers, text)
  return { type: 'key', chord, key, text, action, ...modifiersOf(modifiers) }
}

/** Returns what a key adds to a line of text, if anything. */
export function typedText({ ctrl, alt, win, text }: KeyEvent): string | undefined {
  return ctrl || alt || win ? undefined : text
}
