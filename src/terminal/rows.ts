import type { Line } from '../text/style.ts'

/** A row marker: a position on a row that stays with the text as it scrolls and is wrapped anew. */
export interface RowMarker {
  /**
   * - `prompt`, `input`, `output`: a shell mark (OSC 133) said that this part of a command starts here.
   * - `more`: the input goes on here, after a continuation prompt.
   * - `end`: the command's output ends here.
   * - `user`: the user added a bookmark.
   * - `cursor`: a temporary marker, which exists only during a resize.
   */
  readonly kind: 'prompt' | 'input' | 'more' | 'output' | 'end' | 'user' | 'cursor'
  /** The marker's column. */
  readonly x: number
  /** The id of the shell command that the marker belongs to. */
  readonly command: number
}

/** A row of the screen or of history. */
export interface Row {
  /** The row's text. A row of history leaves out the empty cells at its end. */
  readonly line: Line
  /** Whether the row's line goes on in the next row. */
  readonly wraps: boolean
  readonly markers?: readonly RowMarker[]
}
