import { InputDecoder } from '../../src/input/decoder.ts'

/** The events that these reads from a terminal give, once no more input follows. */
export function decode(...reads) {
  const decoder = new InputDecoder()
  const events = reads.flatMap((read) => decoder.push(Buffer.from(read)))
  return [...events, ...decoder.expire()]
}
