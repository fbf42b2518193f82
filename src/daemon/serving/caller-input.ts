/** Gathers a command line's standard input, which its client sends only when it is asked to. */
import { Failure } from '../../base/errors.ts'
import type { LinkToClient } from '../../protocol/messages.ts'

/** A `read` that is under way. */
interface Reading {
  readonly chunks: Buffer[]
  /** How many more bytes may come. Once this is negative, the input is too large, and the rest is dropped. */
  spareBytes: number
  readonly finish: () => void
}

export class CallerInput {
  private reading: Reading | undefined

  constructor(
    private readonly link: LinkToClient,
    private readonly callerGone: AbortSignal,
  ) {}

  /**
   * Asks the client for all its standard input. Resolves to nothing if there is more than `maxBytes`. Throws a
   * `Failure` if the caller goes away first.
   */
  async read(maxBytes: number): Promise<Buffer | undefined> {
    const { callerGone } = this
    const chunks: Buffer[] = []
    if (!callerGone.aborted) {
      await new Promise<void>((finish) => {
        this.reading = { chunks, spareBytes: maxBytes, finish }
        callerGone.addEventListener('abort', () => finish(), { once: true })
        this.link.send({ type: 'readInput', maxBytes })
      })
    }
    this.reading = undefined
    if (callerGone.aborted) throw new Failure('the caller has gone')
    const bytes = Buffer.concat(chunks)
    return bytes.length > maxBytes ? undefined : bytes
  }

  /** Takes a chunk of the input from the client. */
  receive(bytes: Buffer): void {
    const { reading } = this
    if (!reading || reading.spareBytes < 0) return
    reading.chunks.push(Buffer.from(bytes))
    reading.spareBytes -= bytes.length
  }

  /** Notes that the client has sent all of the input. */
  end(): void {
    this.reading?.finish()
  }
}
