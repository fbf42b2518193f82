/**
 * The shape and colour of the host terminal's cursor. The user chose them, so wtx changes them only if a pane asks.
 */
import { RESET_CURSOR_COLOR } from '../protocol/host-modes.ts'
import { BEL, CSI, DCS, OSC, ST } from '../text/control-codes.ts'
import { parseXColor } from '../text/palette.ts'
import { DEFAULT_COLOR, hexOf, type Color, type Cursor } from '../text/style.ts'
import type { Host } from './host.ts'

/**
 * The shape of a pane that has not asked for one. Such a pane gets the shape that the host had before wtx started. If
 * the host has not reported that, this number is sent in DECSCUSR, where it means the host's default shape.
 */
const ORIGINAL_SHAPE = 0
const SHAPE_QUERY = `${DCS}$q q${ST}`
/** For example, `DCS 1 $ r 5 SP q`. */
const SHAPE_REPLY = /^\x1bP1\$r([0-6]) q/
/** This starts the sequence that sets the colour, the query for it, and the reply. */
const COLOR_START = `${OSC}12;`

export class HostCursor {
  /** What the host shows now. Either is absent when that is not known. */
  private shape: number | undefined = ORIGINAL_SHAPE
  private color: Color | undefined = DEFAULT_COLOR
  /** The style before wtx changed it, as far as the host has reported that. */
  private originalShape = ORIGINAL_SHAPE
  private originalColor: Color | undefined
  private hasChangedShape = false
  private hasChangedColor = false

  /** A host that `isBasic` would print these sequences as text, so it is sent none. */
  constructor(private readonly host: Pick<Host, 'isBasic'>) {}

  /** The queries to send to the host before the first frame. */
  get queries(): string {
    return this.host.isBasic ? '' : `${SHAPE_QUERY}${COLOR_START}?${ST}`
  }

  /** Remembers the original shape or colour, if this reply from the host answers one of `queries`. */
  recordReply(reply: string): void {
    const shape = SHAPE_REPLY.exec(reply)?.[1]
    if (shape) this.originalShape = Number(shape)
    if (reply.startsWith(COLOR_START)) this.originalColor = parseXColor(reply.slice(COLOR_START.length))
  }

  /** The sequences that undo whatever has been changed so far. */
  get undoSequence(): string {
    const shape = this.hasChangedShape ? this.shapeSequence(ORIGINAL_SHAPE) : ''
    return shape + (this.hasChangedColor ? this.colorSequence(DEFAULT_COLOR) : '')
  }

  /** Returns the sequences that give the host's cursor this shape and colour, and notes that it has them. */
  changesFor({ shape = ORIGINAL_SHAPE, color = DEFAULT_COLOR }: Cursor): string {
    if (this.host.isBasic) return ''
    let changes = ''
    if (shape !== this.shape) {
      changes += this.shapeSequence(shape)
      this.hasChangedShape = true
    }
    if (color !== this.color) {
      changes += this.colorSequence(color)
      this.hasChangedColor = true
    }
    this.shape = shape
    this.color = color
    return changes
  }

  /**
   * Forgets what the host shows, so that the next `changesFor` sends the style again. Call this when the client may
   * have undone the changes, as it does when it is suspended.
   */
  forget(): void {
    if (this.hasChangedShape) this.shape = undefined
    if (this.hasChangedColor) this.color = undefined
  }

  private shapeSequence(shape: number): string {
    return `${CSI}${shape || this.originalShape} q`
  }

  private colorSequence(color: Color): string {
    // `DEFAULT_COLOR` is 0, and stands for the colour that the host had before wtx started.
    const shown = color || this.originalColor
    return shown ? `${COLOR_START}${hexOf(shown)}${BEL}` : RESET_CURSOR_COLOR
  }
}
