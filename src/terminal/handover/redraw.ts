import type { Size } from '../../text/geometry.ts'

/** How long a program is given to notice the false size, at the first try and at each later one. */
const NOTICE_TIMEOUTS_MS = [150, 600, 2400]
/** How long the program is given to draw, once it has its true size again, before the next try. */
const DRAW_TIMEOUT_MS = 300

type RequestState = 'falseSize' | 'awaitingOutput' | 'finished'

/**
 * Makes a program draw its screen or its prompt again. Many ignore SIGWINCH unless the size has really changed, so
 * the pty gets a false width for a moment. If a full-screen program prints nothing afterwards, it may have been too
 * busy to notice, so it gets the false width again, for longer.
 */
export class RedrawRequest {
  private state: RequestState = 'falseSize'
  private timer: NodeJS.Timeout | undefined

  constructor(
    private readonly pty: { resize(size: Size): void },
    private readonly screen: Size & { readonly isAlternate: boolean },
  ) {
    this.giveFalseSize(0)
  }

  /** Notes that the program has printed. Once it has its true size again, that counts as its redraw. */
  noteOutput(): void {
    if (this.state === 'awaitingOutput') this.finish()
  }

  /** Gives the pty its true size again, and tries no more. */
  finish(): void {
    clearTimeout(this.timer)
    if (this.state === 'falseSize') this.pty.resize(this.screen)
    this.state = 'finished'
  }

  private giveFalseSize(attempt: number): void {
    const { cols, rows } = this.screen
    this.state = 'falseSize'
    this.pty.resize({ cols: cols > 1 ? cols - 1 : cols + 1, rows })
    this.timer = setTimeout(() => this.giveTrueSize(attempt), NOTICE_TIMEOUTS_MS[attempt])
  }

  private giveTrueSize(attempt: number): void {
    this.finish()
    // Only a full-screen program, which uses the alternate screen, gets another try.
    if (!this.screen.isAlternate || attempt + 1 === NOTICE_TIMEOUTS_MS.length) return
    this.state = 'awaitingOutput'
    this.timer = setTimeout(() => this.giveFalseSize(attempt + 1), DRAW_TIMEOUT_MS)
  }
}
