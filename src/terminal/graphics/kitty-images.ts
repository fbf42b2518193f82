/**
 * The images that a program has sent by the kitty graphics protocol, and their placements. An image is a picture with
 * the id that the program knows it by, and a placement is one showing of it. A command is one request of the protocol.
 */
import { fitInside, layOut, type Layout, type Picture, type PixelRect, type PixelSize } from '../../images/picture.ts'
import type { Placement } from '../../images/placements.ts'
import type { Rect } from '../../text/geometry.ts'
import type { Canvas } from './canvas.ts'
import { KittyError, type KittyCommand } from './kitty-command.ts'

/** The ids that wtx chooses start here, far from the small ones that programs usually choose. */
const FIRST_CHOSEN_ID = 2 ** 31

export interface KittyImage {
  /** An image with id 0 cannot be placed again. */
  readonly id: number
  /** The program's own number for the image (`I=`), or 0. Unlike an id, several images may share it. */
  readonly number: number
  readonly picture: Picture
}

export interface KittyPlacement {
  readonly placement: Placement
  readonly imageId: number
  readonly placementId: number
  readonly zIndex: number
  /** A virtual placement shows wherever the program prints Unicode placeholders. */
  readonly isVirtual: boolean
}

/** Returns the part of the picture to show. A width or height of 0 means as far as the picture's edge. */
function cropOf({ x, y, cropWidth, cropHeight }: KittyCommand, picture: Picture): PixelRect {
  const width = Math.min(cropWidth || Infinity, picture.width - x)
  const height = Math.min(cropHeight || Infinity, picture.height - y)
  if (width <= 0 || height <= 0) throw new KittyError('EINVAL', 'the part to show lies outside it')
  return { x, y, width, height }
}

/** Fits the picture to the columns and rows that the command asks for. Either is 0 if the command leaves it open. */
function layoutOf(command: KittyCommand, picture: Picture, cell: PixelSize): Layout {
  const { cols, rows, isVirtual } = command
  const crop = cropOf(command, picture)
  const x = Math.min(command.offsetX, cell.width - 1)
  const y = Math.min(command.offsetY, cell.height - 1)
  if (!cols && !rows) return layOut(crop, { ...crop, x, y }, cell)

  const room = { width: cols ? cols * cell.width - x : Infinity, height: rows ? rows * cell.height - y : Infinity }
  if (!cols || !rows) return layOut(crop, { ...fitInside(crop, room), x, y }, cell)
  if (!isVirtual) return layOut(crop, { ...room, x, y }, cell)
  // A virtual placement keeps the picture's proportions, in the middle of its cells.
  const size = fitInside(crop, room)
  const centred = { ...size, x: (room.width - size.width) / 2, y: (room.height - size.height) / 2 }
  return { ...layOut(crop, centred, cell), cols, rows }
}

export class KittyImages {
  /** The images by id, oldest first. */
  readonly images = new Map<number, KittyImage>()
  placements: KittyPlacement[] = []
  private nextChosenId = FIRST_CHOSEN_ID

  constructor(private readonly canvas: Canvas) {
    // The canvas stores the pane's pictures, and evicts the oldest when there are too many or they are too large.
    canvas.onEvict = (picture) => {
      for (const image of this.images.values()) {
        if (image.picture === picture) this.images.delete(image.id)
      }
      this.forgetRemovedPlacements()
    }
  }

  /** Stores a picture under the command's id or number, if it gives one, in place of any that had that id. */
  add({ imageId, imageNumber }: Pick<KittyCommand, 'imageId' | 'imageNumber'>, picture: Picture): KittyImage {
    if (!imageId && !imageNumber) return { id: 0, number: 0, picture }
    while (this.images.has(this.nextChosenId)) this.nextChosenId++
    const image = { id: imageId || this.nextChosenId++, number: imageNumber, picture }
    this.free(image.id)
    this.images.set(image.id, image)
    // The canvas keeps a held picture even while nothing shows it, so that the program can place it again.
    this.canvas.hold(picture)
    return image
  }

  /** Finds an image by the command's id (`i=`) or number (`I=`). Of several with one number, it finds the newest. */
  find({ imageId, imageNumber }: KittyCommand): KittyImage | undefined {
    if (imageId || !imageNumber) return this.images.get(imageId)
    return [...this.images.values()].findLast(({ number }) => number === imageNumber)
  }

