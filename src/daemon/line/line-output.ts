/** What a command line says to its caller: the output of its commands, and wtx's own notices. */
import { visible } from '../../text/visible.ts'
import type { Session } from '../../workspace/model.ts'

/** The standard output and standard error of the process that sent the line. */
export interface CallerStreams {
  print(text: string): void
  printError(text: string): void
  /** Reads the caller's standard input. It is absent if the client cannot send that. */
  readonly readInput?: (maxBytes: number) => Promise<Buffer | undefined>
}

export interface Notice {
  readonly text: string
  readonly level: 'info' | 'error'
}

/** Notices are held back, because a line that attaches shows them on the session's screen instead of printing them. */
export class LineOutput {
  private notices: Notice[] = []
  private hasPrinted = false

  constructor(private readonly streams: CallerStreams) {}

  print(text: string): void {
    this.hasPrinted = true
    this.streams.print(text)
  }

  printError(text: string): void {
    this.streams.printError(text)
  }

  /** Prints the names of new sessions for a script to use, unless the line has printed an answer of its own. */
  printSessionNames(sessions: readonly Session[]): void {
    if (this.hasPrinted) return
    for (const { name } of sessions) this.streams.print(`${name}\n`)
  }

  addNotice(text: string, level: Notice['level'] = 'error'): void {
    this.notices.push({ text, level })
  }

  /** Holds an error notice, unless one with the same text is held already. */
  addNoticeOnce(text: string): void {
    if (!this.notices.some((notice) => notice.text === text)) this.addNotice(text)
  }

  /** Removes the notices that are held, and returns them. */
  takeNotices(): readonly Notice[] {
    const { notices } = this
    this.notices = []
    return notices
  }

  printNotices(): void {
    for (const { text } of this.takeNotices()) this.streams.printError(`wtx: ${visible(text)}\n`)
  }
}
