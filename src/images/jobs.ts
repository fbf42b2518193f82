/** What the daemon asks of the codecs' thread, and what comes back. */
import type { Rect } from '../text/geometry.ts'
import type { Layout, Picture, PixelRect, PixelSize } from './picture.ts'

/** How one host terminal takes pictures. `cell` is the size of its cells in pixels. */
export type Output =
  | { readonly protocol: 'kitty'; readonly cell: PixelSize }
  /** Sixel has no partial transparency, so such pixels are mixed with `background`, which is `0xRRGGBB`. */
  | { readonly protocol: 'sixel'; readonly cell: PixelSize; readonly colorCount: number; readonly background: number }
  | { readonly protocol: 'blocks' }

/**
 * A rectangle of a layout's cells, encoded on its own. Pieces are small, so that the echo of a key never waits long
 * while one is being sent to the host terminal.
 */
export interface Piece extends Rect {
  /** A PNG file in base64 for kitty graphics, or else the body of a sixel sequence. */
  readonly data: string
  /** Whether the piece has no transparent pixel. */
  readonly isOpaque: boolean
}

/** A picture as one host terminal needs it. */
export interface Rendition {
  /** The picture for drawing with half-block characters (`▀`): RGBA pixels, one across and two down for each cell. */
  readonly halfBlocks: Uint8Array
  /** Together the pieces cover every cell once. The list is empty for a host terminal that shows only half blocks. */
  readonly pieces: readonly Piece[]
}

/** The functions that the thread runs for the daemon. */
export interface Jobs {
  /** Decodes a picture, scales it to the cells that `layout` gives it, and encodes it for one host terminal. */
  render(input: { picture: Picture; layout: Layout; output: Output }): Rendition
  /** Cuts a part out of a sixel piece, since sixel has no way to ask the host terminal to show only a part. */
  cropSixel(input: { data: string; part: PixelRect }): string
}

export type JobName = keyof Jobs
export type JobInput<Name extends JobName> = Parameters<Jobs[Name]>[0]
export type JobResult<Name extends JobName> = ReturnType<Jobs[Name]>

export type RunJob = <Name extends JobName>(name: Name, input: JobInput<Name>) => Promise<JobResult<Name>>

export type JobReply = { readonly result: unknown } | { readonly error: string }
