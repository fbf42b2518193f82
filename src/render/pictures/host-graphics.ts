/** Finds out how the host (the user's own terminal) takes pictures, and how large its cells are. */
import type { Output } from '../../images/jobs.ts'
import type { PixelSize } from '../../images/picture.ts'
import { CSI, DCS, ESC, ST } from '../../text/control-codes.ts'
import { clamp, type Size } from '../../text/geometry.ts'

/** The setting `pictureOutput`. */
export type OutputPreference = 'automatic' | 'sixel' | 'blocks'

const KITTY_QUERY_ID = 31
/** This asks whether the host could show a picture of one black pixel. */
const KITTY_QUERY = `${ESC}_Gi=${KITTY_QUERY_ID},a=q,f=24,s=1,v=1;AAAA${ST}`
const KITTY_REPLY_START = `${ESC}_Gi=${KITTY_QUERY_ID};OK`
/** The kitty query is not sent to tmux or screen, which would take it for a new title. */
const MULTIPLEXER_TERMS = /^(tmux|screen)/

const CELL_SIZE_QUERY = `${CSI}16t`
const WINDOW_SIZE_QUERY = `${CSI}14t`
const SIXEL_COLORS_QUERY = `${CSI}?1;1;0S`
/** This asks for the sixel area: the size in pixels of the largest sixel picture that the host takes. */
const SIXEL_AREA_QUERY = `${CSI}?2;1;0S`

