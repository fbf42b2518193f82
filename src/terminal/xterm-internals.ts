/**
 * The parts of @xterm/headless 6.0.0 that wtx uses and that have no public API. The version is pinned,
 * and `test/terminal/` fails if an upgrade changes them.
 */
import xterm, { type Terminal } from '@xterm/headless'
import type { Size } from '../text/geometry.ts'
import { JOINS, LONGEST_CLUSTER, nextClusterState } from '../text/width.ts'
import type { Mark } from './rows.ts'

export interface Extended {
  /** Underline style and colour. */
  _ext: number
  /** An id to xterm.js; wtx stores the address itself, which then lives exactly as long as its cells. */
  _urlId: string | 0
  clone(): Extended
}

export interface Pen {
  fg: number
  bg: number
  extended: Extended
}

export interface XLine {
  /** Three words a cell: content, foreground and background. */
  _data: Uint32Array
  _combined: Record<number, string>
  _extendedAttrs: Record<number, Extended | undefined>
  isWrapped: boolean
  /** wtx's own addition. */
  marks?: Mark[] | undefined
  addCodepointToCell(index: number, code: number, width: number): void
}

export interface XBuffer {
  x: number
  y: number
  savedX: number
  savedY: number
  scrollTop: number
  scrollBottom: number
  lines: { get(y: number): XLine; set(y: number, line: XLine): void }
  getBlankLine(): XLine
  clearMarkers(y: number): void
}

interface Parser {
  currentState: number
  setExecuteHandler(control: string, handler: () => void): void
  setPrintHandler(handler: (data: Uint32Array, start: number, end: number) => void): void
  registerCsiHandler(id: { prefix?: string; final: string }, handler: (params: { params: Int32Array }) => boolean): void
  registerOscHandler(
    id: number,
    handler: {
      start(): void
      put(data: Uint32Array, start: number, end: number): void
      end(success: boolean): boolean
    },
  ): void
}

export interface Core {
  _bufferService: { buffer: XBuffer; buffers: { normal: XBuffer }; scroll(eraseAttr: Pen, isWrapped?: boolean): void }
  _charsetService: { charset?: object }
  _oscLinkService: { registerLink(link: { uri: string }): string | 0; addLineToLink(): void }
  _inputHandler: {
    _parser: Parser
    _curAttrData: Pen
    /** Parses at once, where the public `write` waits for a timer. */
    parse(text: string): void
    print(data: Uint32Array, start: number, end: number): void
    eraseInDisplay(params: { params: number[] }): void
    cursorPosition(params: { length: number; params: number[] }): void
    onColor(listener: (requests: ColorRequest[]) => void): void
  }
  coreMouseService: { activeEncoding: string }
  coreService: {
    isCursorHidden: boolean
    decPrivateModes: { cursorStyle?: 'block' | 'underline' | 'bar'; cursorBlink?: boolean; synchronizedOutput: boolean }
  }
}

/** `type` is report, set or restore. Indexes 256 to 258 are the foreground, background and cursor. */
export interface ColorRequest {
  type: 0 | 1 | 2
  index?: number
  color?: [number, number, number]
}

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

function patchPrototypes(buffer: XBuffer): void {
  patched = true
  const line = Object.getPrototypeOf(buffer.lines.get(0)) as XLine
  const add = line.addCodepointToCell
  line.addCodepointToCell = function (index, code, width) {
    const combined = this._data[index * 3]! & 0x200000 ? this._combined[index]! : ''
    if (combined.length < LONGEST_CLUSTER) add.call(this, index, code, width)
  }
  // Called for each row that is erased whole. wtx uses none of xterm.js's own markers.
  ;(Object.getPrototypeOf(buffer) as XBuffer).clearMarkers = function (y) {
    this.lines.get(y).marks = undefined
  }
}

/** An emulator that measures text by wtx's rule. */
export function createXterm(size: Size, scrollback: number): { xterm: Terminal; core: Core } {
  const terminal = new xterm.Terminal({
    ...size,
    scrollback,
    allowProposedApi: true,
    logLevel: 'off',
    windowOptions: { getWinSizeChars: true, pushTitle: true, popTitle: true },
  })
  const core = (terminal as unknown as { _core: Core })._core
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
