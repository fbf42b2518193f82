/**
 * A placement is one showing of a picture. Cells name it by its id, which is random: a program cannot guess another
 * pane's, and the ids in a restored pane's text match nothing. So one index can serve the whole process.
 */
import type { Layout, Picture } from './picture.ts'

export interface Placement {
  readonly id: string
  readonly picture: Picture
  readonly layout: Layout
  /** The pane or notebook that shows it. While a newer picture is decoded, its owner's older one may stand in. */
  readonly owner: object
}

const ID_BYTES = 6

const placementsById = new Map<string, Placement>()

function randomId(): string {
  return Buffer.from(crypto.getRandomValues(new Uint8Array(ID_BYTES))).toString('base64url')
}

/** Whoever adds a placement must remove it. */
export function addPlacement(owner: object, picture: Picture, layout: Layout, id = randomId()): Placement {
  const placement = { id, picture, layout, owner }
  placementsById.set(id, placement)
  return placement
}

/** The placement's cells then show whatever text they hold. */
export function removePlacement(placement: Placement): void {
  if (placementsById.get(placement.id) === placement) placementsById.delete(placement.id)
}

export function findPlacement(id: string): Placement | undefined {
  return placementsById.get(id)
}
