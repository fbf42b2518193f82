import type { Line } from '../text/style.ts'

/** A place that a shell marked (OSC 133), or that the user did. `more` is input after a second prompt. */
export interface Mark {
  readonly kind: 'prompt' | 'input' | 'more' | 'output' | 'end' | 'user' | 'cursor'
  readonly x: number
  /** The number of the command that it belongs to. */
  readonly command: number
}

/** A row of the screen or of history. */
export interface Row {
  /** Without the empty cells at its end. */
  readonly line: Line
  /** Its line goes on in the next row. */
  readonly wraps: boolean
  readonly marks?: readonly Mark[]
}
