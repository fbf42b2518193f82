/** The interface that every kind of pane implements: terminals, notebooks and the list of snippets. */
import { toAnsiWithoutTiles } from '../images/tiles.ts'
import type { Dialogs } from '../input/dialogs.ts'
import type { InputEvent } from '../input/events.ts'
import type { Profile } from '../settings/profile-layers.ts'
import { trimEnd } from '../terminal/snapshot.ts'
import type { Terminal } from '../terminal/terminal.ts'
import type { Size } from '../text/geometry.ts'
import { Grid } from '../text/grid.ts'
import { textOf, type Color, type Cursor, type Palette } from '../text/style.ts'
import { Surface } from '../text/surface.ts'

/** How much colour a view may use: any shade, only the host terminal's sixteen, or none. */
export type ColorRange = 'full' | 'basic' | 'none'

/** What a view needs to know about the client that it is being drawn for. */
export interface DrawContext {
  /** Whether the view's pane has the focus. */
  readonly focused: boolean
  /** The colours of the terminal that the client runs in, as far as that terminal has reported them. */
  readonly host: Palette
  /** The default is `basic`. */
  readonly colorRange?: ColorRange
  /** Whether to draw just the cursor's row, on a surface one row high. Only a view with a `terminal` is asked to. */
  readonly onlyCursorRow?: boolean
}

/** Anything that draws cells and takes input: a pane's content, or a mode (such as copy mode) that covers it. */
export interface View {
  /**
   * Draws on a blank surface, and returns the cursor if one should show. The surface has the size last given to
   * `resize`, or less on a client with a smaller screen.
   */
  draw(surface: Surface, drawContext: DrawContext): Cursor | undefined
  resize(size: Size): void
  /** Handles a key, paste, mouse or focus event. If it throws or rejects with a `Failure`, the user is shown that. */
  input(event: InputEvent, user: Dialogs): void | Promise<void>
  dispose(): void
  /** Names what the user has begun here and the next keys belong to, such as `a question`. A hand-over loses it. */
  readonly unfinishedInput?: string
  /** The terminal that the view shows and sends its keys to, if it has one. */
  readonly terminal?: Terminal
}

export interface CaptureOptions {
  /** Keep colours and attributes, as escape sequences. */
  readonly ansi?: boolean
  /** Join the rows of a line that was wrapped because it was too long. */
  readonly join?: boolean
}

/** What a pane holds. Layout, focus, zoom, capture and the listings use only this interface, whatever the kind. */
export interface PaneContent extends View {
  /** The kind of content, as `--type` and saved sessions name it: `terminal`, `notebook` or `snippets`. */
  readonly type: string
  readonly title: string
  /** One character or emoji, which the tab bar shows before the title. */
  readonly icon?: string
  readonly tabColor?: Color
  /** The directory in which a pane that is opened from this one starts. */
  readonly cwd: string
  /** The name of whatever closing the pane now would interrupt, such as `vim`. */
  readonly job?: string
  /** The profile that the content was opened with, if its kind has profiles. */
  readonly profile?: Profile
  /** The path or address of the file that the content shows, if it shows one. */
  readonly location?: string
  /** Returns what the pane shows, as lines of text, each ending in a line feed. */
  capture(options: CaptureOptions): string
}

/** Implements `capture` for a view that has no history, by drawing it off screen and reading the cells back. */
export function captureDrawn(view: View, size: Size, { ansi }: CaptureOptions): string {
  const grid = new Grid(size)
  view.draw(new Surface(grid), { focused: true, host: {} })
  const lines = Array.from({ length: size.rows }, (_, y) => trimEnd(grid.lineAt(y)))
  // A tile is a cell's part of a picture. It means nothing outside wtx, so it is left out.
  return `${lines.map(ansi ? toAnsiWithoutTiles : textOf).join('\n')}\n`
}