  place(command: KittyCommand, { id: imageId, picture }: KittyImage): void {
    const { canvas } = this
    const { placementId, zIndex } = command
    if (command.parentId) throw new KittyError('ENOTSUP', 'a placement cannot be relative to another')
    const isVirtual = command.isVirtual === 1
    const layout = layoutOf(command, picture, canvas.cellSize)
    const cursor = command.keepsCursor ? 'unmoved' : 'after'
    // With a negative z-index, the cells' text stays in front of the picture. Otherwise the picture hides it.
    const text = zIndex < 0 ? 'inFront' : 'hidden'
    const placement = isVirtual ? canvas.add(picture, layout) : canvas.draw(picture, layout, { cursor, text })

    // A placement replaces the image's earlier one with the same id. With no id, only a virtual placement does so.
    const isReplaceable = imageId !== 0 && (placementId !== 0 || isVirtual)
    for (const old of isReplaceable ? this.placements : []) {
      const isSame = old.imageId === imageId && old.placementId === placementId && old.isVirtual === isVirtual
      if (isSame) canvas.remove(old.placement)
    }
    this.placements.push({ placement, imageId, placementId, zIndex, isVirtual })
    this.forgetRemovedPlacements()
  }

  /** Removes the placements that the command's letter (`d=`) selects. A capital also frees images left with none. */
  delete(command: KittyCommand): void {
    const kind = command.deletion.toLowerCase()
    const namedIds = this.imagesNamedBy(command, kind)
    const chosen = namedIds ? this.placementsOfImages(namedIds, command) : this.placementsOnScreen(command, kind)
    for (const { placement } of chosen) this.canvas.remove(placement)
    this.forgetRemovedPlacements()

    const freesImages = kind !== command.deletion
    if (!freesImages) return
    const stillPlaced = new Set(this.placements.map(({ imageId }) => imageId))
    for (const id of namedIds ?? chosen.map(({ imageId }) => imageId)) {
      if (!stillPlaced.has(id)) this.free(id)
    }
  }

  clear(): void {
    this.images.clear()
    this.placements = []
  }

  /** Drops the entries of placements that the canvas has removed, so that their pictures' memory can be freed. */
  forgetRemovedPlacements(): void {
    this.placements = this.placements.filter(({ placement }) => this.canvas.has(placement))
  }

  private free(id: number): void {
    const image = this.images.get(id)
    if (!image) return
    this.images.delete(id)
    this.canvas.forget(image.picture)
    this.forgetRemovedPlacements()
  }

  /** Returns the ids that a deletion by id (`i`), number (`n`) or range (`r`) names, and nothing for any other. */
  private imagesNamedBy(command: KittyCommand, kind: string): Set<number> | undefined {
    if (kind === 'r') return new Set([...this.images.keys()].filter((id) => id >= command.x && id <= command.y))
    if (kind !== 'i' && kind !== 'n') return undefined
    const image = this.find(command)
    return new Set(image ? [image.id] : [])
  }

  private placementsOfImages(ids: ReadonlySet<number>, { placementId }: KittyCommand): KittyPlacement[] {
    return this.placements.filter((each) => ids.has(each.imageId) && (!placementId || each.placementId === placementId))
  }

  private placementsOnScreen({ x, y, zIndex }: KittyCommand, kind: string): KittyPlacement[] {
    const column = { x: x - 1, cols: 1 }
    const row = { y: y - 1, rows: 1 }
    // The protocol's letters are: a for all, z by z-index, c at the cursor, p at a cell, q at a cell and by z-index,
    // x in a column, and y in a row. An empty rectangle stands for the whole screen.
    const areas: Record<string, Partial<Rect> | undefined> = {
      a: {},
      z: {},
      c: { ...this.canvas.screen.cursor, cols: 1, rows: 1 },
      p: { ...column, ...row },
      q: { ...column, ...row },
      x: column,
      y: row,
    }
    const area = areas[kind]
    if (!area || this.placements.length === 0) return []
    const inArea = this.canvas.placementsIn(area)
    const matchesAnyZ = kind !== 'z' && kind !== 'q'
    return this.placements.filter((each) => inArea.has(each.placement) && (matchesAnyZ || each.zIndex === zIndex))
  }
}
