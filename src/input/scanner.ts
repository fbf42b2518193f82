/** Finds where each key or escape sequence ends, in text that came from the user's terminal. */
import { ESC } from '../text/control-codes.ts'
import type { InputEvent } from './events.ts'
import { ALT, keyEvent, modifierBits } from './key-events.ts'
import { decodeX10Mouse } from './mouse-reports.ts'
import { characterKey, decodeCsi, decodeLinuxFunctionKey, decodeRxvtKey, decodeSs3 } from './sequences.ts'

/** One key or sequence. It has no `event` if it is the terminal's reply to a query, or means nothing to wtx. */
interface Token {
  readonly event: InputEvent | undefined
  readonly length: number
}

/** Makes a group that matches any one of these patterns. */
function anyOf(...patterns: RegExp[]): RegExp {
  return new RegExp(`(?:${patterns.map((pattern) => pattern.source).join('|')})`)
}

/** Makes a pattern for ESC and then these parts. It is sticky, so it matches only at the index that it is given. */
function afterEscape(...parts: RegExp[]): RegExp {
  return new RegExp(ESC + parts.map((part) => part.source).join(''), 'y')
}

/** A control sequence with its parameters and its final character, such as `ESC [ 1;5 C`. */
const CSI_SEQUENCE = afterEscape(/\[/, /([0-?]*[ -/]*)/, /([@-~])/)
/** An SS3 key with its modifiers and its letter, such as `ESC O P`. */
const SS3_KEY = afterEscape(/O/, /(\d*)/, /([A-Za-z])/)
/** A mouse report in the oldest encoding: `ESC [ M`, and a character each for the button, the column and the row. */
const X10_MOUSE_REPORT = afterEscape(/\[M/, /([^]{3})/)
/** F1 to F5 on the Linux console, such as `ESC [ [ A`. */
const LINUX_FUNCTION_KEY = afterEscape(/\[\[/, /([A-E])/)

const RXVT_ARROW = /[[O][a-d]/
const RXVT_NUMBERED_KEY = /\[\d\d?[$^@]/
/** A modified key of rxvt, such as `ESC O a` or `ESC [ 3 $`. */
const RXVT_KEY = afterEscape(anyOf(RXVT_ARROW, RXVT_NUMBERED_KEY))

// OSC, DCS and APC strings begin as Alt+], Alt+Shift+P and Alt+_ do. Only the starts of known replies count as strings.
const OSC_REPLY_START = /\]\d/
const DCS_VERSION_REPLY_START = /P[>!]\|/
const DCS_SETTING_REPLY_START = /P[01][+$]r/
const APC_GRAPHICS_REPLY_START = /_G/
// In order, these start the replies about a colour or the like, the terminal's version, a setting, and a picture.
const STRING_START = anyOf(OSC_REPLY_START, DCS_VERSION_REPLY_START, DCS_SETTING_REPLY_START, APC_GRAPHICS_REPLY_START)
const STRING_BODY = /[^\x07\x1b]*/
/** A string ends with BEL, or with ESC and a backslash. */
const STRING_END = anyOf(/\x07/, /\x1b\\/)
/** A reply that is a string, such as `ESC ] 11;rgb:0/0/0 BEL`. */
const STRING_REPLY = afterEscape(STRING_START, STRING_BODY, STRING_END)

/** What can follow ESC in a sequence whose end has not arrived. */
const UNFINISHED_BODY = anyOf(
  // An X10 mouse report lacks some of its three characters.
  /\[M[^]{0,2}/,
  // A Linux function key lacks its letter.
  /\[\[/,
  // A control sequence lacks its final character. rxvt's `[3$` looks like one, but is whole.
  /\[(?!\d\d?\$)[0-?]*[ -/]*/,
  // An SS3 key lacks its letter.
  /O\d*/,
  // A string lacks the rest of its start.
  /\]|P[>!]?|P[01][+$]?|_/,
  // A string lacks all or half of its terminator.
  new RegExp(`${STRING_START.source}${STRING_BODY.source}${ESC}?`),
)
/** One ESC, or two for a key with Alt, and then perhaps an unfinished sequence, right at the end of the text. */
const UNFINISHED_SEQUENCE = new RegExp(`${ESC}${ESC}?${UNFINISHED_BODY.source}?$`, 'y')

function matchAt(pattern: RegExp, text: string, index: number): RegExpExecArray | null {
  pattern.lastIndex = index
  return pattern.exec(text)
}

/** Whether the text from `index` to its end could be the first part of an escape sequence. */
export function isUnfinishedSequence(text: string, index: number): boolean {
  return text[index] === ESC && matchAt(UNFINISHED_SEQUENCE, text, index) !== null
}

/**
 * Reads the escape sequence at `index`, if there is one. X10 mouse reports, Linux function keys and rxvt keys are tried
 * first, because they would be misread as ordinary CSI sequences.
 */
function scanSequence(text: string, index: number): Token | undefined {
  const mouse = matchAt(X10_MOUSE_REPORT, text, index)
  if (mouse) return { event: decodeX10Mouse(mouse[1]!), length: mouse[0].length }

  const linuxKey = matchAt(LINUX_FUNCTION_KEY, text, index)
  if (linuxKey) return { event: decodeLinuxFunctionKey(linuxKey[1]!), length: linuxKey[0].length }

  const rxvtKey = matchAt(RXVT_KEY, text, index)
  if (rxvtKey) return { event: decodeRxvtKey(rxvtKey[0]), length: rxvtKey[0].length }

  const csi = matchAt(CSI_SEQUENCE, text, index)
  if (csi) return { event: decodeCsi(csi[1]!, csi[2]!), length: csi[0].length }

  const reply = matchAt(STRING_REPLY, text, index)
  if (reply) return { event: undefined, length: reply[0].length }

  const ss3 = matchAt(SS3_KEY, text, index)
  if (!ss3) return undefined
  // If the letter is no known key, the user typed Alt+Shift+O and then that letter.
  const event = decodeSs3(ss3[1]!, ss3[2]!)
  return event && { event, length: ss3[0].length }
}

function characterAt(text: string, index: number): string {
  return String.fromCodePoint(text.codePointAt(index)!)
}

/** Reads the key or sequence that starts at `index`. */
export function scanToken(text: string, index: number): Token {
  const isLast = index + 1 === text.length
  if (text[index] !== ESC || isLast) {
    const character = characterAt(text, index)
    return { event: characterKey(character), length: character.length }
  }

  const sequence = scanSequence(text, index)
  if (sequence) return sequence

  // ESC before a character means Alt.
  const next = characterAt(text, index + 1)
  if (next !== ESC) return { event: characterKey(next, ALT), length: ESC.length + next.length }

  // Some terminals also put ESC before a key's sequence to mean Alt. Before anything else, it is the Escape key.
  const following = scanSequence(text, index + 1)
  if (following?.event?.type !== 'key') return { event: keyEvent('escape'), length: ESC.length }
  const withAlt = keyEvent(following.event.key, modifierBits(following.event) | ALT)
  return { event: withAlt, length: ESC.length + following.length }
}
