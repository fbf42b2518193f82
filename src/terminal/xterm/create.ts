/** Creates an xterm.js terminal, and patches it to measure text by wtx's rule and to keep its memory bounded. */
import headless, { type Terminal as Xterm } from '@xterm/headless'
import { linkWithId } from '../../text/ansi.ts'
import type { Size } from '../../text/geometry.ts'
import {
  isZeroWidth,
  JOINS_PREVIOUS,
  MAX_CLUSTER_LENGTH,
  nextClusterState,
  START_STATE,
  WIDTH_MASK,
} from '../../text/width.ts'
import { IS_COMBINED, WORDS_PER_CELL } from './cell-layout.ts'
import { correctInputHandler } from './corrections.ts'
import type { XtermBuffer, XtermCore, XtermRow } from './private-types.ts'
import { printAscii, useQuickErase } from './quick-print.ts'

/** A link with a longer address shows as plain text. */
const MAX_LINK_LENGTH = 2083
const NO_LINK = 0
/** The name under which wtx's rule for widths is registered, as if it were a version of Unicode. */
const WIDTH_RULE_NAME = 'wtx'

// xterm.js packs a character's properties in one number: whether it joins the cell before it in bit 0, its width in
// bits 1 and 2, and above those a state that it hands back with the next character.
const PROPERTY_JOINS = 1
const PROPERTY_WIDTH_SHIFT = 1
const PROPERTY_STATE_SHIFT = 3
/** The properties of a letter, which starts a cluster one cell wide. The state of such a cluster is just its width. */
const LETTER_PROPERTIES = (1 << PROPERTY_STATE_SHIFT) | (1 << PROPERTY_WIDTH_SHIFT)

const NUMBER_SIGN = 0x23
const DIGIT_NINE = 0x39
const DELETE = 0x7f

/** Returns the packed properties of a character, given those of the one before it. It runs for each one printed. */
function charProperties(codePoint: number, preceding: number): number {
  // This is a short cut for most of ASCII. It leaves out the range from # to 9, where keycap emoji start.
  if (codePoint > DIGIT_NINE ? codePoint < DELETE : codePoint < NUMBER_SIGN) return LETTER_PROPERTIES
  const state = nextClusterState(preceding >> PROPERTY_STATE_SHIFT, codePoint)
  const width = state & WIDTH_MASK
  // An escape sequence resets the state, but a combining character after one still belongs to the cell before it.
  const joins = state & JOINS_PREVIOUS || width === 0
  return (state << PROPERTY_STATE_SHIFT) | (width << PROPERTY_WIDTH_SHIFT) | (joins ? PROPERTY_JOINS : 0)
}

function useOwnWidthRule(xterm: Xterm): void {
  xterm.unicode.register({
    version: WIDTH_RULE_NAME,
    charProperties,
    wcwidth: (codePoint) => (nextClusterState(START_STATE, codePoint) & WIDTH_MASK) as 0 | 1 | 2,
  })
  xterm.unicode.activeVersion = WIDTH_RULE_NAME
}

/** Makes cells carry a link's address in place of an id, so that there is no table of links to grow without end. */
function storeLinksInCells({ _oscLinkService: links }: XtermCore): void {
  links.registerLink = ({ id, uri }) => (uri.length <= MAX_LINK_LENGTH ? linkWithId(uri, id) : NO_LINK)
  links.addLineToLink = () => {}
}

/** Takes over the printing of characters, to make it quicker, and to correct it for combining characters. */
function usePrintHandler(core: XtermCore): void {
  const input = core._inputHandler
  const parser = input._parser
  parser.setPrintHandler((codePoints, start, end) => {
    let index = start
    // In the first column, a combining character has no cell to join, and would take one of its own.
    if (core._bufferService.buffer.x === 0) {
      while (index < end && codePoints[index]! > DELETE && isZeroWidth(codePoints[index]!)) index++
    }
    while (index < end) {
      const quickEnd = printAscii(core, codePoints, index, end)
      if (quickEnd > index) parser.precedingJoinState = charProperties(codePoints[quickEnd - 1]!, 0)
      if (quickEnd === end) return
      // At the end of a row, xterm.js is needed only for the one character that wraps.
      const isRowFull = core._bufferService.buffer.x === core._bufferService.cols
      index = isRowFull && codePoints[quickEnd]! < DELETE ? quickEnd + 1 : end
      input.print(codePoints, quickEnd, index)
    }
  })
}

/** Stops a cell's cluster from growing without end. */
function limitClusterLength(rowPrototype: XtermRow): void {
  const addCodepoint = rowPrototype.addCodepointToCell
  rowPrototype.addCodepointToCell = function (column, codePoint, width) {
    const isCombined = this._data[column * WORDS_PER_CELL]! & IS_COMBINED
    const isFull = isCombined && this._combined[column]!.length >= MAX_CLUSTER_LENGTH
    if (!isFull) addCodepoint.call(this, column, codePoint, width)
  }
}

/** xterm.js calls `clearMarkers` for each row that it erases whole. This clears wtx's row markers instead. */
function clearRowMarkersOnErase(bufferPrototype: XtermBuffer): void {
  bufferPrototype.clearMarkers = function (y) {
    this.lines.get(y).markers = undefined
  }
}

let arePrototypesPatched = false

/** xterm.js does not export its classes, so their prototypes are reached through the first terminal's objects. */
function patchPrototypesOnce(core: XtermCore): void {
  if (arePrototypesPatched) return
  arePrototypesPatched = true
  const { buffer } = core._bufferService
  correctInputHandler(core)
  limitClusterLength(Object.getPrototypeOf(buffer.lines.get(0)) as XtermRow)
  useQuickErase(Object.getPrototypeOf(buffer.lines.get(0)) as XtermRow)
  clearRowMarkersOnErase(Object.getPrototypeOf(buffer) as XtermBuffer)
}

/** Returns a patched terminal, and the private object behind its public API. */
export function createXterm(size: Size, scrollbackRows: number): { xterm: Xterm; core: XtermCore } {
  const xterm = new headless.Terminal({
    ...size,
    scrollback: scrollbackRows,
    allowProposedApi: true,
    logLevel: 'off',
    windowOptions: { getWinSizeChars: true, pushTitle: true, popTitle: true },
  })
  const core = (xterm as unknown as { _core: XtermCore })._core
  patchPrototypesOnce(core)
  useOwnWidthRule(xterm)
  storeLinksInCells(core)
  usePrintHandler(core)
  return { xterm, core }
}
