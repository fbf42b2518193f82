import type { Readable, Writable } from 'node:stream'

const MESSAGE = 1
const BYTES = 2
const HEADER = 5
const LARGEST_FRAME = 16 * 2 ** 20

export interface Receiver<Incoming> {
  message(message: Incoming): void
  bytes(bytes: Buffer): void
  /** Called once, however the link ends. `fault` is what the other side did wrong, if anything. */
  closed(fault?: unknown): void
}

/** Frames on a stream: a byte for the kind, four for the length, then JSON or terminal bytes. */
export class Channel<Incoming, Outgoing> {
  private parts: Buffer[] = []
  private held = 0
  private needed = HEADER
  private open = true

  constructor(
    private readonly input: Readable,
    private readonly output: Writable,
    public receiver: Receiver<Incoming>,
  ) {
    input.on('data', (chunk: Buffer) => this.take(chunk))
    input.on('error', () => this.close()).on('close', () => this.close())
    output.on('error', () => this.close())
  }

  /** How many bytes the other side has yet to take. */
  get backlog(): number {
    return this.output.writableLength
  }

  send(message: Outgoing): void {
    this.write(MESSAGE, JSON.stringify(message))
  }

  sendBytes(data: string | Buffer): void {
    this.write(BYTES, data)
  }

  /** Closes once what was sent has gone. */
  end(): void {
    this.output.end()
  }

  close(fault?: unknown): void {
    if (!this.open) return
    this.open = false
    this.input.destroy()
    this.output.destroy()
    this.receiver.closed(fault)
  }

  private write(kind: number, data: string | Buffer): void {
    if (!this.output.writable) return
    const length = Buffer.byteLength(data)
    const frame = Buffer.allocUnsafe(HEADER + length)
    frame.writeUInt32BE(length, frame.writeUInt8(kind))
    if (typeof data === 'string') frame.write(data, HEADER)
    else data.copy(frame, HEADER)
    this.output.write(frame)
  }

  private take(chunk: Buffer): void {
    this.parts.push(chunk)
    if ((this.held += chunk.length) < this.needed) return
    let rest = this.parts.length === 1 ? chunk : Buffer.concat(this.parts)
    try {
      for (this.needed = HEADER; this.open && rest.length >= HEADER; this.needed = HEADER) {
        const kind = rest[0]
        this.needed += rest.readUInt32BE(1)
        if ((kind !== MESSAGE && kind !== BYTES) || this.needed > LARGEST_FRAME) throw new Error('malformed frame')
        if (rest.length < this.needed) break
        const body = rest.subarray(HEADER, this.needed)
        rest = rest.subarray(this.needed)
        if (kind === BYTES) this.receiver.bytes(body)
        else this.receiver.message(parseMessage(body) as Incoming)
      }
    } catch (fault) {
      this.close(fault)
    }
    this.parts = rest.length > 0 ? [rest] : []
    this.held = rest.length
  }
}

/** The parser's own error would quote the text, which may be private. */
function parseMessage(body: Buffer): unknown {
  try {
    return JSON.parse(body.toString())
  } catch {
    throw new Error('malformed message')
  }
}
