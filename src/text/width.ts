/**
 * The one rule for what is a cluster and how many cells it takes, in panes, notebooks and wtx's own interface.
 *
 * A cluster is what a reader sees as one character: a letter with its accents, a flag, or several emoji joined into
 * one. The rule, `nextClusterState`, takes one code point at a time, because the emulator may receive a cluster in
 * several reads.
 */
import { eastAsianWidth } from 'get-east-asian-width'
import { DELETE, DIGIT_NINE, DIGIT_ZERO, NUMBER_SIGN, SOFT_HYPHEN } from '../base/character-codes.ts'

// Two kinds of number are packed from the bits below. A code point's traits say what it is. A cluster state says what
// the cluster so far is, and so what may still join it.

/** These bits hold a width in cells: 0, 1 or 2. */
export const WIDTH_MASK = 0b11
/** In a state, this says that the last code point joined the cluster before it. */
export const JOINS_PREVIOUS = 1 << 2
/** In traits, the bit of `JOINS_PREVIOUS` is always set, so that 0 in the cache means "not looked up yet". */
const CLASSIFIED = 1 << 2
/** A picture, such as 👨, which a zero-width joiner may join to another. */
const PICTOGRAPH = 1 << 3
/** A character, such as ⚠ or a digit, that takes two cells if the emoji variation selector follows it. */
const EMOJI = 1 << 4
/** One of the two letters that make up a flag. */
const REGIONAL_INDICATOR = 1 << 5
/** A modifier that gives the emoji before it a skin tone. This is set only in traits. */
const SKIN_TONE = 1 << 6
/** This is set only in a state, when the last code point was a zero-width joiner. */
const AFTER_JOINER = 1 << 7

/** The state at the start of a text. */
export const START_STATE = 0

const ASTERISK = 0x2a
const ZERO_WIDTH_JOINER = 0x200d
const EMOJI_VARIATION_SELECTOR = 0xfe0f
/** A code point above this one takes two UTF-16 units. */
const LAST_SINGLE_UNIT = 0xffff
const CODE_POINT_COUNT = 0x110000

/** Combining characters, format characters, and the Hangul vowels and final consonants that join a syllable. */
const ZERO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff\ud7b0-\ud7ff]/u

/** A cell keeps at most this many UTF-16 units of a cluster. The longest emoji has 15. */
export const MAX_CLUSTER_LENGTH = 32

const traitsCache = new Uint8Array(CODE_POINT_COUNT)

/** Works out a code point's traits, and stores them in the cache. */
function classify(codePoint: number): number {
  const char = String.fromCodePoint(codePoint)
  let traits = CLASSIFIED
  // Terminals give the soft hyphen a cell, although it is a format character.
  const takesNoCell = codePoint !== SOFT_HYPHEN && ZERO_WIDTH.test(char)
  if (/\p{Regional_Indicator}/u.test(char)) {
    traits |= REGIONAL_INDICATOR | 1
  } else if (!takesNoCell) {
    traits |= /\p{Emoji_Presentation}/u.test(char) ? 2 : eastAsianWidth(codePoint)
    if (/\p{Extended_Pictographic}/u.test(char)) traits |= PICTOGRAPH
    if (/\p{Emoji}/u.test(char)) traits |= EMOJI
    if (/\p{Emoji_Modifier}/u.test(char)) traits |= SKIN_TONE
  }
  traitsCache[codePoint] = traits
  return traits
}

/**
 * Returns the state after a code point, given the state before it. The width in a state is that of the whole cluster
 * so far. A combining character with nothing to join has width 0.
 */
export function nextClusterState(state: number, codePoint: number): number {
  if (codePoint < DELETE) {
    // These characters can start a keycap emoji, such as 1️⃣.
    const canStartKeycap =
      codePoint <= DIGIT_NINE && (codePoint >= DIGIT_ZERO || codePoint === NUMBER_SIGN || codePoint === ASTERISK)
    return canStartKeycap ? EMOJI | 1 : 1
  }
  const traits = traitsCache[codePoint] || classify(codePoint)
  const width = state & WIDTH_MASK
  if (width > 0) {
    // In each result, a bare 1 or 2 is the width in cells.
    const joined = (state & (PICTOGRAPH | EMOJI)) | JOINS_PREVIOUS
    if (codePoint === EMOJI_VARIATION_SELECTOR && state & EMOJI) return joined | 2
    if (codePoint === ZERO_WIDTH_JOINER) return joined | AFTER_JOINER | width
    if ((traits & WIDTH_MASK) === 0) return joined | width
    if (state & PICTOGRAPH) {
      if (traits & SKIN_TONE) return joined | 2
      if (state & AFTER_JOINER && traits & PICTOGRAPH) return joined | 2
    }
    // The second letter completes a flag. The new state leaves the trait out, so that a third starts another flag.
    if (state & traits & REGIONAL_INDICATOR) return JOINS_PREVIOUS | 2
  }
  return traits & ~(CLASSIFIED | SKIN_TONE)
}

/** Whether a code point takes no cell of its own, as a combining accent does. */
export function isZeroWidth(codePoint: number): boolean {
  return nextClusterState(START_STATE, codePoint) === 0
}

/** How many UTF-16 units a code point takes in a string. */
export function utf16Length(codePoint: number): number {
  return codePoint > LAST_SINGLE_UNIT ? 2 : 1
}

export interface Cluster {
  readonly text: string
  /** How many cells it takes. */
  readonly width: number
}

export function clustersOf(text: string): Cluster[] {
  const clusters: Cluster[] = []
  let state = START_STATE
  let clusterStart = 0
  let offset = 0
  while (offset < text.length) {
    const codePoint = text.codePointAt(offset)!
    const nextState = nextClusterState(state, codePoint)
    if (offset > 0 && !(nextState & JOINS_PREVIOUS)) {
      clusters.push({ text: text.slice(clusterStart, offset), width: state & WIDTH_MASK })
      clusterStart = offset
    }
    state = nextState
    offset += utf16Length(codePoint)
  }
  if (text) clusters.push({ text: text.slice(clusterStart), width: state & WIDTH_MASK })
  return clusters
}

/** Whether the text is all printable ASCII, in which each character takes one cell. */
export function isPrintableAscii(text: string): boolean {
  return /^[ -~]*$/.test(text)
}

/** How many cells a text takes. */
export function widthOf(text: string): number {
  if (isPrintableAscii(text)) return text.length
  let width = 0
  let state = START_STATE
  let offset = 0
  while (offset < text.length) {
    const codePoint = text.codePointAt(offset)!
    const nextState = nextClusterState(state, codePoint)
    // When a cluster grows, its new width replaces the one that was counted for it.
    if (nextState & JOINS_PREVIOUS) width -= state & WIDTH_MASK
    width += nextState & WIDTH_MASK
    state = nextState
    offset += utf16Length(codePoint)
  }
  return width
}

/** Cuts text to at most `cols` cells, ending in an ellipsis if anything was cut. */
export function truncate(text: string, cols: number): string {
  if (widthOf(text) <= cols) return text
  const colsBeforeEllipsis = cols - 1
  let keptText = ''
  let usedCols = 0
  for (const cluster of clustersOf(text)) {
    usedCols += cluster.width
    if (usedCols > colsBeforeEllipsis) break
    keptText += cluster.text
  }
  return cols > 0 ? `${keptText}…` : ''
}

/** Adds spaces until the text takes at least `cols` cells. */
export function padEnd(text: string, cols: number): string {
  return text + ' '.repeat(Math.max(0, cols - widthOf(text)))
}
