/**
 * One client's pictures. A pane draws no pixels into a frame. Each cell only refers to a tile, the part of a picture
 * that belongs there, and overlays cover such cells as they do text. This turns the tiles that are still in view into
 * half-block characters (`▀`), or has a painter send them to the host as sixel or kitty graphics. Text never waits for
 * a picture.
 *
 * A placement is one showing of a picture, and its owner is the pane or notebook that shows it. A rendition is a
 * placement that has been decoded for this host, and cut into small rectangles called pieces.
 */
import type { Output, RunJob } from '../../images/jobs.ts'
import type { Placement } from '../../images/placements.ts'
import type { Grid } from '../../text/grid.ts'
import { colorValue, rgbColor } from '../../text/style.ts'
import type { Erased } from '../diff.ts'
import type { FrameWriter } from '../frame-writer.ts'
import type { Host } from '../host.ts'
import {
  backgroundAt,
  drawBlank,
  drawFailure,
  drawHalfBlocks,
  drawUnderPicture,
  takeTiles,
  writeOutIfEmpty,
  type PlacedTile,
  type TilesByIndex,
} from './cells.ts'
import type { OutputPreference } from './host-graphics.ts'
import { KittyPainter } from './kitty-painter.ts'
import type { Painter, PictureCell } from './painter.ts'
import { Renditions, type RenditionResult } from './renditions.ts'
import { SendBudget } from './send-budget.ts'
import { SixelPainter } from './sixel-painter.ts'

/** A host that has not reported its background is taken to be black. */
const ASSUMED_BACKGROUND = rgbColor(0)

/** xterm remembers only this many sixel sequences, and loses the others' pixels when its window is hidden. */
const XTERM_KEPT_SIXELS = 16

const NO_TILES: TilesByIndex = new Map()

export interface PaintOptions extends Erased {
  /** Whether the host has taken all that it was sent. Until it has, it gets no more pictures. */
  readonly hasCaughtUp: boolean
}

export class PictureLayer {
  /** Whether there are pictures left to send, so that another frame must follow. */
  hasMoreToSend = false
  private renditions: Renditions | undefined
  private painter: Painter | undefined
  /**
   * The painter from before the host's cell size or colours changed. The next `paint` takes its pictures off the host.
   */
  private outdatedPainter: Painter | undefined
  private readonly budget = new SendBudget()
  /** The tiles that the panes have drawn in this frame. */
  private wantedTiles = NO_TILES
  /** The older tiles that show in this frame in place of wanted ones which are not decoded yet. */
  private standIns = NO_TILES
  /** The tiles that were wanted when the last decoding began. */
  private tilesAtLastDecoding = NO_TILES
  /** The cells of this frame that the painter is to show, in reading order. */
  private paintedCells: PictureCell[] = []
  /** The placements in this frame that have no rendition yet. */
  private readonly undecoded = new Set<Placement>()
  /** Whether this frame or the one before it has tiles. */
  private needsPaint = false
  private isDecoding = false
  private hostHasFocus = true
  private lastDecodedOwner: object | undefined

  constructor(
    private readonly host: Pick<Host, 'name' | 'graphics' | 'colors' | 'unicode'>,
    private readonly runJob: RunJob,
    private readonly requestFrame: () => void,
  ) {}

  /** A window that gets the focus back may have been hidden, so what xterm has forgotten is sent again. */
  noteFocus(hasFocus: boolean): void {
    const { painter, host } = this
    const hasRegainedFocus = hasFocus && !this.hostHasFocus
    this.hostHasFocus = hasFocus
    if (!hasRegainedFocus || !host.name?.startsWith('XTerm')) return
    if (painter instanceof SixelPainter && painter.sentCount > XTERM_KEPT_SIXELS) painter.reset()
  }

  /** Whether this frame or the one before it has tiles. Call this between `resolveTiles` and `paint`. */
  get isInUse(): boolean {
    return this.needsPaint || this.outdatedPainter !== undefined
  }

  /** Rewrites the cells of a composed frame that refer to tiles. */
  resolveTiles(grid: Grid, preference?: OutputPreference): void {
    // `takeTiles` collects the tiles by cell index, and removes their addresses from the grid.
    const wantedTiles = takeTiles(grid, this.wantedTiles) ?? NO_TILES
    if (wantedTiles === NO_TILES && this.wantedTiles === NO_TILES) return
    const sixelCells = this.painter instanceof SixelPainter ? this.paintedCells : []
    const renditions = this.renditionsForHost(preference)
    renditions.startFrame()
    this.undecoded.clear()
    this.paintedCells = []

    const standIns = new Map<number, PlacedTile>()
    wantedTiles.forEach((wanted, index) => {
      const rendition = renditions.find(wanted.placement)
      if (rendition) return this.drawTile(grid, index, wanted, rendition)
      this.undecoded.add(wanted.placement)
      const standIn = this.standInFor(wanted, index, renditions)
      if (!standIn) return drawBlank(grid, index)
      standIns.set(index, standIn)
      this.drawTile(grid, index, standIn, renditions.find(standIn.placement)!)
    })
    // xterm forgets sixel pixels only under text, so each empty cell that showed some gets a space.
    for (const { x, y } of sixelCells) writeOutIfEmpty(grid, y * grid.cols + x)
    this.paintedCells.sort((first, second) => first.y - second.y || first.x - second.x)
    this.wantedTiles = wantedTiles
    this.standIns = standIns
    this.needsPaint = true
  }

