/**
 * A terminal's pictures: this joins sixel, kitty graphics and iTerm2's images to the emulator, and answers queries.
 * A placement is one showing of a picture, and a tile is its part in one cell. A virtual placement has no position of
 * its own: it shows wherever the program prints kitty's Unicode placeholder characters.
 */
import { Failure } from '../../base/errors.ts'
import type { PixelSize } from '../../images/picture.ts'
import { CSI } from '../../text/control-codes.ts'
import type { Surface } from '../../text/surface.ts'
import type { Screen } from '../screen.ts'
import {
  ERASE_HISTORY,
  ERASE_IN_DISPLAY,
  FULL_RESET,
  HANDLED,
  PASS_ON,
  RESET_PRIVATE_MODES,
  SET_PRIVATE_MODES,
} from '../sequences.ts'
import type { StringHandler } from '../xterm-internals.ts'
import { Canvas } from './canvas.ts'
import { describePictures, restorePictures, type GraphicsState } from './graphics-state.ts'
import { ItermReader, OSC_ITERM } from './iterm.ts'
import { KittyReader } from './kitty.ts'
import { KittyImages } from './kitty-images.ts'
import { resolvePlaceholders } from './placeholders.ts'
import { SixelReader } from './sixel.ts'

const SIXEL_FINAL = 'q'
const SIXEL_MODE = { drawsAtCorner: 80, leavesCursorAfter: 8452 }

/** XTSMGRAPHICS, `CSI ? item ; action ; value S`. */
const QUERY_GRAPHICS = { prefix: '?', final: 'S' }
const GRAPHICS_ITEM = { colorCount: 1, sixelArea: 2 }
const GRAPHICS_STATUS = { success: 0, unknownItem: 1 }
const SIXEL_COLOR_COUNT = 256

/** XTWINOPS, `CSI n t`. The reply to each of these queries starts with its number less ten. */
const WINDOW_OPERATION = { final: 't' }
const SIZE_QUERY = { window: 14, screen: 15, cell: 16 }
const QUERY_TO_REPLY = 10

/** One protocol. `start` forgets the last sequence, and `finish` acts on a whole one. */
interface ProtocolReader extends Omit<StringHandler, 'end'> {
  finish(): Promise<void> | void
}

export interface GraphicsListener {
  /** Sends the answer to a query back to the pane's program. */
  reply(text: string): void
  /** A picture was refused, or something went wrong. The terminal carries on. */
  failed(error: unknown): void
  /** Output has started or stopped waiting for a picture's file to be read. */
  waiting(isWaiting: boolean): void
}

export class Graphics {
  private readonly canvas: Canvas
  private readonly kittyImages: KittyImages
  private readonly kitty: KittyReader
  private readonly sixel: SixelReader
  private isDisposed = false

  constructor(
    private readonly screen: Screen,
    private readonly listener: GraphicsListener,
  ) {
    this.canvas = new Canvas(screen)
    this.kittyImages = new KittyImages(this.canvas)
    this.kitty = new KittyReader(this.kittyImages, { reply: listener.reply, refused: this.reportFailure })
    this.sixel = new SixelReader(this.canvas)

    const { emulator } = screen
    emulator.graphics.onWaiting = listener.waiting
    emulator.graphics.onApc(this.handlerFor(this.kitty))
    emulator.graphics.onDcs(SIXEL_FINAL, this.handlerFor(this.sixel))
    const iterm = this.handlerFor(new ItermReader(this.canvas, listener.reply))
    emulator.registerStreamingOscHandler(OSC_ITERM, {
      ...iterm,
      end(completed) {
        void iterm.end(completed)
        return HANDLED
      },
    })
    this.answerQueries()
    this.watchModes()
    this.watchErasing()
  }

  /** The size of a cell in pixels, as programs are told it. When it changes, pictures are rescaled with the cells. */
  get cellSize(): PixelSize {
    return this.canvas.cellSize
  }

  set cellSize(size: PixelSize) {
    this.canvas.cellSize = size
  }

  /** Turns kitty's Unicode placeholders into tiles. Call this when the screen has been drawn on the surface. */
  drawPlaceholders(surface: Surface): void {
    const { placements } = this.kittyImages
    if (placements.length === 0) return
    const virtualPlacements = placements.filter(({ isVirtual }) => isVirtual)
    if (virtualPlacements.length > 0) resolvePlaceholders(surface, virtualPlacements)
  }

