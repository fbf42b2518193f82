import xterm, { type Terminal } from '@xterm/headless'
import type { Size } from '../../text/geometry.ts'
import { JOINS, LONGEST_CLUSTER, nextClusterState } from '../../text/width.ts'
import type { XtermBuffer, XtermCore, XtermRow } from './private-types.ts'

const LONGEST_LINK = 2083

/** xterm.js keeps the width in bits 1 and 2, whether to join in bit 0, and our state above them. */
function charProperties(code: number, preceding: number): number {
  if (code < 0x23 || (code > 0x39 && code < 0x7f)) return 0b1010
  const state = nextClusterState(preceding >> 3, code)
  const width = state & 3
  // A mark that follows an escape sequence still belongs to the cell before it.
  return (state << 3) | (width << 1) | (state & JOINS || width === 0 ? 1 : 0)
}

let patched = false

function patchPrototypes(buffer: XtermBuffer): void {
  patched = true
  const line = Object.getPrototypeOf(buffer.lines.get(0)) as XtermRow
  const add = line.addCodepointToCell
  line.addCodepointToCell = function (index, code, width) {
    const combined = this._data[index * 3]! & 0x200000 ? this._combined[index]! : ''
    if (combined.length < LONGEST_CLUSTER) add.call(this, index, code, width)
  }
  // Called for each row that is erased whole. wtx uses none of xterm.js's own markers.
  ;(Object.getPrototypeOf(buffer) as XtermBuffer).clearMarkers = function (y) {
    this.lines.get(y).marks = undefined
  }
}

/** An emulator that measures text by wtx's rule. */
export function createXterm(size: Size, scrollback: number): { xterm: Terminal; core: XtermCore } {
  const terminal = new xterm.Terminal({
    ...size,
    scrollback,
    allowProposedApi: true,
    logLevel: 'off',
    windowOptions: { getWinSizeChars: true, pushTitle: true, popTitle: true },
  })
  const core = (terminal as unknown as { _core: XtermCore })._core
  if (!patched) patchPrototypes(core._bufferService.buffer)
  terminal.unicode.register({
    version: 'wtx',
    charProperties,
    wcwidth: (code) => (nextClusterState(0, code) & 3) as 0 | 1 | 2,
  })
  terminal.unicode.activeVersion = 'wtx'
  core._oscLinkService.registerLink = ({ uri }) => (uri.length <= LONGEST_LINK ? uri : 0)
  core._oscLinkService.addLineToLink = () => {}

  const input = core._inputHandler
  input._parser.setPrintHandler((data, start, end) => {
    // In the first column a mark has no cell to join, and would take one of its own.
    if (core._bufferService.buffer.x === 0) while (start < end && nextClusterState(0, data[start]!) === 0) start++
    input.print(data, start, end)
  })
  return { xterm: terminal, core }
}