  /** Adds the pictures to a frame, after its text. */
  paint(writer: FrameWriter, { wasCleared, erasedRows, hasCaughtUp }: PaintOptions): void {
    this.outdatedPainter?.reset(writer)
    this.outdatedPainter = undefined
    if (wasCleared) this.painter?.reset(writer)
    if (!this.needsPaint) return
    this.needsPaint = false
    if (erasedRows.length > 0) this.painter?.forgetRows?.(erasedRows)

    const budgetBytes = hasCaughtUp ? this.budget.startBatch() : 0
    this.hasMoreToSend = this.painter?.paint(writer, this.paintedCells, budgetBytes) ?? false
    if (hasCaughtUp) this.budget.endBatch({ wasFull: this.hasMoreToSend })
    // The next picture is decoded only when the last has been sent. A video that is too fast for the host then skips
    // whole pictures, instead of showing only the top of each.
    if (!this.hasMoreToSend && !this.isDecoding) void this.decodeNext()
  }

  private get background(): number {
    return this.host.colors.background ?? ASSUMED_BACKGROUND
  }

  /** Returns the decoded pictures. They are dropped if the host's protocol, cell size or background has changed. */
  private renditionsForHost(preference: OutputPreference | undefined): Renditions {
    const output = this.host.graphics.output(colorValue(this.background), preference)
    if (this.renditions && JSON.stringify(output) === JSON.stringify(this.renditions.output)) return this.renditions
    this.outdatedPainter = this.painter
    this.painter = this.createPainter(output)
    this.renditions = new Renditions(output, this.runJob)
    return this.renditions
  }

  /** A host with neither protocol gets no painter, since half blocks are ordinary text. */
  private createPainter(output: Output): Painter | undefined {
    if (output.protocol === 'kitty') return new KittyPainter(output.cell)
    if (output.protocol === 'sixel') return new SixelPainter(output.cell, this.runJob, this.requestFrame)
    return undefined
  }

  /** The newest decoded tile that the same pane has had in this cell. Showing that keeps a video from flickering. */
  private standInFor(wanted: PlacedTile, index: number, renditions: Renditions): PlacedTile | undefined {
    return [this.wantedTiles, this.tilesAtLastDecoding, this.standIns]
      .map((tiles) => tiles.get(index))
      .find((tile) => tile?.placement.owner === wanted.placement.owner && renditions.find(tile.placement))
  }

  /** Fills one cell with a half block or a note of failure, or else readies it and lists it for the painter. */
  private drawTile(grid: Grid, index: number, tile: PlacedTile, rendition: RenditionResult): void {
    if (rendition.kind === 'failed') return drawFailure(grid, index, tile, rendition.reason)
    const x = index % grid.cols
    const y = Math.floor(index / grid.cols)
    const piece = rendition.pieceOfCell[tile.row * tile.placement.layout.cols + tile.col]
    // Sixel on the last row makes most hosts scroll.
    const wouldScroll = this.painter instanceof SixelPainter && y === grid.rows - 1
    if (!piece || wouldScroll) {
      const { background, host } = this
      return drawHalfBlocks(grid, index, tile, rendition.halfBlocks, { background, unicode: host.unicode })
    }
    drawUnderPicture(grid, index)
    const col = tile.col - piece.x
    const row = tile.row - piece.y
    this.paintedCells.push({ x, y, piece, col, row, background: backgroundAt(grid, index) })
  }

  /** Decodes one of the pictures that are wanted now. Panes take turns, so that a video in one delays no other. */
  private async decodeNext(): Promise<void> {
    const candidates = [...this.undecoded]
    const placement = candidates.find(({ owner }) => owner !== this.lastDecodedOwner) ?? candidates[0]
    this.tilesAtLastDecoding = placement ? this.wantedTiles : NO_TILES
    this.lastDecodedOwner = placement?.owner
    if (!placement) return
    this.isDecoding = true
    await this.renditions!.make(placement)
    this.isDecoding = false
    this.requestFrame()
  }
}
