/** Creates an xterm.js terminal, and patches it to use wtx's character widths and to keep its memory bounded. */
import headless, { type Terminal as Xterm } from '@xterm/headless'
import { linkWithId } from '../../text/ansi.ts'
import type { Size } from '../../text/geometry.ts'
import { isZeroWidth, MAX_CLUSTER_LENGTH } from '../../text/width.ts'
import { IS_COMBINED, WORDS_PER_CELL } from './cell-layout.ts'
import { correctInputHandler } from './corrections.ts'
import type { XtermBuffer, XtermCore, XtermRow } from './private-types.ts'
import { useQuickErase } from './quick-erase.ts'
import { useOwnWidthRule } from './width-rule.ts'

/** A link with a longer address shows as plain text. */
const MAX_LINK_LENGTH = 2083
const NO_LINK = 0

/** Makes cells carry a link's address in place of an id, so that there is no table of links to grow without end. */
function storeLinksInCells({ _oscLinkService: links }: XtermCore): void {
  links.registerLink = ({ id, uri }) => (uri.length <= MAX_LINK_LENGTH ? linkWithId(uri, id) : NO_LINK)
  links.addLineToLink = () => {}
}

/** Drops combining characters in the first column, where they have no cell to join and would take one of their own. */
function dropLeadingCombiningCharacters(core: XtermCore): void {
  const input = core._inputHandler
  input._parser.setPrintHandler((codePoints, start, end) => {
    let first = start
    if (core._bufferService.buffer.x === 0) {
      while (first < end && isZeroWidth(codePoints[first]!)) first++
    }
    input.print(codePoints, first, end)
  })
}

/** Stops a cell's cluster, which is its character with any combining ones, from growing without end. */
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
    // These let programs ask for the size in cells, and save and restore the title.
    windowOptions: { getWinSizeChars: true, pushTitle: true, popTitle: true },
  })
  const core = (xterm as unknown as { _core: XtermCore })._core
  patchPrototypesOnce(core)
  useOwnWidthRule(xterm)
  storeLinksInCells(core)
  dropLeadingCombiningCharacters(core)
  return { xterm, core }
}
