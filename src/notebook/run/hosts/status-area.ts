/** A few rows of progress that are redrawn in place, below a terminal's ordinary output. */
import { ERASE_BELOW } from '../../../text/control-codes.ts'
import { visible } from '../../../text/visible.ts'
import { truncate } from '../../../text/width.ts'

export interface StatusTerminal {
  readonly columns?: number
  readonly rows?: number
  write(text: string): unknown
}

const REDRAW_INTERVAL_MS = 100
const DEFAULT_COLS = 80
const cursorUp = (rowCount: number): string => `\x1b[${rowCount}A`

export class StatusArea {
  private shownRows: readonly string[] = []
  private readonly timer: NodeJS.Timeout

  constructor(
    private readonly terminal: StatusTerminal,
    currentRows: () => readonly string[],
  ) {
    this.timer = setInterval(() => this.draw(currentRows()), REDRAW_INTERVAL_MS)
  }

  /** Erases the rows, so that other text can be printed. The next redraw puts them below that text. */
  clear(): void {
    this.draw([])
  }

  close(): void {
    clearInterval(this.timer)
    this.clear()
  }

  private draw(rows: readonly string[]): void {
    const { terminal, shownRows } = this
    // The rows are cut to fit the terminal, since one that wrapped or scrolled off the top could not be erased again.
    const cols = (terminal.columns || DEFAULT_COLS) - 1
    const fitting = rows.slice(0, (terminal.rows || Infinity) - 1).map((row) => truncate(visible(row), cols))
    if (fitting.join('\n') === shownRows.join('\n')) return
    const erase = shownRows.length > 0 ? `\r${cursorUp(shownRows.length)}${ERASE_BELOW}` : ''
    terminal.write(erase + fitting.map((row) => `${row}\n`).join(''))
    this.shownRows = fitting
  }
}
