/**
 * Keeps the lines that set up an inner shell (see shell-set-up.ts) out of sight and out of the pane's history. It
 * writes only to the pane's own screen, and sends nothing to the shell.
 */
import { MODE } from '../../../terminal/sequences.ts'
import type { Terminal } from '../../../terminal/terminal.ts'
import { CSI, ERASE_BELOW } from '../../../text/control-codes.ts'
import type { Point } from '../../../text/geometry.ts'

/** The probe and the prompt after it take no more rows than this. Anything further down is someone else's output. */
const MAX_ERASED_ROWS = 6
const CONCEAL = `${CSI}8m`

export class SetUpCurtain {
  private readonly probeStart: Point
  private readonly promptAtProbe: string
  private readonly lineFeedsAtProbe: number
  private readonly colsAtProbe: number
  /** How many rows the screen has scrolled since the probe was typed. */
  private scrolledRows = 0
  private readonly scrollListener: { dispose(): void }
  /** Whether `draw` has been called, so that the curtain is closed. */
  private isDrawn = false

  /** Notes where the probe is about to be typed. */
  constructor(private readonly terminal: Terminal) {
    const { screen } = terminal
    this.probeStart = screen.cursor
    this.promptAtProbe = screen.textBeforeCursor
    this.lineFeedsAtProbe = screen.lineFeedCount
    this.colsAtProbe = screen.cols
    this.scrollListener = screen.xterm.onScroll(() => this.scrolledRows++)
  }

  /**
   * Closes the curtain: erases the probe, and switches to the alternate screen, where the rest of the set-up is echoed.
   * A synchronized update keeps the user from seeing that. The set-up script's last line switches back.
   */
  draw(): void {
    const hold = `${CSI}?${MODE.synchronizedOutput}h`
    this.terminal.feed(`${hold}${this.eraseProbe()}${CSI}?${MODE.alternateScreenSavingCursor}h${CONCEAL}`)
    this.isDrawn = true
  }

  /** Leaves the alternate screen, unless the set-up script has done so. */
  dispose(): void {
    this.scrollListener.dispose()
    if (!this.isDrawn || !this.terminal.screen.isAlternate) return
    this.terminal.feed(`${CSI}?${MODE.alternateScreenSavingCursor}l${CSI}?${MODE.synchronizedOutput}l`)
  }

  /** Returns the sequences that erase the probe, and leave the cursor at the start of an empty row. */
  private eraseProbe(): string {
    const { screen } = this.terminal
    const row = this.probeStart.y - this.scrolledRows
    const isStillThere = row >= 0 && screen.cols === this.colsAtProbe && screen.cursor.y - row <= MAX_ERASED_ROWS
    if (!isStillThere) return '\r\n'
    const moveTo = (column: number): string => `${CSI}${row + 1};${column + 1}H`
    // A prompt of one row is about to be printed again, so it can go too.
    const isOneRow =
      screen.lineFeedCount - this.lineFeedsAtProbe === 1 && screen.textBeforeCursor === this.promptAtProbe
    return isOneRow ? moveTo(0) + ERASE_BELOW : `${moveTo(this.probeStart.x)}${ERASE_BELOW}\r\n`
  }
}
