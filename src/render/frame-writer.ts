/** Builds the bytes of one frame, and leaves out each cursor move and change of style that is not needed. */
import { colorParams, linkSequence, sgrOf } from '../text/ansi.ts'
import { CSI } from '../text/control-codes.ts'
import { DEFAULT_COLOR, UNDERLINE, UNDERLINE_MASK, type Color, type Cursor } from '../text/style.ts'
import { reduceColor } from './downgrade.ts'
import type { Host } from './host.ts'

/** What drawing needs to know about the host, which is the user's own terminal. */
export type HostAbilities = Pick<Host, 'depth' | 'unicode' | 'isBasic' | 'styledUnderlines'>

/** A column or row that matches no cell, so that the next move is always written. */
export const UNKNOWN_POSITION = -1

const NO_ATTRIBUTES = 0
// The SGR parameters that set a colour count up from these.
const SGR_FOREGROUND_BASE = 30
const SGR_BACKGROUND_BASE = 40

/** Tracks the host's cursor and its pen, which is the style that it draws text in. A frame starts with a plain pen. */
export class FrameWriter {
  /** The text and escape sequences of the frame so far. */
  output = ''
  /** Where the host's cursor will be after `output`. Whoever adds text to `output` updates `x`. */
  x: number
  y: number
  private fg: Color = DEFAULT_COLOR
  private bg: Color = DEFAULT_COLOR
  private attrs = NO_ATTRIBUTES
  private underlineColor: Color = DEFAULT_COLOR
  private link: string | undefined

  /** `cursor` is where the previous frame left the host's cursor, if that is known. */
  constructor(
    readonly host: HostAbilities,
    cursor: Cursor | undefined,
  ) {
    this.x = cursor?.x ?? UNKNOWN_POSITION
    this.y = cursor?.y ?? UNKNOWN_POSITION
  }

  isAt(x: number, y: number): boolean {
    return x === this.x && y === this.y
  }

  /** Moves the cursor with the shortest of three sequences: to a row and column, to a column, or to the left edge. */
  moveTo(x: number, y: number): void {
    if (this.isAt(x, y)) return
    if (y !== this.y) this.output += `${CSI}${y + 1};${x + 1}H`
    else if (x > 0) this.output += `${CSI}${x + 1}G`
    else this.output += '\r'
    this.x = x
    this.y = y
  }

  /** Sets the style of the text that follows. It takes numbers and not a `Style`, since it is called for every cell. */
  setPen(fg: Color, bg: Color, attrs: number, underlineColor: Color = DEFAULT_COLOR, link?: string): void {
    // `depth` says how many colours the host has. A basic host would print a hyperlink's sequence as text.
    const { depth, isBasic } = this.host
    if (attrs !== this.attrs || underlineColor !== this.underlineColor) {
      this.output += this.wholeStyleSequence(fg, bg, attrs, underlineColor)
    } else {
      if (fg !== this.fg) this.output += `${CSI}${colorParams(reduceColor(fg, depth), SGR_FOREGROUND_BASE)}m`
      if (bg !== this.bg) this.output += `${CSI}${colorParams(reduceColor(bg, depth), SGR_BACKGROUND_BASE)}m`
    }
    if (link !== this.link && !isBasic) this.output += linkSequence(link)

    this.fg = fg
    this.bg = bg
    this.attrs = attrs
    this.underlineColor = underlineColor
    this.link = link
  }

  resetPen(): void {
    this.setPen(DEFAULT_COLOR, DEFAULT_COLOR, NO_ATTRIBUTES)
  }

  /** Returns the sequence that resets the pen and then sets all of this style, as far as the host can show it. */
  private wholeStyleSequence(fg: Color, bg: Color, attrs: number, underlineColor: Color): string {
    const { depth, styledUnderlines } = this.host
    if (!styledUnderlines) {
      // Such a host would ignore a curly underline altogether, so it gets a plain one.
      if (attrs & UNDERLINE_MASK) attrs = (attrs & ~UNDERLINE_MASK) | UNDERLINE
      underlineColor = DEFAULT_COLOR
    }
    return sgrOf({
      fg: reduceColor(fg, depth),
      bg: reduceColor(bg, depth),
      attrs,
      underlineColor: reduceColor(underlineColor, depth),
    })
  }
}
