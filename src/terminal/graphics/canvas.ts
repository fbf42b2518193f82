/**
 * Keeps a pane's pictures, and writes them into its cells. Sixel, kitty graphics and iTerm2's images all draw through
 * this. A placement is one showing of a picture, and a tile is the part of a placement that one cell shows.
 */
import { checkLayout, MAX_PANE_BYTES, MAX_PANE_PICTURES } from '../../images/limits.ts'
import { DEFAULT_CELL_SIZE, type Layout, type Picture, type PixelSize } from '../../images/picture.ts'
import { addPlacement, removePlacement, type Placement } from '../../images/placements.ts'
import { parseTileLink, rowOfLinks } from '../../images/tiles.ts'
import type { Point, Rect } from '../../text/geometry.ts'
import type { Screen } from '../screen.ts'

export interface DrawOptions {
  /**
   * Where the cursor goes.
   * - `after`: to the right of the picture, on its last row.
   * - `lastRow`: to the picture's first column, on its last row.
   * - `below`: to the picture's first column, on the row below it.
   * - `unmoved`: nowhere. The screen does not scroll, so the picture is cut off at the bottom of the screen.
   */
  readonly cursor: 'after' | 'lastRow' | 'below' | 'unmoved'
  /** The cells' text may be erased, be hidden until the placement is removed, or stay in front of the picture. */
  readonly text: 'erased' | 'hidden' | 'inFront'
  /** The picture's top left cell. By default that is where the cursor is. */
  readonly at?: Point
}

export class Canvas {
  cellSize = DEFAULT_CELL_SIZE
  /** This is told of each picture that has been dropped to keep within the pane's limits. */
  onEvict: ((picture: Picture) => void) | undefined
  /** The pictures that are kept, oldest first, each with its placements. */
  readonly pictures = new Map<Picture, Set<Placement>>()
  private readonly placementsById = new Map<string, Placement>()
  /** The pictures that a program may place again, and that stay although nothing shows them. */
  private readonly held = new Set<Picture>()
  private storedBytes = 0
  /**
   * The placement that the newest one has covered completely. It is removed only when another picture is drawn, since
   * an earlier view of the screen, as during a synchronized update, may still show it.
   */
  private covered: Placement | undefined

  constructor(readonly screen: Screen) {}

  /** The pane's size in pixels. */
  get pixelSize(): PixelSize {
    return { width: this.screen.cols * this.cellSize.width, height: this.screen.rows * this.cellSize.height }
  }

  /** All the pane's placements, oldest first. */
  get placements(): Placement[] {
    return [...this.placementsById.values()]
  }

  /** Keeps a picture until `forget` is called, or until the pane's limits push it out. */
  hold(picture: Picture): void {
    this.held.add(picture)
    this.store(picture)
  }

  /** Drops a picture, whether or not it is held, and removes all its placements. */
  forget(picture: Picture): void {
    this.held.delete(picture)
    const placements = this.pictures.get(picture)
    if (!placements) return
    this.pictures.delete(picture)
    this.storedBytes -= picture.bytes.buffer.byteLength
    for (const placement of placements) this.remove(placement)
  }

  has(placement: Placement): boolean {
    return this.placementsById.has(placement.id)
  }

  /** Makes a placement that no cell shows yet. Throws a `Failure` if it is too large. */
  add(picture: Picture, layout: Layout, id?: string): Placement {
    checkLayout(layout, this.cellSize)
    const placement = addPlacement(this, picture, layout, id)
    this.placementsById.set(placement.id, placement)
    this.store(picture).add(placement)
    if (this.placementsById.size > MAX_PANE_PICTURES) this.remove(this.placementsById.values().next().value!)
    return placement
  }

  /** Removes a placement. Its picture goes too, if that has no other placement and is not held. */
  remove(placement: Placement): void {
    removePlacement(placement)
    this.placementsById.delete(placement.id)
    const others = this.pictures.get(placement.picture)
    others?.delete(placement)
    if (others?.size === 0 && !this.held.has(placement.picture)) this.forget(placement.picture)
  }

  /** Puts a picture on the screen. Throws a `Failure` if it is too large. */
  draw(picture: Picture, layout: Layout, { cursor, text, at = this.screen.cursor }: DrawOptions): Placement {
    const placement = this.add(picture, layout)
    this.dropCoveredPlacement({ ...at, cols: layout.cols, rows: layout.rows })
    const { emulator, cols, rows } = this.screen
    const { graphics, activeBuffer: buffer } = emulator
    const rowCount = cursor === 'unmoved' ? Math.min(layout.rows, rows - at.y) : layout.rows
    for (let row = 0; row < rowCount; row++) {
      if (row > 0 && cursor !== 'unmoved') graphics.cursorDown()
      const cells = buffer.lines.get(cursor === 'unmoved' ? at.y + row : buffer.y)
      // A cell names its tile in the field for a hyperlink's address, which is why the names are called links.
      rowOfLinks({ id: placement.id, col: 0, row }, layout.cols, cols - at.x).forEach((link, col) => {
        if (text === 'inFront' && graphics.hasTextAt(cells, at.x + col)) return
        graphics.setLink(cells, at.x + col, link, { keepsText: text !== 'erased' })
      })
    }
    if (cursor === 'below') graphics.cursorDown()
    if (cursor === 'after') buffer.x = Math.min(at.x + layout.cols, cols)
    return placement
  }

  /** The placements that show in a rectangle of the screen, or anywhere on it. */
  placementsIn(rect: Partial<Rect> = {}): Set<Placement> {
    const { screen } = this
    const { x: left = 0, y: top = 0, cols = screen.cols, rows = screen.rows } = rect
    const found = new Set<Placement>()
    if (this.placementsById.size === 0) return found
    for (let y = Math.max(0, top); y < Math.min(top + rows, screen.rows); y++) {
      const cells = screen.emulator.activeBuffer.lines.get(y)
      for (let x = Math.max(0, left); x < Math.min(left + cols, screen.cols); x++) {
        const tile = parseTileLink(screen.emulator.graphics.linkAt(cells, x))
        const placement = tile && this.placementsById.get(tile.id)
        if (placement) found.add(placement)
      }
    }
    return found
  }

  clear(): void {
    for (const picture of this.pictures.keys()) this.forget(picture)
  }

  /** Adds a picture if it is new, and drops the oldest ones to make room. Returns the picture's set of placements. */
  private store(picture: Picture): Set<Placement> {
    const known = this.pictures.get(picture)
    if (known) return known
    this.storedBytes += picture.bytes.buffer.byteLength
    for (const oldest of this.pictures.keys()) {
      if (this.storedBytes <= MAX_PANE_BYTES && this.pictures.size < MAX_PANE_PICTURES) break
      this.forget(oldest)
      this.onEvict?.(oldest)
    }
    const placements = new Set<Placement>()
    this.pictures.set(picture, placements)
    return placements
  }

  /**
   * Removes the placement that the last picture covered, and notes the one that a picture in this rectangle will cover.
   * A video player draws each picture right over the last, and would otherwise fill the pane's memory.
   */
  private dropCoveredPlacement({ x, y, cols, rows }: Rect): void {
    if (this.covered) this.remove(this.covered)
    const { graphics, activeBuffer } = this.screen.emulator
    const tile = parseTileLink(graphics.linkAt(activeBuffer.lines.get(y), x))
    const below = tile?.col === 0 && tile.row === 0 ? this.placementsById.get(tile.id) : undefined
    this.covered = below && below.layout.cols <= cols && below.layout.rows <= rows ? below : undefined
  }
}
