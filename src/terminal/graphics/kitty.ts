/** Takes in the kitty graphics protocol, `APC G keys ; base64 ST`, and answers it. */
import { setTimeout as delay } from 'node:timers/promises'
import { Failure } from '../../base/errors.ts'
import { MAX_PICTURE_BYTES, tooMuchData } from '../../images/limits.ts'
import type { Picture } from '../../images/picture.ts'
import { ST } from '../../text/control-codes.ts'
import { base64SequenceLength, ByteCollector } from './byte-collector.ts'
import { KittyError, parseKittyCommand, type KittyCommand } from './kitty-command.ts'
import type { KittyImages } from './kitty-images.ts'
import { pictureFromData, pictureFromNamedFile } from './kitty-transfer.ts'

const ACTION = { transmit: 't', transmitAndPlace: 'T', query: 'q', place: 'p', delete: 'd' }
/** With this value of the `t=` key, the picture's data is in the command itself, and not in a file. */
const DIRECT_MEDIUM = 'd'
/** The values of a command's `q=` key: 1 leaves out the replies that say OK, and 2 leaves out all replies. */
const QUIETNESS = { errorsOnly: 1, silent: 2 }
/** A chunk is counted as at least this long, so that endless tiny ones reach the limit too. */
const MIN_CHUNK_BYTES = 64
/**
 * The reply to a query waits this long. kitty's `icat` sends its query and only then discards its unread input, so it
 * would lose a reply that came at once.
 */
const QUERY_DELAY_MS = 15

/** A picture whose chunks are arriving. Only the first chunk's keys count. */
interface Transfer {
  readonly command: KittyCommand
  chunks: Buffer[]
  byteCount: number
}

export interface KittyListener {
  reply(text: string): void
  /** A picture was refused, and its program will not hear of that. */
  refused(failure: Failure): void
}

export class KittyReader {
  private readonly sequence = new ByteCollector(base64SequenceLength(MAX_PICTURE_BYTES))
  private transfer: Transfer | undefined

  constructor(
    private readonly images: KittyImages,
    private readonly listener: KittyListener,
  ) {}

  /** The parser calls `start` as a sequence begins, `put` with each piece of it, and `finish` at its end. */
  start(): void {
    this.sequence.clear()
  }

  put(codePoints: Uint32Array, start: number, end: number): void {
    this.sequence.add(codePoints, start, end)
  }

  /** Drops a picture that has come only in part, as when its program has ended. */
  cancelTransfer(): void {
    this.transfer = undefined
  }

  /** Carries out the sequence that has just ended. Returns a promise if that takes time, as reading a file does. */
  finish(): Promise<void> | undefined {
    const parsed = parseKittyCommand(this.sequence.bytes)
    if (!parsed) return undefined
    const { command, payload } = parsed
    // Only a picture's first chunk has a format or a width, and no chunk deletes or places. A command that does any of
    // that is therefore a new one, and shows that the program has given up the unfinished picture.
    const startsAfresh =
      command.format || command.width || command.action === ACTION.delete || command.action === ACTION.place
    if (startsAfresh) this.cancelTransfer()

    const transfer = this.transfer ?? { command, chunks: [], byteCount: 0 }
    transfer.byteCount += this.sequence.isOverLimit ? Infinity : Math.max(MIN_CHUNK_BYTES, payload.length)
    if (transfer.byteCount > MAX_PICTURE_BYTES) transfer.chunks = []
    else transfer.chunks.push(payload)
    const awaitsMore = command.hasMoreChunks === 1 && transfer.command.medium === DIRECT_MEDIUM
    this.transfer = awaitsMore ? transfer : undefined
    if (awaitsMore) return undefined

    // The first chunk's keys stand for the whole picture, except that the last chunk may set `q=`.
    const whole = { ...transfer.command, quietness: command.quietness || transfer.command.quietness }
    const refuse = (error: unknown): void => this.refuse(whole, error)
    try {
      if (transfer.byteCount > MAX_PICTURE_BYTES) throw tooMuchData()
      const run = (): Promise<void> | undefined => this.run(whole, transfer.chunks)
      const pending = whole.action === ACTION.query ? delay(QUERY_DELAY_MS).then(run) : run()
      return pending?.catch(refuse)
    } catch (error) {
      refuse(error)
      return undefined
    }
  }

  private run(command: KittyCommand, chunks: Buffer[]): Promise<void> | undefined {
    // A program names an image by an id of its own choice, or by a number, for which the terminal picks the id.
    if (command.imageId && command.imageNumber) throw new KittyError('EINVAL', 'it has both an id and a number')
    switch (command.action) {
      case ACTION.delete:
        this.images.delete(command)
        return undefined
      case ACTION.place:
        this.placeKnownImage(command)
        return undefined
      case ACTION.transmit:
      case ACTION.transmitAndPlace:
      case ACTION.query:
        if (command.medium !== DIRECT_MEDIUM) {
          const path = Buffer.concat(chunks).toString()
          return pictureFromNamedFile(command, path).then((picture) => this.receive(command, picture))
        }
        this.receive(command, pictureFromData(command, chunks))
        return undefined
      default:
        throw new KittyError('ENOTSUP', 'animation is not supported')
    }
  }

  private placeKnownImage(command: KittyCommand): void {
    const image = this.images.find(command)
    if (!image) throw new KittyError('ENOENT', 'there is no such image')
    this.images.place(command, image)
    this.confirm({ ...command, imageId: image.id })
  }

  private receive(command: KittyCommand, picture: Picture): void {
    if (command.action === ACTION.query) return this.confirm(command)
    const image = this.images.add(command, picture)
    if (command.action === ACTION.transmitAndPlace) this.images.place(command, image)
    this.confirm({ ...command, imageId: image.id })
  }

  private confirm(command: KittyCommand): void {
    if (command.quietness < QUIETNESS.errorsOnly) this.answer(command, 'OK')
  }

  private refuse(command: KittyCommand, error: unknown): void {
    if (!(error instanceof Failure)) throw error
    const code = error instanceof KittyError ? error.replyCode : 'EINVAL'
    const wasAnswered = command.quietness < QUIETNESS.silent && this.answer(command, `${code}:${error.message}`)
    const bringsPicture = command.action === ACTION.transmit || command.action === ACTION.transmitAndPlace
    if (!wasAnswered && bringsPicture) this.listener.refused(error)
  }

  /** Only a command that names its image is answered. Returns whether this one was. */
  private answer({ imageId, imageNumber, placementId }: KittyCommand, message: string): boolean {
    if (!imageId && !imageNumber) return false
    const keys = [imageId && `i=${imageId}`, imageNumber && `I=${imageNumber}`, placementId && `p=${placementId}`]
    this.listener.reply(`\x1b_G${keys.filter(Boolean).join(',')};${message}${ST}`)
    return true
  }
}
