/**
 * Shows pictures on a host with kitty graphics. Each piece of a picture is sent once, as an image of its own. After
 * that, a few bytes place any part of it anywhere. wtx places images at the cursor, and does not use kitty's Unicode
 * placeholders, which older hosts lack.
 *
 * The host is the user's terminal. A piece is a rectangle of a picture that is encoded on its own, a patch is a part of
 * a piece that is in view, and a placement is the protocol's word for showing an image somewhere.
 */
import type { Piece } from '../../images/jobs.ts'
import type { PixelSize } from '../../images/picture.ts'
import { ESC, ST } from '../../text/control-codes.ts'
import { UNKNOWN_POSITION, type FrameWriter } from '../frame-writer.ts'
import { joinIntoPatches, pixelsOf, type Painter, type Patch, type PictureCell } from './painter.ts'

/** The protocol allows this much base64 in one sequence. */
const MAX_CHUNK_LENGTH = 4096
/**
 * Images that no longer show stay on the host, in case they come back, until they pass either of these limits. The
 * host's own limits are higher.
 */
const MAX_HIDDEN_PIXELS = 16_000_000
const MAX_HIDDEN_IMAGES = 1000
/** Ids start high, away from those that programs outside wtx usually choose. */
const FIRST_ID = 0x77_0000

/** Makes one sequence of the protocol from `keys`, such as `a=p,i=1`. `q=2` keeps the host from answering. */
const command = (keys: string, payload = ''): string => `${ESC}_G${keys},q=2${payload && `;${payload}`}${ST}`

/** Returns the sequences that store (`a=t`) a base64 PNG (`f=100`) on the host. `m=1` says that more chunks follow. */
function transmit(imageId: number, png: string): string {
  let sequences = ''
  for (let start = 0; start < png.length; start += MAX_CHUNK_LENGTH) {
    const end = start + MAX_CHUNK_LENGTH
    const firstKeys = start === 0 ? `a=t,f=100,i=${imageId},` : ''
    sequences += command(`${firstKeys}m=${end < png.length ? 1 : 0}`, png.slice(start, end))
  }
  return sequences
}

export class KittyPainter implements Painter {
  /** The pieces that the host has, with their ids there. */
  private readonly imageIds = new Map<Piece, number>()
  /** For each patch that shows, the keys that name its placement on the host. */
  private placements = new Map<string, string>()
  private nextId = FIRST_ID

  constructor(private readonly cell: PixelSize) {}

  /** Makes the host show these cells' pictures. Returns whether `budgetBytes` ran out with pieces still unsent. */
  paint(writer: FrameWriter, cells: readonly PictureCell[], budgetBytes: number): boolean {
    const stale = this.placements
    this.placements = new Map()
    const patches = joinIntoPatches(cells)
    const budgetEnd = writer.output.length + budgetBytes
    let hasMore = false
    for (const patch of patches) {
      const imageId = this.imageIds.get(patch.piece) ?? this.send(writer, patch.piece, budgetEnd)
      if (imageId === undefined) {
        hasMore = true
        continue
      }
      const key = [imageId, patch.x, patch.y, patch.col, patch.row, patch.cols, patch.rows].join()
      this.placements.set(key, stale.get(key) ?? this.place(writer, patch, imageId))
      stale.delete(key)
    }
    // `d=i` deletes only the placement, and leaves its image on the host.
    for (const keys of stale.values()) writer.output += command(`a=d,d=i,${keys}`)
    if (stale.size > 0) this.freeHiddenImages(writer, patches)
    return hasMore
  }

  reset(writer: FrameWriter): void {
    this.free(writer, [...this.imageIds.keys()])
    this.placements.clear()
  }

  /** Sends a piece if the budget allows, and returns its id. */
  private send(writer: FrameWriter, piece: Piece, budgetEnd: number): number | undefined {
    if (writer.output.length >= budgetEnd) return undefined
    const imageId = this.nextId++
    writer.output += transmit(imageId, piece.data)
    this.imageIds.set(piece, imageId)
    return imageId
  }

  /** Shows a patch, and returns the keys that name its placement. `C=1` asks the host not to move the cursor. */
  private place(writer: FrameWriter, patch: Patch, imageId: number): string {
    const { x, y, width, height } = pixelsOf(patch, this.cell)
    const keys = `i=${imageId},p=${this.nextId++}`
    writer.moveTo(patch.x, patch.y)
    writer.output += command(`a=p,${keys},x=${x},y=${y},w=${width},h=${height},c=${patch.cols},r=${patch.rows},C=1`)
    // In case the host has moved the cursor anyway, the next move is written in full.
    writer.y = UNKNOWN_POSITION
    return keys
  }

  /**
   * Frees the images that do not show, if they have passed a limit. It frees all of them, because older versions of
   * kitty drop them all when they are told to drop one.
   */
  private freeHiddenImages(writer: FrameWriter, patches: readonly Patch[]): void {
    const shown = new Set(patches.map(({ piece }) => piece))
    const hidden = [...this.imageIds.keys()].filter((piece) => !shown.has(piece))
    const hiddenCells = hidden.reduce((total, { cols, rows }) => total + cols * rows, 0)
    const hiddenPixels = hiddenCells * this.cell.width * this.cell.height
    if (hiddenPixels > MAX_HIDDEN_PIXELS || hidden.length > MAX_HIDDEN_IMAGES) this.free(writer, hidden)
  }

  /** Deletes these pieces' images from the host. The capital in `d=I` frees their data as well as their placements. */
  private free(writer: FrameWriter, pieces: readonly Piece[]): void {
    for (const piece of pieces) {
      writer.output += command(`a=d,d=I,i=${this.imageIds.get(piece)}`)
      this.imageIds.delete(piece)
    }
  }
}
