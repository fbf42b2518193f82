/**
 * What the painters for kitty graphics and for sixel have in common. A painter sends pictures to the host terminal.
 * It gets them in pieces: small rectangles of a picture, each of which has been encoded on its own.
 */
import type { Piece } from '../../images/jobs.ts'
import type { PixelRect, PixelSize } from '../../images/picture.ts'
import type { Color } from '../../text/style.ts'
import type { FrameWriter } from '../frame-writer.ts'

/** A cell of the screen that shows a cell of a piece. */
export interface PictureCell {
  readonly x: number
  readonly y: number
  readonly piece: Piece
  /** The column and row within the piece. */
  readonly col: number
  readonly row: number
  /** The cell's background colour, which shows through where the picture is transparent. */
  readonly background: Color
}

/** A rectangle of the screen that shows a rectangle of one piece. Its other fields describe its top left cell. */
export interface Patch extends PictureCell {
  cols: number
  rows: number
}

export interface Painter {
  /**
   * Brings the host's pictures in line with these cells, which are in reading order. It stops sending pictures once it
   * has used up `budgetBytes`. Returns whether any are left that it could have sent.
   */
  paint(writer: FrameWriter, cells: readonly PictureCell[], budgetBytes: number): boolean
  /** Notes that these rows have been erased. A painter has this only if erasing a row removes its pictures. */
  forgetRows?(rows: readonly number[]): void
  /** Takes all its pictures off the host, because the screen is being cleared. */
  reset(writer: FrameWriter): void
}

/** Whether two cells belong to the same piece, drawn at the same place on the screen and on the same background. */
export function isSameShowing(first: PictureCell, second: PictureCell): boolean {
  return (
    first.piece === second.piece &&
    first.x - first.col === second.x - second.col &&
    first.y - first.row === second.y - second.row &&
    first.background === second.background
  )
}

/** Joins cells, given in reading order, into runs along their rows, and equal runs into rectangles. */
export function joinIntoPatches(cells: readonly PictureCell[]): Patch[] {
  const runs: Patch[] = []
  for (const cell of cells) {
    const run = runs.at(-1)
    if (run?.y === cell.y && run.x + run.cols === cell.x && isSameShowing(run, cell)) run.cols++
    else runs.push({ ...cell, cols: 1, rows: 1 })
  }

  const patches: Patch[] = []
  const lastPatchAtColumn = new Map<number, Patch>()
  for (const run of runs) {
    const above = lastPatchAtColumn.get(run.x)
    if (above?.cols === run.cols && above.y + above.rows === run.y && isSameShowing(above, run)) {
      above.rows++
    } else {
      patches.push(run)
      lastPatchAtColumn.set(run.x, run)
    }
  }
  return patches
}

/** The pixels of its piece that a patch shows. The second argument is the size of one cell. */
export function pixelsOf({ col, row, cols, rows }: Patch, { width, height }: PixelSize): PixelRect {
  return { x: col * width, y: row * height, width: cols * width, height: rows * height }
}
