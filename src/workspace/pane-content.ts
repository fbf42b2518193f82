import type { Dialogs } from '../input/dialogs.ts'
import type { InputEvent } from '../input/events.ts'
import { trimEnd } from '../terminal/snapshot.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { toAnsi } from '../text/ansi.ts'
import type { Size } from '../text/geometry.ts'
import { textOf, type Color, type Cursor, type Palette } from '../text/style.ts'
import { Grid } from '../text/grid.ts'
import { Surface } from '../text/surface.ts'

export interface Look {
  readonly focused: boolean
  /** The host terminal's colours, as far as it has told them. */
  readonly host: Palette
}

/** Anything that draws cells and takes input: a pane's content, or a mode (such as copy mode) that covers it. */
export interface View {
  /** The surface is blank. It has the size last given to `resize`, or less on a client with a smaller screen. */
  draw(surface: Surface, look: Look): Cursor | undefined
  resize(size: Size): void
  /** A `Failure`, thrown or rejected with, is shown to the user. */
  input(event: InputEvent, user: Dialogs): void | Promise<void>
  dispose(): void
  /** The terminal that shows, and that keys go to, if it is one. */
  readonly terminal?: Terminal
}

export interface CaptureOptions {
  readonly history?: boolean
  readonly ansi?: boolean
  /** Undo soft wraps. */
  readonly join?: boolean
}

/** What a pane holds. Layout, focus, zoom and capture know it through this alone. */
export interface PaneContent extends View {
  readonly type: string
  readonly title: string
  /** One cluster, for its tab. */
  readonly icon?: string
  readonly tabColor?: Color
  /** Where a pane opened from this one starts. */
  readonly cwd: string
  /** What closing it now would interrupt, such as `vim`. */
  readonly job?: string
  /** Lines of text, each ending in a line feed. */
  capture(options: CaptureOptions): string
}

/** `capture` for a view that has nothing but what it draws. */
export function captureDrawn(view: View, size: Size, { ansi }: CaptureOptions): string {
  const grid = new Grid(size)
  view.draw(new Surface(grid), { focused: true, host: {} })
  const lines = Array.from({ length: size.rows }, (_, y) => trimEnd(grid.lineAt(y)))
  return `${lines.map(ansi ? toAnsi : textOf).join('\n')}\n`
}