  /** Returns the pictures as plain data, which `restore` takes in the daemon that takes over. */
  describe(): GraphicsState {
    return { cellSize: this.cellSize, pictures: describePictures(this.canvas, this.kittyImages) }
  }

  restore({ cellSize, pictures }: GraphicsState): void {
    this.cellSize = cellSize
    try {
      restorePictures(this.canvas, this.kittyImages, pictures)
    } catch (error) {
      this.reportFailure(error)
    }
  }

  dispose(): void {
    this.isDisposed = true
    this.reset()
  }

  private reset(): void {
    this.canvas.clear()
    this.kittyImages.clear()
    this.kitty.cancelTransfer()
    this.sixel.drawsAtCorner = false
    this.sixel.leavesCursorAfter = false
  }

  private readonly reportFailure = (error: unknown): void => {
    this.listener.failed(error instanceof Failure ? new Failure(`a picture was not shown: ${error.message}`) : error)
  }

  /** Adapts a protocol's reader to the emulator's parser. A sequence that was cut short is ignored. */
  private handlerFor(reader: ProtocolReader): StringHandler {
    return {
      start: () => reader.start(),
      put: (codePoints, start, end) => reader.put(codePoints, start, end),
      end: (completed) => {
        try {
          if (!completed || this.isDisposed) return undefined
          // The pane may close while a file is being read.
          const dropIfDisposed = (): void => (this.isDisposed ? this.reset() : undefined)
          return reader.finish()?.catch(this.reportFailure).then(dropIfDisposed)
        } catch (error) {
          return this.reportFailure(error)
        } finally {
          // Starting the reader afresh frees the memory that held the sequence.
          reader.start()
        }
      },
    }
  }

  private answerQueries(): void {
    const { canvas, listener } = this
    const { parser } = this.screen.xterm
    parser.registerCsiHandler(QUERY_GRAPHICS, ([item]) => {
      const { width, height } = canvas.pixelSize
      let answer = `${GRAPHICS_STATUS.unknownItem};0`
      if (item === GRAPHICS_ITEM.colorCount) answer = `${GRAPHICS_STATUS.success};${SIXEL_COLOR_COUNT}`
      if (item === GRAPHICS_ITEM.sixelArea) answer = `${GRAPHICS_STATUS.success};${width};${height}`
      listener.reply(`${CSI}?${Number(item)};${answer}S`)
      return HANDLED
    })
    this.screen.emulator.graphics.onCsi(WINDOW_OPERATION.final, (query) => {
      if (!Object.values(SIZE_QUERY).includes(query)) return PASS_ON
      const { width, height } = query === SIZE_QUERY.cell ? canvas.cellSize : canvas.pixelSize
      listener.reply(`${CSI}${query - QUERY_TO_REPLY};${height};${width}t`)
      return HANDLED
    })
  }

  /** Follows the two sixel modes. The handlers return `PASS_ON`, so that the emulator sees the sequences too. */
  private watchModes(): void {
    const { parser } = this.screen.xterm
    const setModes = (modes: readonly unknown[], isSet: boolean): boolean => {
      if (modes.includes(SIXEL_MODE.drawsAtCorner)) this.sixel.drawsAtCorner = isSet
      if (modes.includes(SIXEL_MODE.leavesCursorAfter)) this.sixel.leavesCursorAfter = isSet
      return PASS_ON
    }
    parser.registerCsiHandler(SET_PRIVATE_MODES, (modes) => setModes(modes, true))
    parser.registerCsiHandler(RESET_PRIVATE_MODES, (modes) => setModes(modes, false))
  }

  /**
   * Frees the pictures that can no longer be seen after a full reset, or after history has been erased. Other erasing
   * needs no handler, since a cell that is erased loses its part of a picture.
   */
  private watchErasing(): void {
    const { canvas, kittyImages, screen } = this
    screen.xterm.parser.registerEscHandler(FULL_RESET, () => {
      this.reset()
      return PASS_ON
    })
    screen.xterm.parser.registerCsiHandler(ERASE_IN_DISPLAY, ([extent]) => {
      if (extent !== ERASE_HISTORY || screen.isAlternate) return PASS_ON
      const stillShown = canvas.placementsIn()
      for (const { placement, isVirtual } of kittyImages.placements) {
        if (isVirtual) stillShown.add(placement)
      }
      for (const placement of canvas.placements) {
        if (!stillShown.has(placement)) canvas.remove(placement)
      }
      kittyImages.forgetRemovedPlacements()
      return PASS_ON
    })
  }
}
