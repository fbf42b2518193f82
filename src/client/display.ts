import { ENTER_HOST, LEAVE_HOST } from '../protocol/host-modes.ts'
import type { Link } from './reach.ts'
import { writeAll } from './stdio.ts'

const SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGQUIT: 3, SIGTERM: 15 } as const

/** The host terminal while a session is shown in it. It is given back on every way out that a process can see. */
export class Display {
  /** Where keys go. Without one they are dropped, after `onKeys` has seen them. */
  link: Link | undefined
  onKeys: ((keys: Buffer) => void) | undefined
  private taken = false
  private prepared = false

  get shown(): boolean {
    return this.taken
  }

  take(link: Link | undefined, size?: { cols: number; rows: number }): void {
    this.link = link
    if (this.taken) return
    this.taken = true
    if (!this.prepared) this.prepare()
    process.stdin.setRawMode(true).resume()
    writeAll(1, ENTER_HOST)
    // The window may have changed since hello.
    if (size && (size.cols !== process.stdout.columns || size.rows !== process.stdout.rows)) this.sendSize()
  }

  release(): void {
    if (!this.taken) return
    this.taken = false
    this.link = undefined
    writeAll(1, LEAVE_HOST)
    process.stdin.setRawMode(false).pause()
  }

  private sendSize(): void {
    this.link?.send({ type: 'resize', cols: process.stdout.columns, rows: process.stdout.rows })
  }

  private prepare(): void {
    this.prepared = true
    const hangUp = (): never => process.exit(128 + SIGNALS.SIGHUP)
    process.stdin
      .on('data', (keys: Buffer) => (this.link ? this.link.sendBytes(keys) : this.onKeys?.(keys)))
      .on('end', hangUp)
      .on('error', () => this.taken && hangUp())
    process.stdout.on('resize', () => this.sendSize()).on('error', () => {})
    process.on('exit', () => this.release())
    for (const [signal, number] of Object.entries(SIGNALS)) process.on(signal, () => process.exit(128 + number))
  }
}
