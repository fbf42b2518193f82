/**
 * A placement is one showing of a picture, and cells refer to it by its id. Ids are random, so a program cannot guess
 * the id of another pane's picture, and the old ids in a restored pane's text match nothing. That is why a single map
 * can serve the whole process.
 */
import type { Layout, Picture } from './picture.ts'

export interface Placement {
  readonly id: string
  readonly picture: Picture
  /** How many cells the picture covers, and which part of it shows there. */
  readonly layout: Layout
  /**
   * The pane or notebook that shows the picture. While a new picture is being decoded, an older one of the same owner
   * may be drawn in its place.
   */
  readonly owner: object
  /** The owner may set this to hear that the picture could not be decoded. */
  onDecodingFailed?: (reason: string) => void
}

const ID_BYTES = 6

const placementsById = new Map<string, Placement>()

function randomId(): string {
  return Buffer.from(crypto.getRandomValues(new Uint8Array(ID_BYTES))).toString('base64url')
}

/** Adds a placement, so that `findPlacement` finds it. The caller must remove it again with `removePlacement`. */
export function addPlacement(owner: object, picture: Picture, layout: Layout, id = randomId()): Placement {
  const placement = { id, picture, layout, owner }
  placementsById.set(id, placement)
  return placement
}

/** Forgets a placement. Its cells then show only the text that they hold. */
export function removePlacement(placement: Placement): void {
  if (placementsById.get(placement.id) === placement) placementsById.delete(placement.id)
}

export function findPlacement(id: string): Placement | undefined {
  return placementsById.get(id)
}
