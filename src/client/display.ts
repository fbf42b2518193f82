/** Takes over the host terminal to show a session, and restores it on every way out that a process can see. */
import { ENTER_HOST, LEAVE_HOST, RESET_CURSOR_STYLE } from '../protocol/host-modes.ts'
import type { LinkToDaemon } from '../protocol/messages.ts'
import { STDOUT, writeAll } from './stdio.ts'

/** The signals that end the client, with their numbers. */
const ENDING_SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGQUIT: 3, SIGTERM: 15 } as const
/** By the shells' convention, a process that a signal ends exits with this plus the signal's number. */
const SIGNAL_EXIT_CODE_BASE = 128

function exitForSignal(signalNumber: number): never {
  process.exit(SIGNAL_EXIT_CODE_BASE + signalNumber)
}

export class Display {
  /** The connection to the daemon, which gets the keys and the terminal's size. It is absent while reconnecting. */
  link: LinkToDaemon | undefined
  /** This gets the keys that are typed while there is no link. They are never sent on later. */
  onKeysWithoutLink: ((keys: Buffer) => void) | undefined
  /** The sequence that gives the terminal's cursor its own shape and colour again. */
  cursorUndo = ''
  private takenOver = false
  private hasListeners = false

  /** Whether the terminal is in wtx's modes now: after `takeOver`, and before `release`. */
  get isTakenOver(): boolean {
    return this.takenOver
  }

  /**
   * Puts the terminal in raw mode on its alternate screen. `reportedSize` is the size that the daemon
   * was last told.
   */
  takeOver(link: LinkToDaemon | undefined, reportedSize?: { cols: number; rows: number }): void {
    this.link = link
    if (this.takenOver) return
    this.takenOver = true
    if (!this.hasListeners) this.addListeners()
    process.stdin.setRawMode(true).resume()
    writeAll(STDOUT, ENTER_HOST)

    const { columns, rows } = process.stdout
    const hasResized = reportedSize && (reportedSize.cols !== columns || reportedSize.rows !== rows)
    if (hasResized) this.sendSize()
  }

  /**
   * Undoes the cursor's shape and colour that an earlier connection set. The new connection asks the terminal for them,
   * and would otherwise mistake them for the user's own.
   */
  resetCursorStyle(): void {
    if (this.takenOver) writeAll(STDOUT, this.cursorUndo)
    // The daemon replaces this with its `cursorUndo` message. One of an earlier release sends none, so all is reset.
    this.cursorUndo = RESET_CURSOR_STYLE
  }

  /** Gives the terminal back as it was. */
  release(): void {
    if (!this.takenOver) return
    this.takenOver = false
    this.link = undefined
    writeAll(STDOUT, this.cursorUndo + LEAVE_HOST)
    process.stdin.setRawMode(false).pause()
  }

  /** Gives the terminal to the shell, and stops this process until it is continued. */
  private readonly suspend = (): void => {
    const { takenOver, link } = this
    this.release()
    // Without a listener, the signal has its usual effect, and `kill` returns only when the process goes on.
    process.off('SIGTSTP', this.suspend).off('SIGCONT', this.recoverFromStop)
    process.kill(process.pid, 'SIGTSTP')
    process.on('SIGTSTP', this.suspend).on('SIGCONT', this.recoverFromStop)
    if (takenOver) this.takeOverAgain(link)
  }

  /**
   * Sets the terminal up again at SIGCONT. SIGSTOP cannot be caught, so the client did not release the terminal, and
   * the shell has since changed its modes and written on its screen.
   */
  private readonly recoverFromStop = (): void => {
    const { takenOver, link } = this
    this.release()
    if (takenOver) this.takeOverAgain(link)
  }

  private takeOverAgain(link: LinkToDaemon | undefined): void {
    this.takeOver(link)
    // A stopped job is not told of a resize. This signal has Node read the size again.
    process.kill(process.pid, 'SIGWINCH')
    // The daemon answers any size with a whole frame, and with the modes that it needs.
    this.sendSize()
  }

  private sendSize(): void {
    this.link?.send({ type: 'resize', cols: process.stdout.columns, rows: process.stdout.rows })
  }

  private passOnKeys(keys: Buffer): void {
    if (this.link) this.link.sendBytes(keys)
    else this.onKeysWithoutLink?.(keys)
  }

  private addListeners(): void {
    this.hasListeners = true
    process.stdin.on('data', (keys: Buffer) => this.passOnKeys(keys))
    // Input that ends or fails means that the terminal has gone, just as a hang-up does.
    process.stdin.on('end', () => exitForSignal(ENDING_SIGNALS.SIGHUP))
    process.stdin.on('error', () => {
      if (this.takenOver) exitForSignal(ENDING_SIGNALS.SIGHUP)
    })
    process.stdout.on('resize', () => this.sendSize())
    process.stdout.on('error', () => {})

    process.on('SIGTSTP', this.suspend).on('SIGCONT', this.recoverFromStop)

    // A signal's default action would skip the `exit` event, and leave the terminal in raw mode.
    process.on('exit', () => this.release())
    for (const [signal, signalNumber] of Object.entries(ENDING_SIGNALS)) {
      process.on(signal, () => exitForSignal(signalNumber))
    }
  }
}
