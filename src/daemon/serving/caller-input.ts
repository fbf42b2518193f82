/** Gathers a command line's standard input, which its client sends only when it is asked to. */
import { Failure } from '../../base/errors.ts'
import type { LinkToClient } from '../../protocol/messages.ts'

interface Reading {
  readonly chunks: Buffer[]
  spareBytes: number
  readonly finish: () => void
}

export class CallerInput {
  private reading: Reading | undefined

  constructor(
    private readonly link: LinkToClient,
    private readonly callerGone: AbortSignal,
  ) {}

  /** Resolves to nothing if there is more than `maxBytes`. Throws a `Failure` if the caller goes away first. */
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

  receive(bytes: Buffer): void {
    const { reading } = this
    if (!reading || reading.spareBytes < 0) return
    reading.chunks.push(Buffer.from(bytes))
    reading.spareBytes -= bytes.length
  }

  end(): void {
    this.reading?.finish()
  }
}
