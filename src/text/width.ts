/**
 * The one rule for what is a cluster and how many cells it takes, in panes, notebooks and chrome.
 * It is a step function over code points, because the emulator meets a cluster in pieces.
 */
import { eastAsianWidth } from 'get-east-asian-width'

// What a code point is to the rule. The low two bits of a class are its own width.
const KNOWN = 4
const PICTOGRAPH = 8
/** Takes two cells before U+FE0F. */
const EMOJI = 16
const REGIONAL = 32
const MODIFIER = 64

const ZERO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff\ud7b0-\ud7ff]/u
const classes = new Uint8Array(0x110000)

function classify(code: number): number {
  const char = String.fromCodePoint(code)
  // Terminals give the soft hyphen a cell, although it is a format character.
  if (code !== 0xad && ZERO_WIDTH.test(char)) return KNOWN
  if (/\p{Regional_Indicator}/u.test(char)) return KNOWN | REGIONAL | 1
  return (
    KNOWN |
    (/\p{Emoji_Presentation}/u.test(char) ? 2 : eastAsianWidth(code)) |
    (/\p{Extended_Pictographic}/u.test(char) ? PICTOGRAPH : 0) |
    (/\p{Emoji}/u.test(char) ? EMOJI : 0) |
    (/\p{Emoji_Modifier}/u.test(char) ? MODIFIER : 0)
  )
}

/** In a state: the code point joined the cluster before it. */
export const JOINS = 4
const AFTER_JOINER = 128

/**
 * The state after `code`, given the state after the code point before it (0 at the start of a text).
 * Its low two bits are the cluster's width so far. A mark with nothing to join has width 0.
 */
export function nextClusterState(state: number, code: number): number {
  if (code < 0x7f) return code === 0x23 || code === 0x2a || (code >= 0x30 && code <= 0x39) ? EMOJI | 1 : 1
  const kind = (classes[code] ||= classify(code))
  const width = state & 3
  const traits = state & (PICTOGRAPH | EMOJI)
  if (width > 0) {
    if (code === 0xfe0f && state & EMOJI) return traits | JOINS | 2
    if (code === 0x200d) return traits | AFTER_JOINER | JOINS | width
    if ((kind & 3) === 0) return traits | JOINS | width
    if (state & PICTOGRAPH && (kind & MODIFIER || (state & AFTER_JOINER && kind & PICTOGRAPH)))
      return traits | JOINS | 2
    if (state & kind & REGIONAL) return JOINS | 2
  }
  return kind & ~(KNOWN | MODIFIER)
}

/** In UTF-16 units. A cell keeps no more of a cluster; the longest emoji has 15. */
export const LONGEST_CLUSTER = 32

export interface Cluster {
  readonly text: string
  readonly width: number
}

export function clustersOf(text: string): Cluster[] {
  const clusters: Cluster[] = []
  let state = 0
  let start = 0
  for (let at = 0; at < text.length;) {
    const code = text.codePointAt(at)!
    const next = nextClusterState(state, code)
    if (at > 0 && !(next & JOINS)) {
      clusters.push({ text: text.slice(start, at), width: state & 3 })
      start = at
    }
    state = next
    at += code > 0xffff ? 2 : 1
  }
  if (text) clusters.push({ text: text.slice(start), width: state & 3 })
  return clusters
}

/** Printable ASCII, where a character is a cell. */
export const isPlain = (text: string): boolean => /^[ -~]*$/.test(text)

export function widthOf(text: string): number {
  if (isPlain(text)) return text.length
  let width = 0
  for (let at = 0, state = 0; at < text.length; at++) {
    const code = text.codePointAt(at)!
    const next = nextClusterState(state, code)
    width += (next & 3) - (next & JOINS ? state & 3 : 0)
    state = next
    if (code > 0xffff) at++
  }
  return width
}

/** Cuts text to at most `cols` cells, ending in an ellipsis if anything was cut. */
export function truncate(text: string, cols: number): string {
  if (widthOf(text) <= cols) return text
  let kept = ''
  let used = 1
  for (const cluster of clustersOf(text)) {
    if ((used += cluster.width) > cols) break
    kept += cluster.text
  }
  return cols > 0 ? `${kept}…` : ''
}

export const padEnd = (text: string, cols: number): string => text + ' '.repeat(Math.max(0, cols - widthOf(text)))
