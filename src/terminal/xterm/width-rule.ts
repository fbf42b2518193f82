/** Has xterm.js measure text by wtx's rule for widths. */
import type { Terminal as Xterm } from '@xterm/headless'
import { DELETE, DIGIT_NINE, NUMBER_SIGN } from '../../base/character-codes.ts'
import { JOINS_PREVIOUS, nextClusterState, START_STATE, WIDTH_MASK } from '../../text/width.ts'

/** The name under which wtx's rule for widths is registered, as if it were a version of Unicode. */
const WIDTH_RULE_NAME = 'wtx'

// xterm.js packs a character's properties in one number: whether it joins the cell before it in bit 0, its width in
// bits 1 and 2, and above those a state that it hands back with the next character.
const PROPERTY_JOINS = 1
const PROPERTY_WIDTH_SHIFT = 1
const PROPERTY_STATE_SHIFT = 3
/**
 * The properties of a letter, which starts a cluster one cell wide. The state of such a cluster is just its width.
 * A cluster is the code points that are drawn as one character.
 */
const LETTER_PROPERTIES = (1 << PROPERTY_STATE_SHIFT) | (1 << PROPERTY_WIDTH_SHIFT)

/** Returns the packed properties of a character, given those of the one before it. It runs for each one printed. */
export function charProperties(codePoint: number, preceding: number): number {
  // This is a short cut for most of ASCII. It leaves out the range from # to 9, where keycap emoji start.
  if (codePoint > DIGIT_NINE ? codePoint < DELETE : codePoint < NUMBER_SIGN) return LETTER_PROPERTIES
  const state = nextClusterState(preceding >> PROPERTY_STATE_SHIFT, codePoint)
  const width = state & WIDTH_MASK
  // An escape sequence resets the state, but a combining character after one still belongs to the cell before it.
  const joins = state & JOINS_PREVIOUS || width === 0
  return (state << PROPERTY_STATE_SHIFT) | (width << PROPERTY_WIDTH_SHIFT) | (joins ? PROPERTY_JOINS : 0)
}

export function useOwnWidthRule(xterm: Xterm): void {
  xterm.unicode.register({
    version: WIDTH_RULE_NAME,
    charProperties,
    wcwidth: (codePoint) => (nextClusterState(START_STATE, codePoint) & WIDTH_MASK) as 0 | 1 | 2,
  })
  xterm.unicode.activeVersion = WIDTH_RULE_NAME
}
