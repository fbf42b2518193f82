import type { Size } from '../../text/geometry.ts'

/** How long a program is given to notice the false size. */
const NOTICE_TIMEOUT_MS = 150

/**
 * Makes a program draw its screen or its prompt again. Many ignore SIGWINCH unless the size has really changed, so
 * the pty gets a false width for a moment.
 */
export class RedrawRequest {
  private timer: NodeJS.Timeout | undefined

  constructor(
    private readonly pty: { resize(size: Size): void },
    private readonly screen: Size,
  ) {
    pty.resize({ cols: screen.cols > 1 ? screen.cols - 1 : screen.cols + 1, rows: screen.rows })
    this.timer = setTimeout(() => this.finish(), NOTICE_TIMEOUT_MS)
  }

  /** Gives the pty its true size again. */
  finish(): void {
    if (!this.timer) return
    clearTimeout(this.timer)
    this.timer = undefined
    this.pty.resize(this.screen)
  }
}
