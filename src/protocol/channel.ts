/**
 * Carries messages and terminal bytes over a pair of streams. Each travels in a frame:
 * one byte for its kind, four for the length of its body (big-endian), and then the body.
 * A frame here is this envelope, and not a picture of a client's screen.
 */
import type { Readable, Writable } from 'node:stream'

/** The body of this kind of frame is a message in JSON. */
const MESSAGE_FRAME = 1
/** The body of this kind of frame is a terminal's input or output. */
const BYTES_FRAME = 2

const KIND_OFFSET = 0
const LENGTH_OFFSET = 1
const HEADER_BYTES = 5
const MAX_FRAME_BYTES = 16 * 2 ** 20

/** What a channel calls as frames arrive. If `message` or `bytes` throws, the channel closes with that fault. */
export interface Receiver<Incoming> {
  message(message: Incoming): void
  bytes(bytes: Buffer): void
  /** This is called once, however the channel ends. `fault` is what the other side did wrong, if anything. */
  closed(fault?: unknown): void
}

export class Channel<Incoming, Outgoing> {
  /** What has arrived of a frame that is not yet whole. */
  private pendingChunks: Buffer[] = []
  private pendingBytes = 0
  /** How many bytes must be pending before it is worth joining the chunks: a header, or the frame that it announces. */
  private neededBytes = HEADER_BYTES
  private isOpen = true

  constructor(
    private readonly input: Readable,
    private readonly output: Writable,
    public receiver: Receiver<Incoming>,
  ) {
    input.on('data', (chunk: Buffer) => this.receiveChunk(chunk))
    input.on('error', () => this.close())
    input.on('close', () => this.close())
    output.on('error', () => this.close())
  }

  /** How many bytes have been sent that the other side has yet to take. */
  get backlog(): number {
    return this.output.writableLength
  }

  /** This is false once a write has failed. A write to a Unix socket whose other end has closed fails at once. */
  get isWritable(): boolean {
    return this.output.writable
  }

  /** What has arrived of a frame that is not yet whole. Whoever takes over the streams passes it to `receiveChunk`. */
  get partialFrame(): Buffer {
    return Buffer.concat(this.pendingChunks)
  }

  send(message: Outgoing): void {
    this.writeFrame(MESSAGE_FRAME, JSON.stringify(message))
  }

  sendBytes(data: string | Buffer): void {
    this.writeFrame(BYTES_FRAME, data)
  }

  /** Closes the channel once everything that was sent has gone out. */
  end(): void {
    this.output.end()
  }

  /** Closes the channel at once. */
  close(fault?: unknown): void {
    if (!this.isOpen) return
    this.isOpen = false
    this.input.destroy()
    this.output.destroy()
    this.receiver.closed(fault)
  }

  private writeFrame(kind: number, body: string | Buffer): void {
    if (!this.output.writable) return
    const bodyBytes = Buffer.byteLength(body)
    const frame = Buffer.allocUnsafe(HEADER_BYTES + bodyBytes)
    frame.writeUInt8(kind, KIND_OFFSET)
    frame.writeUInt32BE(bodyBytes, LENGTH_OFFSET)
    if (typeof body === 'string') frame.write(body, HEADER_BYTES)
    else body.copy(frame, HEADER_BYTES)
    this.output.write(frame)
  }

  /** Takes bytes that have arrived, and hands the receiver each frame that they complete. */
  receiveChunk(chunk: Buffer): void {
    this.pendingChunks.push(chunk)
    this.pendingBytes += chunk.length
    if (this.pendingBytes < this.neededBytes) return

    const data = this.pendingChunks.length === 1 ? chunk : Buffer.concat(this.pendingChunks)
    try {
      const rest = this.deliverFrames(data)
      this.pendingChunks = rest.length > 0 ? [rest] : []
      this.pendingBytes = rest.length
    } catch (fault) {
      this.close(fault)
    }
  }

  /** Hands each whole frame to the receiver, and returns the bytes that are left over. */
  private deliverFrames(data: Buffer): Buffer {
    let rest = data
    this.neededBytes = HEADER_BYTES
    while (this.isOpen && rest.length >= HEADER_BYTES) {
      const kind = rest[KIND_OFFSET]
      const frameBytes = HEADER_BYTES + rest.readUInt32BE(LENGTH_OFFSET)
      const isKnownKind = kind === MESSAGE_FRAME || kind === BYTES_FRAME
      if (!isKnownKind || frameBytes > MAX_FRAME_BYTES) throw new Error('malformed frame')
      if (rest.length < frameBytes) {
        this.neededBytes = frameBytes
        break
      }
      const body = rest.subarray(HEADER_BYTES, frameBytes)
      rest = rest.subarray(frameBytes)
      if (kind === BYTES_FRAME) this.receiver.bytes(body)
      else this.receiver.message(parseMessage(body) as Incoming)
    }
    return rest
  }
}

function parseMessage(body: Buffer): unknown {
  try {
    return JSON.parse(body.toString())
  } catch {
    // The error from `JSON.parse` would quote the text, which may be private.
    throw new Error('malformed message')
  }
}
