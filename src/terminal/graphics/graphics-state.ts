/**
 * A pane's pictures as one daemon hands them to the next. The cells that show them are handed over with the pane's
 * text, and refer to the placements here by id. A placement is one showing of a picture.
 */
import { sharedBytes, type Layout, type Picture, type PixelSize } from '../../images/picture.ts'
import type { Canvas } from './canvas.ts'
import type { KittyImages, KittyPlacement } from './kitty-images.ts'

/** Only the newest pictures are handed on, up to this size, so that a restart stays quick. */
const MAX_HANDED_ON_BYTES = 16 * 2 ** 20

interface PlacementState {
  readonly id: string
  readonly layout: Layout
  /** This is present for a placement that was made by the kitty graphics protocol. */
  readonly kitty?: Omit<KittyPlacement, 'placement'>
}

interface PictureState extends Omit<Picture, 'bytes'> {
  readonly base64: string
  readonly placements: readonly PlacementState[]
  /** The two numbers by which a program that uses kitty graphics refers to the picture. */
  readonly kitty?: { readonly imageId: number; readonly imageNumber: number }
}

/** Another version may read this, so its keys may not be renamed. */
export interface GraphicsState {
  readonly cellSize: PixelSize
  readonly pictures: readonly PictureState[]
}

export function describePictures(canvas: Canvas, kitty: KittyImages): PictureState[] {
  const imagesByPicture = new Map([...kitty.images.values()].map((image) => [image.picture, image]))
  const kittyPlacements = new Map(kitty.placements.map(({ placement, ...rest }) => [placement, rest]))
  const states: PictureState[] = []
  let bytesLeft = MAX_HANDED_ON_BYTES
  // The newest pictures get the room first. The result is turned back to oldest first.
  for (const [picture, placements] of [...canvas.pictures].reverse()) {
    const { bytes, ...facts } = picture
    if (bytes.length > bytesLeft) continue
    bytesLeft -= bytes.length
    const image = imagesByPicture.get(picture)
    states.push({
      ...facts,
      base64: Buffer.from(bytes).toString('base64'),
      placements: Array.from(placements, (each) => ({
        id: each.id,
        layout: each.layout,
        kitty: kittyPlacements.get(each),
      })),
      kitty: image && { imageId: image.id, imageNumber: image.number },
    })
  }
  return states.reverse()
}

export function restorePictures(canvas: Canvas, kitty: KittyImages, states: readonly PictureState[]): void {
  for (const { base64, placements, kitty: imageIds, ...facts } of states) {
    const picture = { ...facts, bytes: sharedBytes([Buffer.from(base64, 'base64')]) }
    if (imageIds) kitty.add(imageIds, picture)
    for (const state of placements) {
      const placement = canvas.add(picture, state.layout, state.id)
      if (state.kitty) kitty.placements.push({ ...state.kitty, placement })
    }
  }
}
