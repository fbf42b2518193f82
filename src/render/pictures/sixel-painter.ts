/**
 * Shows pictures on a host with sixel. Such a host keeps only pixels, so a picture is sent again when it moves. This
 * tracks what each cell shows, and sends only the cells that are wrong. Text erases the pixels that it is written on.
 *
 * A piece is a small rectangle of a picture, encoded on its own. A patch is a rectangle of the screen that shows one
 * piece, or a part of it. Such a part must be cut out, which means encoded anew, before it can be sent.
 */
import type { Piece, RunJob } from '../../images/jobs.ts'
import type { PixelSize } from '../../images/picture.ts'
import { DCS, ST } from '../../text/control-codes.ts'
import { DEFAULT_COLOR } from '../../text/style.ts'
import { UNKNOWN_POSITION, type FrameWriter } from '../frame-writer.ts'
import { isSameShowing, joinIntoPatches, pixelsOf, type Painter, type Patch, type PictureCell } from './painter.ts'

/** The second parameter, 1, tells the host to leave alone the pixels that the data does not draw. */
const SIXEL_START = `${DCS}0;1;0q`
const MAX_CACHED_PARTS_PER_PIECE = 8
/** No screen has this many columns, so a row and a column make one number. */
const ROW_STRIDE = 2 ** 16

const positionOf = (x: number, y: number): number => y * ROW_STRIDE + x

export class SixelPainter implements Painter {
  /** What the host shows, by position. */
  private shown = new Map<number, PictureCell>()
  /** For each piece, the sixel data of the parts that have been cut out of it, by their rectangle as JSON. */
  private readonly parts = new WeakMap<Piece, Map<string, string>>()
  private isCutting = false
  /** How many sixel sequences have been sent since the last reset. */
  sentCount = 0

  /** `onReady` is called when there is something new to paint. */
  constructor(
    private readonly cell: PixelSize,
    private readonly runJob: RunJob,
    private readonly onReady: () => void,
  ) {}

  paint(writer: FrameWriter, cells: readonly PictureCell[], budgetBytes: number): boolean {
    const shownBefore = this.shown
    this.shown = new Map()
    const wrongCells: PictureCell[] = []
    for (const cell of cells) {
      const position = positionOf(cell.x, cell.y)
      const before = shownBefore.get(position)
      if (before && isSameShowing(before, cell)) this.shown.set(position, cell)
      else wrongCells.push(cell)
    }

    const budgetEnd = writer.output.length + budgetBytes
    const uncut: Patch[] = []
    let hasMore = false
    for (const patch of joinIntoPatches(wrongCells)) {
      const data = this.dataOf(patch)
      if (data === undefined) uncut.push(patch)
      else if (writer.output.length < budgetEnd) this.draw(writer, patch, data)
      else hasMore = true
    }
    if (uncut.length > 0 && !this.isCutting) void this.cutOut(uncut)
    return hasMore
  }

  forgetRows(rows: readonly number[]): void {
    for (const position of this.shown.keys()) {
      if (rows.includes(Math.floor(position / ROW_STRIDE))) this.shown.delete(position)
    }
  }

  reset(): void {
    this.shown.clear()
    this.sentCount = 0
  }

  /** The sixel data for a patch. For only a part of a piece, there is none until `cutOut` has made it. */
  private dataOf(patch: Patch): string | undefined {
    const { piece, cols, rows } = patch
    if (cols === piece.cols && rows === piece.rows) return piece.data
    return this.parts.get(piece)?.get(JSON.stringify(pixelsOf(patch, this.cell)))
  }

  /** Has the codecs' thread encode the parts of pieces that these patches show, as when an overlay covers the rest. */
  private async cutOut(patches: readonly Patch[]): Promise<void> {
    this.isCutting = true
    for (const { piece } of patches) {
      if ((this.parts.get(piece)?.size ?? 0) > MAX_CACHED_PARTS_PER_PIECE) this.parts.delete(piece)
    }
    for (const patch of patches) {
      const { piece } = patch
      const part = pixelsOf(patch, this.cell)
      // A part that cannot be cut out stays empty, and is not tried again at every frame.
      const data = await this.runJob('cropSixel', { data: piece.data, part }).catch(() => '')
      const parts = this.parts.get(piece) ?? new Map<string, string>()
      this.parts.set(piece, parts.set(JSON.stringify(part), data))
    }
    this.isCutting = false
    this.onReady()
  }

  private draw(writer: FrameWriter, patch: Patch, data: string): void {
    for (let y = patch.y; y < patch.y + patch.rows; y++) {
      for (let x = patch.x; x < patch.x + patch.cols; x++) this.shown.set(positionOf(x, y), patch)
      if (patch.piece.isOpaque) continue
      // Spaces erase the cells first, since an earlier picture would show through this one's transparent pixels.
      writer.moveTo(patch.x, y)
      writer.setPen(DEFAULT_COLOR, patch.background, 0)
      writer.output += ' '.repeat(patch.cols)
      writer.x = UNKNOWN_POSITION
    }
    // Empty data stands for a part that could not be cut out.
    if (data === '') return
    writer.resetPen()
    writer.moveTo(patch.x, patch.y)
    this.sentCount++
    writer.output += SIXEL_START + data + ST
    // Hosts differ in where they leave the cursor.
    writer.y = UNKNOWN_POSITION
  }
}
