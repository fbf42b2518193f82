/** Reads the names that users write for keys: Windows Terminal's `ctrl+shift+t`, and tmux's `C-c`. */
import { didYouMean, UsageError } from '../base/errors.ts'
import type { KeyEvent } from './events.ts'
import { ALT, CTRL, isCharacter, keyEvent, MODIFIER_KEYS, SHIFT } from './key-events.ts'

const KEY_NAMES = [
  ...'enter tab space backspace escape insert delete home end pageup pagedown left right up down menu'.split(' '),
  ...Array.from({ length: 24 }, (_, index) => `f${index + 1}`),
]

/** Windows Terminal's other names for keys. `sc(…)` is a scan code, and `vk(…)` a virtual-key code. */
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

/** A digit on the keypad, such as `numpad7` or `numpad_7`. */
const KEYPAD_DIGIT = /^numpad_?(\d)$/

const BROWSER_KEY = /browser_(back|forward|refresh|stop|search|favorites|home)/
const KEY_BY_CODE = /(vk|sc)\((0x[\da-f]+|\d+)\)/
/**
 * Keys that Windows Terminal can name but no terminal sends, such as `browser_back` and `vk(0x5b)`.
 * A binding of one loads without an error, and never matches.
 */
const UNSENDABLE_KEY = new RegExp(`^(${BROWSER_KEY.source}|${KEY_BY_CODE.source})$`)

/** Returns the key that a name of several letters stands for. */
function keyNamed(name: string): string | undefined {
  const lowerCase = name.toLowerCase()
  if (KEY_NAMES.includes(lowerCase)) return lowerCase
  return OTHER_SPELLINGS.get(lowerCase) ?? KEYPAD_DIGIT.exec(lowerCase)?.[1] ?? UNSENDABLE_KEY.exec(lowerCase)?.[0]
}

/** Reads Windows Terminal's `ctrl+shift+t`. A letter's case matters only when it has no modifier. */
export function parseChord(written: string): KeyEvent {
  // The last `+` of `ctrl++` is the key itself, so it gets a name before the chord is split.
  const words = written.replace(/(^|\+)\+$/, '$1numpad_plus').split('+')
  const keyNames: string[] = []
  let modifiers = 0
  for (const word of words) {
    if (Object.hasOwn(MODIFIER_KEYS, word.toLowerCase())) modifiers |= MODIFIER_KEYS[word.toLowerCase()]!
    else keyNames.push(word)
  }

  const [name] = keyNames
  if (!name || keyNames.length > 1) {
    throw new UsageError(`"${written}" is not a chord: it needs modifiers and exactly one key`)
  }
  if (isCharacter(name)) return keyEvent(modifiers ? name.toLowerCase() : name, modifiers)

  const key = keyNamed(name)
  if (!key) {
    throw new UsageError(`"${written}" is not a chord: there is no key "${name}".${didYouMean(name, KEY_NAMES)}`)
  }
  return keyEvent(key, modifiers)
}

/** The keys that tmux spells differently. */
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
/** tmux's modifiers and then a key, such as `C-M-Left`. */
const TMUX_CHORD = /^((?:[CMS]-)*)(.+)$/is
/** The caret of `^C`, which means the same as `C-`. */
const CARET_BEFORE_LETTER = /^\^(?=[A-Za-z]$)/
const STARTS_WITH_MODIFIER = /^(ctrl|alt|shift|win)\+/i

/** Reads a key in tmux's spelling, such as `Enter`, `C-c` or `^C`. */
export function parseTmuxKey(word: string): KeyEvent | undefined {
  const [, prefixes = '', name = ''] = TMUX_CHORD.exec(word.replace(CARET_BEFORE_LETTER, 'C-')) ?? []
  let modifiers = 0
  for (const letter of prefixes.toUpperCase()) modifiers |= TMUX_MODIFIERS[letter] ?? 0

  const lowerCase = name.toLowerCase()
  // `BTab`, for "back tab", is tmux's name for Shift+Tab.
  if (lowerCase === 'btab') return keyEvent('tab', modifiers | SHIFT)
  const key = TMUX_NAMES.get(lowerCase) ?? lowerCase
  // tmux has no Menu key, so the word "menu" stays text.
  if (KEY_NAMES.includes(key) && key !== 'menu') return keyEvent(key, modifiers)
  if (name && isCharacter(name)) return keyEvent(modifiers & CTRL ? lowerCase : name, modifiers)
  return undefined
}

/** Returns the key that a word of `send-keys` names, in tmux's spelling or as a chord. Any other word is text. */
export function parseKeyWord(word: string): KeyEvent | undefined {
  const tmuxKey = parseTmuxKey(word)
  if (tmuxKey) return tmuxKey
  if (!STARTS_WITH_MODIFIER.test(word)) return undefined
  try {
    return parseChord(word)
  } catch {
    // The word only began like a chord, so it is text.
    return undefined
  }
}

/** Ctrl with one of these has a control code of its own. Ctrl+I, Ctrl+M and Ctrl+[ are Tab, Enter and Escape. */
const HAS_OWN_CONTROL_CODE = /[a-hj-ln-z\\\]^_]/

/** Whether a traditional terminal sends this chord as it sends some other chord, or not at all. */
function needsExtendedProtocol({ key, ctrl, shift, win }: KeyEvent): boolean {
  if (win || key === 'menu') return true
  if (key === 'tab') return ctrl
  if (key === 'enter' || key === 'escape' || key === 'backspace') return ctrl || shift
  if (key === 'space') return shift
  return ctrl && isCharacter(key) && (shift || !HAS_OWN_CONTROL_CODE.test(key))
}

/**
 * Says what the user's terminal needs in order to send this chord: `nothing` special, or an `extended` key protocol
 * (kitty's, or modifyOtherKeys). The answer is `impossible` if no terminal can send it.
 */
export function requiredKeyProtocol(chord: KeyEvent): 'nothing' | 'extended' | 'impossible' {
  if (UNSENDABLE_KEY.test(chord.key)) return 'impossible'
  return needsExtendedProtocol(chord) ? 'extended' : 'nothing'
}
