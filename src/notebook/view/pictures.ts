/** A notebook's pictures. A local one is read when it comes into view. A remote one is fetched only when asked for. */
import { dirname, resolve } from 'node:path'
import { withoutCredentials } from '../../base/credentials.ts'
import { causeOf, Failure } from '../../base/errors.ts'
import { watchPaths } from '../../base/watch.ts'
import type { Environment } from '../../base/xdg.ts'
import { pictureFromFile } from '../../images/file-formats.ts'
import { checkLayout, MAX_PANE_BYTES, MAX_PICTURE_MB } from '../../images/limits.ts'
import { layOut, sharedBytes, shrinkToFit, wholeOf, type Picture, type PixelSize } from '../../images/picture.ts'
import { addPlacement, removePlacement, type Placement } from '../../images/placements.ts'
import { readPictureFile } from '../../images/read-file.ts'
import { rowOfLinks } from '../../images/tiles.ts'
import { decodePath } from '../../terminal/requests.ts'
import type { Size } from '../../text/geometry.ts'
import { DIM, type Line } from '../../text/style.ts'
import { visible } from '../../text/visible.ts'
import { wrap } from '../../text/wrap.ts'
import type { Page } from '../parse/model.ts'

const WEB_ADDRESS = /^(https?:)?\/\//i
const QUERY_OR_FRAGMENT = /[?#].*/s
/** A picture leaves this many of the pane's rows to the text around it. */
const SPARE_ROWS = 2
/**
 * One picture may show at several depths of a list, and so at several sizes. Only this many of its latest sizes are
 * kept.
 */
const MAX_PLACEMENTS_PER_PICTURE = 8

/** A placement is one showing of a picture at one size. `placements` has them by layout, the latest used last. */
type PictureState =
  | { readonly kind: 'loading' }
  | { readonly kind: 'failed'; readonly reason: string }
  | { readonly kind: 'loaded'; readonly picture: Picture; readonly placements: Map<string, Placement> }

/** What the pictures need from the pane that shows them. */
export interface PictureHost {
  /** The size of a cell in pixels. */
  cellSize(): PixelSize
}

const isRemote = (location: string): boolean => WEB_ADDRESS.test(location)
const note = (text: string, cols: number): Line[] => wrap([{ text: visible(text), style: { attrs: DIM } }], cols)

export class NotebookPictures {
  /** The pictures that have been asked for, by their full path or address. */
  private readonly states = new Map<string, PictureState>()
  private readonly watchStoppers = new Map<string, () => void>()
  private isDisposed = false

  /**
   * `notebookName` is the notebook's own path or address, and `env` may name a proxy.
   * `onChange` is called when some picture's rows change.
   */
  constructor(
    private readonly host: PictureHost,
    private readonly notebookName: string,
    private readonly env: Environment,
    private readonly onChange: () => void,
  ) {}

  /** Returns the rows of the picture at this address, shrunk to fit `room`, or a note on why it does not show. */
  rowsOf(address: string, room: Size): Line[] {
    const name = withoutCredentials(address)
    const location = this.locate(address)
    if (location === undefined) return note(`Cannot show ${name}: it is not a web address`, room.cols)
    if (!this.states.has(location) && !isRemote(location)) void this.readLocal(location)
    const state = this.states.get(location)
    // "I" is the notebook's key that fetches remote pictures.
    if (!state) return note(`I fetches the picture ${name}`, room.cols)
    if (state.kind === 'loading') return note(`Loading ${name}…`, room.cols)
    if (state.kind === 'failed') return note(`Cannot show ${name}: ${state.reason}`, room.cols)
    try {
      const placement = this.place(state, room)
      placement.onDecodingFailed = (reason) => {
        // The file may have been read again while its old picture was being decoded.
        if (this.states.get(location) !== state) return
        this.setState(location, { kind: 'failed', reason })
        this.onChange()
      }
      return rowsOfTiles(placement)
    } catch (error) {
      return note(`Cannot show ${name}: ${causeOf(error)}`, room.cols)
    }
  }

  /** Fetches the page's remote pictures, one at a time. Those that failed before are tried again. */
  async fetchRemote({ items }: Page): Promise<void> {
    const locations = new Set(items.flatMap(({ picture }) => (picture && this.locate(picture)) || []))
    const isWanted = (location: string): boolean => (this.states.get(location)?.kind ?? 'failed') === 'failed'
    const wanted = [...locations].filter(isRemote).filter(isWanted)
    if (wanted.length === 0) throw new Failure('there are no remote pictures to fetch')
    for (const location of wanted) this.setState(location, { kind: 'loading' })
    this.onChange()
    for (const location of wanted) {
      if (!this.isDisposed) await this.load(location, this.download(location))
    }
  }

  dispose(): void {
    this.isDisposed = true
    // Replacing a picture's state frees its placements.
    for (const location of this.states.keys()) this.setState(location, { kind: 'loading' })
    for (const stopWatching of this.watchStoppers.values()) stopWatching()
  }

  /**
   * Turns a picture's address, as the notebook gives it, into a full path or web address. A remote notebook gets only
   * web addresses, so that it cannot show the user's own files.
   */
  private locate(address: string): string | undefined {
    if (isRemote(this.notebookName)) {
      const url = URL.canParse(address, this.notebookName) ? new URL(address, this.notebookName).href : ''
      return isRemote(url) ? url : undefined
    }
    if (isRemote(address)) return address.startsWith('//') ? `https:${address}` : address
    return resolve(dirname(this.notebookName), decodePath(address.replace(QUERY_OR_FRAGMENT, '')))
  }

  private async readLocal(path: string): Promise<void> {
    if (!this.states.has(path)) this.setState(path, { kind: 'loading' })
    await this.load(path, readPictureFile(path))
    if (this.isDisposed || this.watchStoppers.has(path)) return
    // A runbook's own commands may draw the picture, or draw it again.
    this.watchStoppers.set(
      path,
      watchPaths({ files: [path] }, () => {
        void this.readLocal(path)
      }),
    )
  }

  private async download(address: string): Promise<Picture> {
    const { download } = await import('../download/download.ts')
    const ignore = (): void => {}
    const options = { env: this.env, maxMegabytes: MAX_PICTURE_MB, onProgress: ignore, checkKind: ignore }
    return pictureFromFile(sharedBytes([(await download(address, options)).body]))
  }

  private async load(location: string, loading: Promise<Picture>): Promise<void> {
    let state: PictureState
    try {
      const picture = await loading
      if (this.bytesBesides(location) + picture.bytes.length > MAX_PANE_BYTES) {
        throw new Failure('this notebook has reached its limit for pictures')
      }
      state = { kind: 'loaded', picture, placements: new Map() }
    } catch (error) {
      state = { kind: 'failed', reason: causeOf(error) }
    }
    if (this.isDisposed) return
    this.setState(location, state)
    this.onChange()
  }

  /** The size in bytes of all the loaded pictures but this one. */
  private bytesBesides(location: string): number {
    let bytes = 0
    for (const [other, state] of this.states) {
      if (other !== location && state.kind === 'loaded') bytes += state.picture.bytes.length
    }
    return bytes
  }

  private setState(location: string, state: PictureState): void {
    const old = this.states.get(location)
    if (old?.kind === 'loaded') old.placements.forEach((placement) => removePlacement(placement))
    this.states.set(location, state)
  }

  /** Returns a placement of the picture that fits in `room`. It reuses an earlier one of the same layout. */
  private place({ picture, placements }: Extract<PictureState, { kind: 'loaded' }>, room: Size): Placement {
    const cell = this.host.cellSize()
    const height = Math.max(1, room.rows - SPARE_ROWS) * cell.height
    const layout = layOut(wholeOf(picture), shrinkToFit(picture, { width: room.cols * cell.width, height }), cell)
    // This throws a `Failure` if the picture would cover too many cells.
    checkLayout(layout, cell)
    const key = JSON.stringify(layout)
    const placement = placements.get(key) ?? addPlacement(this, picture, layout)
    // Deleting the key first moves it to the end of the map, among the most recently used.
    placements.delete(key)
    placements.set(key, placement)
    for (const [oldKey, old] of [...placements].slice(0, -MAX_PLACEMENTS_PER_PICTURE)) {
      removePlacement(old)
      placements.delete(oldKey)
    }
    return placement
  }
}

/** Makes blank cells that show the picture. Each names its part of the picture, its tile, in the field for a link. */
function rowsOfTiles({ id, layout: { cols, rows } }: Placement): Line[] {
  return Array.from({ length: rows }, (_, row) =>
    rowOfLinks({ id, col: 0, row }, cols, cols).map((link) => ({ text: ' ', style: { link } })),
  )
}