// For example, `CSI 6;20;10 t` for a cell, `CSI 4;480;800 t` for the window, and `CSI ? 2;0;800;480 S` for the area.
const CELL_SIZE_REPLY = /^\x1b\[6;(?<height>\d+);(?<width>\d+)t$/
const WINDOW_SIZE_REPLY = /^\x1b\[4;(?<height>\d+);(?<width>\d+)t$/
const SIXEL_AREA_REPLY = /^\x1b\[\?2;0;(?<width>\d+);(?<height>\d+)S$/
/** For example, `CSI ? 1;0;256 S`. */
const SIXEL_COLORS_REPLY = /^\x1b\[\?1;0;(\d+)S$/
/** Device attributes that include 4, which stands for sixel. The first number is the terminal's model. */
const SIXEL_ATTRIBUTE_REPLY = /^\x1b\[\?\d+(;\d*)*;4(;\d*)*c$/

const MIN_SIXEL_COLORS = 2
const MAX_SIXEL_COLORS = 256
const MIN_CELL_PIXELS = 2
const MAX_CELL_PIXELS = 200
/** xterm reports its window as the area for sixel, but no side of it as longer than this. */
const XTERM_MAX_SIXEL_PIXELS = 1000
/**
 * When xterm has cut a side down to that limit, wtx cannot work out the cell size from it. wtx then draws a ruler, a
 * transparent picture of this length, and counts the cells that it covers.
 */
const RULER_PIXELS = 900
/** The cursor's position, as DECXCPR reports it: the row and then the column. */
const CURSOR_REPLY = /^\x1b\[\?(\d+);(\d+)(;\d+)?R$/

function sizeIn(reply: string, pattern: RegExp): PixelSize | undefined {
  const groups = pattern.exec(reply)?.groups
  return groups && { width: Number(groups.width), height: Number(groups.height) }
}

function ifPlausible(cell: PixelSize | undefined): PixelSize | undefined {
  const isPlausible = (pixels: number): boolean => pixels >= MIN_CELL_PIXELS && pixels <= MAX_CELL_PIXELS
  return cell && isPlausible(cell.width) && isPlausible(cell.height) ? cell : undefined
}

/** Works out the size of one cell, from an area's size in pixels and its size in cells. */
function cellOf({ width, height }: PixelSize, { cols, rows }: Size): PixelSize {
  return { width: Math.floor(width / cols), height: Math.floor(height / rows) }
}

/** Whether xterm may have cut this side of the sixel area down to its limit. */
const isCapped = (pixels: number): boolean => pixels === XTERM_MAX_SIXEL_PIXELS

/** Draws a transparent picture in the top left corner, and asks which cell is to the right of its last row. */
function rulerQuery(area: PixelSize): string {
  const [width, height] = [area.width, area.height].map((pixels) => (isCapped(pixels) ? RULER_PIXELS : 1))
  // Mode 8452 leaves the cursor to the right of a sixel picture. `"1;1;W;H` gives the picture a size but no pixels.
  const ruler = `${CSI}?8452h${DCS}0;1;0q"1;1;${width};${height}${ST}${CSI}?8452l`
  // This saves the cursor, moves it to the corner, draws, asks for the cursor's position, and puts the cursor back.
  return `${ESC}7${CSI}H${ruler}${CSI}?6n${ESC}8`
}

export class HostGraphics {
  private hasKittyGraphics = false
  private hasSixel = false
  private sixelColorCount = MAX_SIXEL_COLORS
  // A cell's size in pixels: as the host reports it, and as worked out from its window and from its sixel area.
  private reportedCell: PixelSize | undefined
  private cellFromWindow: PixelSize | undefined
  private cellFromSixelArea: PixelSize | undefined

  /** The area that the last `rulerQuery` was made for. */
  private cappedArea: PixelSize | undefined

  constructor(private readonly term: string) {}

  /** The queries to send when a client attaches. */
  get queries(): string {
    return (MULTIPLEXER_TERMS.test(this.term) ? '' : KITTY_QUERY) + SIXEL_COLORS_QUERY + this.sizeQueries
  }

  /** The queries to send after a resize, which may come from a change of font. */
  get sizeQueries(): string {
    return CELL_SIZE_QUERY + WINDOW_SIZE_QUERY + SIXEL_AREA_QUERY
  }

  get cellSize(): PixelSize | undefined {
    return this.reportedCell ?? this.cellFromWindow ?? this.cellFromSixelArea
  }

  /**
   * Chooses the best protocol that the host has and the setting allows. A host whose cell size is not known gets half
   * blocks, since a real picture could spill out of its cells.
   */
  output(background: number, preference: OutputPreference = 'automatic'): Output {
    const cell = preference === 'blocks' ? undefined : this.cellSize
    if (cell && this.hasKittyGraphics && preference === 'automatic') return { protocol: 'kitty', cell }
    if (cell && this.hasSixel) return { protocol: 'sixel', cell, colorCount: this.sixelColorCount, background }
    return { protocol: 'blocks' }
  }

  /** Returns true if the reply is the first to say that the host has sixel. */
  recordDeviceAttributes(reply: string): boolean {
    if (this.hasSixel) return false
    this.hasSixel = SIXEL_ATTRIBUTE_REPLY.test(reply)
    return this.hasSixel
  }

  /** `size` is the host's present size in cells. Returns a further query to send, if the reply calls for one. */
  recordReply(reply: string, size: Size): string | undefined {
    if (reply.startsWith(KITTY_REPLY_START)) this.hasKittyGraphics = true
    const colorCount = SIXEL_COLORS_REPLY.exec(reply)?.[1]
    if (colorCount) this.sixelColorCount = clamp(Number(colorCount), MIN_SIXEL_COLORS, MAX_SIXEL_COLORS)

    this.reportedCell = ifPlausible(sizeIn(reply, CELL_SIZE_REPLY)) ?? this.reportedCell
    const window = sizeIn(reply, WINDOW_SIZE_REPLY)
    if (window) this.cellFromWindow = ifPlausible(cellOf(window, size))
    const area = sizeIn(reply, SIXEL_AREA_REPLY)
    if (area) return this.recordSixelArea(area, size)
    const [, row, column] = CURSOR_REPLY.exec(reply) ?? []
    if (row) this.recordRuler({ cols: Number(column) - 1, rows: Number(row) }, size)
    return undefined
  }

  private recordSixelArea(area: PixelSize, size: Size): string | undefined {
    if (this.reportedCell ?? this.cellFromWindow) return undefined
    if (isCapped(area.width) || isCapped(area.height)) {
      this.cappedArea = area
      return rulerQuery(area)
    }
    this.cellFromSixelArea = ifPlausible(cellOf(area, size))
    return undefined
  }

  /** Works out the cell size from the cells that the ruler covered. `size` is the host's size in cells. */
  private recordRuler(ruler: Size, size: Size): void {
    const area = this.cappedArea
    if (!area) return
    const { width, height } = cellOf(area, size)
    this.cellFromSixelArea = ifPlausible({
      width: isCapped(area.width) ? Math.ceil(RULER_PIXELS / ruler.cols) : width,
      height: isCapped(area.height) ? Math.ceil(RULER_PIXELS / ruler.rows) : height,
    })
  }
}
