/** Gathers the ASCII payload of a long escape sequence. Past a limit it adds no more, and sets `isOverLimit`. */

const FIRST_CAPACITY = 8192

export class ByteCollector {
  isOverLimit = false
  private buffer = Buffer.alloc(0)
  private length = 0

  constructor(private readonly limit: number) {}

  get bytes(): Buffer {
    return this.buffer.subarray(0, this.length)
  }

  add(codePoints: Uint32Array, start: number, end: number): void {
    const newLength = this.length + end - start
    this.isOverLimit ||= newLength > this.limit
    if (this.isOverLimit) return
    if (newLength > this.buffer.length) {
      const larger = Buffer.allocUnsafe(Math.min(this.limit, Math.max(FIRST_CAPACITY, 2 * newLength)))
      this.bytes.copy(larger)
      this.buffer = larger
    }
    this.buffer.set(codePoints.subarray(start, end), this.length)
    this.length = newLength
  }

  clear(): void {
    this.buffer = Buffer.alloc(0)
    this.length = 0
    this.isOverLimit = false
  }
}

/** How many characters it takes to send this many bytes in base64, with room for the parameters before them. */
export function base64SequenceLength(byteCount: number): number {
  const maxParametersLength = 4096
  return Math.ceil(byteCount / 3) * 4 + maxParametersLength
}
