/** Makes text from outside safe to show. Each character that a terminal would act on is spelled out, as `^[` is. */
import { DELETE, SPACE } from '../base/character-codes.ts'

const CONTROL_CHARACTERS = String.raw`\x00-\x1f\x7f-\x9f`
const LINE_SEPARATORS = String.raw`\u2028\u2029`
/** These reorder bidirectional text, so that it reads differently from how it runs. */
const DIRECTION_CONTROLS = String.raw`\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069`
const UNSAFE = new RegExp(`[${CONTROL_CHARACTERS}${LINE_SEPARATORS}${DIRECTION_CONTROLS}]`, 'g')

/**
 * Flipping this bit gives a control character's letter in caret notation, such as the `C` of `^C`. Unicode has symbols
 * for control characters, but common fonts lack them.
 */
const CARET_BIT = 0x40

function spelledOut(char: string): string {
  const code = char.charCodeAt(0)
  if (code < SPACE || code === DELETE) return `^${String.fromCharCode(code ^ CARET_BIT)}`
  return `<U+${code.toString(16).toUpperCase().padStart(4, '0')}>`
}

/** Returns the text as one line with nothing hidden: ESC becomes `^[`, and U+202E becomes `<U+202E>`. */
export function visible(text: string): string {
  return text.replace(UNSAFE, spelledOut)
}

/** Does the same as `visible`, but keeps line feeds and tabs. */
export function visibleLines(text: string): string {
  return text.replace(UNSAFE, (char) => (char === '\n' || char === '\t' ? char : spelledOut(char)))
}
