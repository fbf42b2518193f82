import { appendFileSync, mkdirSync, renameSync, statSync } from 'node:fs'
import { dirname } from 'node:path'

const LARGEST = 256 * 1024

/** The daemon's log: two files of bounded size. It never holds keys or a pane's text, so not an error's message either. */
export class Log {
  constructor(private readonly file: string) {}

  note(text: string): void {
    try {
      mkdirSync(dirname(this.file), { recursive: true, mode: 0o700 })
      if ((statSync(this.file, { throwIfNoEntry: false })?.size ?? 0) > LARGEST) renameSync(this.file, `${this.file}.1`)
      appendFileSync(this.file, `${new Date().toISOString()} [${process.pid}] ${text.slice(0, 4000)}\n`, {
        mode: 0o600,
      })
    } catch {
      // A full disk or a read-only home must not stop the daemon, and there is nowhere else to say so.
    }
  }

  fault(during: string, error: unknown): void {
    const { name = typeof error, code = '', stack = '', message = '' } = (error ?? {}) as NodeJS.ErrnoException
    this.note(`${name} ${code} in ${during}${stack.slice(stack.indexOf(message) + message.length)}`)
  }
}
