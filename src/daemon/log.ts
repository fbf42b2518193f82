/** The daemon's log of faults. It never holds what the user typed, or a pane's text. */
import { appendFileSync, mkdirSync, renameSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { PRIVATE_FILE_MODE, PRIVATE_FOLDER_MODE } from '../base/file-modes.ts'
import { isHanging } from '../base/hanging-paths.ts'

/** A log that has grown past this is renamed with the suffix `.1`, in place of the one before it. */
const MAX_FILE_BYTES = 256 * 1024
const MAX_ENTRY_LENGTH = 4000

export class Log {
  constructor(private readonly file: string) {}

  /** Appends one entry, with the time and the daemon's process id. */
  note(text: string): void {
    // Writing to a mount that does not answer would block the daemon, so the entry is lost instead.
    if (isHanging(this.file)) return
    const entry = `${new Date().toISOString()} [${process.pid}] ${text.slice(0, MAX_ENTRY_LENGTH)}\n`
    try {
      mkdirSync(dirname(this.file), { recursive: true, mode: PRIVATE_FOLDER_MODE })
      const fileBytes = statSync(this.file, { throwIfNoEntry: false })?.size ?? 0
      if (fileBytes > MAX_FILE_BYTES) renameSync(this.file, `${this.file}.1`)
      appendFileSync(this.file, entry, { mode: PRIVATE_FILE_MODE })
    } catch {
      // A full disk or a read-only home must not stop the daemon, and there is nowhere else to report it.
    }
  }

  /** Logs an error's kind and stack. Its message is left out, because that may quote the user's text. */
  fault(activity: string, error: unknown): void {
    const { name = typeof error, code = '', stack = '', message = '' } = (error ?? {}) as NodeJS.ErrnoException
    const stackAfterMessage = stack.slice(stack.indexOf(message) + message.length)
    this.note(`${name} ${code} in ${activity}${stackAfterMessage}`)
  }
}
