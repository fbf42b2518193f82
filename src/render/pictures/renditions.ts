/**
 * One client's cache of renditions. A rendition is a picture that has been decoded, scaled and encoded for its host.
 * The host is the client's terminal. A placement is one showing of a picture in a pane, and its layout says which cells
 * it covers. A piece is a rectangle of those cells that is encoded and sent on its own.
 */
import { causeOf } from '../../base/errors.ts'
import type { Output, Piece, Rendition, RunJob } from '../../images/jobs.ts'
import type { Layout, Picture } from '../../images/picture.ts'
import type { Placement } from '../../images/placements.ts'

/** Past this, the renditions that have gone longest without showing are dropped. */
const MAX_CACHED_BYTES = 32 * 2 ** 20
/** Each entry counts as this much more than its data, so that very many tiny ones reach the limit too. */
const ENTRY_BYTES = 4096

export interface ReadyRendition extends Rendition {
  readonly kind: 'ready'
  /** The piece that holds each of the layout's cells, row by row. */
  readonly pieceOfCell: readonly (Piece | undefined)[]
}

export type RenditionResult = ReadyRendition | { readonly kind: 'failed'; readonly reason: string }

interface Entry {
  readonly result: RenditionResult
  readonly bytes: number
  lastShownInFrame: number
}

function indexPieces({ pieces }: Rendition, { cols, rows }: Layout): (Piece | undefined)[] {
  const pieceOfCell = Array<Piece | undefined>(pieces.length > 0 ? cols * rows : 0)
  for (const piece of pieces) {
    for (let y = piece.y; y < piece.y + piece.rows; y++) {
      pieceOfCell.fill(piece, y * cols + piece.x, y * cols + piece.x + piece.cols)
    }
  }
  return pieceOfCell
}

function bytesOf(result: RenditionResult): number {
  if (result.kind === 'failed') return ENTRY_BYTES
  return result.pieces.reduce((total, { data }) => total + data.length, ENTRY_BYTES + result.halfBlocks.length)
}

export class Renditions {
  private readonly entries = new Map<string, Entry>()
  /** Each picture gets a number, so that it can be part of a key in `entries`. */
  private readonly pictureNumbers = new WeakMap<Picture, number>()
  /** The cache of `keyOf`. */
  private readonly keys = new WeakMap<Placement, string>()
  private pictureCount = 0
  private frameNumber = 0
  /** The last answer of `find`, which is kept because a frame asks about one placement for many cells in a row. */
  private lastFound: { placement: Placement; result: RenditionResult | undefined } | undefined

  constructor(
    /** How the client's terminal takes pictures, such as by kitty graphics or as sixel. */
    readonly output: Output,
    private readonly runJob: RunJob,
  ) {}

  startFrame(): void {
    this.frameNumber++
    this.lastFound = undefined
  }

  /** Returns nothing until `make` has finished for this placement, or for one that looks the same. */
  find(placement: Placement): RenditionResult | undefined {
    if (placement === this.lastFound?.placement) return this.lastFound.result
    const entry = this.entries.get(this.keyOf(placement))
    if (entry) entry.lastShownInFrame = this.frameNumber
    this.lastFound = { placement, result: entry?.result }
    return entry?.result
  }

  /** Makes a placement's rendition on the pictures' thread, and caches it. A failure is cached too. */
  async make(placement: Placement): Promise<void> {
    const { picture, layout } = placement
    let result: RenditionResult
    try {
      const rendition = await this.runJob('render', { picture, layout, output: this.output })
      result = { ...rendition, kind: 'ready', pieceOfCell: indexPieces(rendition, layout) }
    } catch (error) {
      result = { kind: 'failed', reason: causeOf(error) }
    }
    this.entries.set(this.keyOf(placement), { result, bytes: bytesOf(result), lastShownInFrame: this.frameNumber })
    this.dropOldEntries()
    if (result.kind === 'failed') placement.onDecodingFailed?.(result.reason)
  }

  /** Placements of one picture with one layout share a key, so a picture that is only moved is not sent again. */
  private keyOf(placement: Placement): string {
    const known = this.keys.get(placement)
    if (known) return known
    const { picture, layout } = placement
    if (!this.pictureNumbers.has(picture)) this.pictureNumbers.set(picture, this.pictureCount++)
    const key = JSON.stringify([this.pictureNumbers.get(picture), layout])
    this.keys.set(placement, key)
    return key
  }

  /** Shrinks the cache to its limit, but never drops a rendition that the current frame shows. */
  private dropOldEntries(): void {
    const newestFirst = [...this.entries].sort(
      ([, first], [, second]) => second.lastShownInFrame - first.lastShownInFrame,
    )
    let keptBytes = 0
    for (const [key, { bytes, lastShownInFrame }] of newestFirst) {
      keptBytes += bytes
      if (keptBytes > MAX_CACHED_BYTES && lastShownInFrame < this.frameNumber) this.entries.delete(key)
    }
  }
}
