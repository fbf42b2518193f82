/**
 * Remembers the lines that are entered at prompts which print no shell marks, such as a remote shell's. From these
 * lines wtx works out which command, such as `ssh db1`, led to a later prompt.
 */

export interface EnteredLine {
  /** The text that stood before the cursor when the typing began. */
  readonly prompt: string
  /** The prompt and the command together, as the program echoed them. A password is not echoed, so it is not here. */
  readonly echo: string
}

const MAX_LINES = 500
const MAX_ECHO_LENGTH = 1000

export class EnteredLines {
  private entered: EnteredLine[] = []
  private awaitingEcho: string[] = []

  /** The lines that have been entered since the last shell mark, oldest first. */
  get lines(): readonly EnteredLine[] {
    return this.entered
  }

  get isAwaitingEcho(): boolean {
    return this.awaitingEcho.length > 0
  }

  /** The prompts of the lines whose Enter has not been echoed yet, oldest first. */
  get promptsAwaitingEcho(): readonly string[] {
    return this.awaitingEcho
  }

  /** Notes that Enter was sent at this prompt. The line is added only when `noteEcho` gives its text. */
  noteEnter(prompt: string): void {
    if (this.awaitingEcho.length < MAX_LINES) this.awaitingEcho.push(prompt)
  }

  /** Takes the line that the cursor has just left as the echo of the oldest Enter. */
  noteEcho(echo: string): void {
    const prompt = this.awaitingEcho.shift() ?? ''
    this.entered.push({ prompt, echo: echo.slice(0, MAX_ECHO_LENGTH) })
    // The oldest lines say how the user got here, so a long session loses lines from its middle.
    if (this.entered.length > MAX_LINES) this.entered.splice(MAX_LINES / 2, 1)
  }

  restore(lines: readonly EnteredLine[]): void {
    this.clear()
    this.entered = [...lines]
  }

  clear(): void {
    this.entered = []
    this.awaitingEcho = []
  }
}
