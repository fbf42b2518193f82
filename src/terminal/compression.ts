/** Compresses byte strings, which have one character for each byte. */
import type * as Zlib from 'node:zlib'

/** zlib's quickest level. The others take several times as long, and save only a tenth more. */
const LEVEL = 1
/** zlib's output gets this much room beyond the text's own size, so that it fits one buffer. */
const SPARE_BYTES = 64

/** Loading zlib slows the daemon's start, so that waits until there is something to compress. */
const zlib = (): typeof Zlib => process.getBuiltinModule('node:zlib')

let closedPort: MessagePort | undefined

/**
 * Frees a buffer now, by transferring it to a closed port. Left to the garbage collector, many would pile up in
 * the C heap, which seldom shrinks again.
 */
function free({ buffer }: Buffer): void {
  // Node cuts small buffers out of one shared pool, which must not be freed.
  const mayBeShared = buffer.byteLength <= Buffer.poolSize
  if (mayBeShared) return
  if (!closedPort) {
    closedPort = new MessageChannel().port1
    closedPort.close()
  }
  closedPort.postMessage(undefined, [buffer as ArrayBuffer])
}

function convert(text: string, convertBytes: (bytes: Buffer) => Buffer): string {
  const input = Buffer.from(text, 'latin1')
  const output = convertBytes(input)
  const result = output.toString('latin1')
  free(input)
  free(output)
  return result
}

export function compress(text: string): string {
  return convert(text, (bytes) => zlib().deflateRawSync(bytes, { level: LEVEL, chunkSize: text.length + SPARE_BYTES }))
}

/** `length` is that of the original text, so that the result fits one buffer. */
export function decompress(compressed: string, length: number): string {
  return convert(compressed, (bytes) => zlib().inflateRawSync(bytes, { chunkSize: length + SPARE_BYTES }))
}
