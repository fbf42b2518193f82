/**
 * The private parts of xterm.js that pictures need: long strings as they arrive, and cells that name a tile.
 *
 * A tile is the part of a picture that one cell shows. A cell names its tile in the field for a hyperlink's address, so
 * that name is called a "link" here. See images/tiles.ts.
 */
import { SPACE } from '../../base/character-codes.ts'
import { BG_HAS_EXTENDED, BG_WORD, TEXT_MASK, WIDTH_SHIFT, WORDS_PER_CELL } from './cell-layout.ts'
import type { XtermCore, XtermRow } from './private-types.ts'

/** Receives a DCS or APC string as it arrives. */
export interface StringHandler {
  start(): void
  put(codePoints: Uint32Array, start: number, end: number): void
  /** `completed` is false if the string was cancelled. If this returns a promise, later output waits for it. */
  end(completed: boolean): Promise<void> | void
}

interface DcsHandler {
  hook(): void
  put: StringHandler['put']
  unhook(completed: boolean): boolean | Promise<boolean>
}

interface GraphicsInputHandler {
  _parser: {
    _transitions: { add(code: number, state: number, action: number, nextState: number): void }
    registerDcsHandler(id: { final: string }, handler: DcsHandler): void
  }
  /**
   * Returns a promise if a handler has returned one. It must then be called again, with the same text and the promise's
   * result.
   */
  parse(text: string, handlerResult?: boolean): Promise<boolean> | undefined
  index(): void
}

// These numbers are from xterm.js's `ParserState` and `ParserAction`.
const PARSER_STATE = { escape: 1, dcsPassthrough: 13 }
const PARSER_ACTION_DCS_HOOK = 12
/** An APC string starts with ESC and this. */
const APC_FINAL = '_'
/** The content word (see cell-layout.ts) of a cell that holds a space. */
const SPACE_CONTENT = SPACE | (1 << WIDTH_SHIFT)

const contentAt = (row: XtermRow, x: number): number => row._data[x * WORDS_PER_CELL] ?? SPACE_CONTENT
const widthAt = (row: XtermRow, x: number): number => contentAt(row, x) >>> WIDTH_SHIFT

export class EmulatorGraphics {
  /** This is told when output starts and stops waiting for a handler. */
  onWaiting: ((isWaiting: boolean) => void) | undefined
  private readonly input: GraphicsInputHandler
  /** The output that has come while a handler's promise is pending. */
  private waitingOutput: string[] | undefined

  constructor(private readonly core: XtermCore) {
    this.input = core._inputHandler as unknown as GraphicsInputHandler
  }

  get isWaiting(): boolean {
    return this.waitingOutput !== undefined
  }

  /** Parses output, or queues it while an earlier string's handler is still at work, as on decoding a picture. */
  parse(text: string): void {
    if (this.waitingOutput) {
      this.waitingOutput.push(text)
      return
    }
    const pending = this.input.parse(text)
    if (pending) void this.waitForHandler(pending, text)
  }

  /** Handles the DCS strings with this final character. The public API would silently drop a very long one. */
  onDcs(final: string, handler: StringHandler): void {
    this.input._parser.registerDcsHandler(
      { final },
      {
        hook: () => handler.start(),
        put: (codePoints, start, end) => handler.put(codePoints, start, end),
        // The result `true` tells xterm.js that the string has been handled.
        unhook: (completed) => handler.end(completed)?.then(() => true) ?? true,
      },
    )
  }

  /** xterm.js only skips APC strings. One changed entry in its parser's table has it read them as a kind of DCS. */
  onApc(handler: StringHandler): void {
    const { escape, dcsPassthrough } = PARSER_STATE
    this.input._parser._transitions.add(APC_FINAL.charCodeAt(0), escape, PARSER_ACTION_DCS_HOOK, dcsPassthrough)
    this.onDcs(APC_FINAL, handler)
  }

  /** Handles a CSI sequence by its first parameter. The public API hides most window operations from its handlers. */
  onCsi(final: string, handler: (firstParameter: number) => boolean): void {
    this.core._inputHandler._parser.registerCsiHandler({ final }, ({ params }) => handler(params[0]!))
  }

  /** Moves the cursor down a row, and scrolls if it is on the last one. */
  cursorDown(): void {
    this.input.index()
  }

  /** Returns the address that a cell holds, which is a hyperlink's or a tile's. */
  linkAt(row: XtermRow, x: number): string | undefined {
    const hasExtended = row._data[x * WORDS_PER_CELL + BG_WORD]! & BG_HAS_EXTENDED
    return (hasExtended && row._extendedAttrs[x]?._urlId) || undefined
  }

  /** Whether a cell holds more than a space. The second half of a wide cluster, whose width is 0, counts as text. */
  hasTextAt(row: XtermRow, x: number): boolean {
    return (contentAt(row, x) & TEXT_MASK) > SPACE || widthAt(row, x) === 0
  }

  /**
   * Makes a cell show the tile that `link` names. The cell's text becomes a space unless `keepsText` is set. Both
   * halves of a wide cluster become spaces in any case.
   */
  setLink(row: XtermRow, x: number, link: string, { keepsText }: { keepsText: boolean }): void {
    const width = widthAt(row, x)
    const otherHalf = width === 2 ? x + 1 : x - 1
    if (width !== 1) row._data[otherHalf * WORDS_PER_CELL] = SPACE_CONTENT
    if (width !== 1 || !keepsText || !this.hasTextAt(row, x)) row._data[x * WORDS_PER_CELL] = SPACE_CONTENT

    const extended = this.core._inputHandler._curAttrData.extended.clone()
    // This clears the underline's style and colour, which the clone has taken from the current style.
    extended._ext = 0
    extended._urlId = link
    row._extendedAttrs[x] = extended
    row._data[x * WORDS_PER_CELL + BG_WORD]! |= BG_HAS_EXTENDED
  }

  private async waitForHandler(firstPending: Promise<boolean>, text: string): Promise<void> {
    const later: string[] = []
    this.waitingOutput = later
    this.onWaiting?.(true)
    try {
      let pending: Promise<boolean> | undefined = firstPending
      while (pending) pending = this.input.parse(text, await pending)
    } finally {
      this.waitingOutput = undefined
    }
    for (const laterText of later) this.parse(laterText)
    if (!this.isWaiting) this.onWaiting?.(false)
  }
}
