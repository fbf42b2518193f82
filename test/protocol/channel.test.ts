import { PassThrough } from 'node:stream'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Channel } from '../../src/protocol/channel.ts'
import { cutAt } from '../support/terminal.ts'

/** What a channel's receiver is given when these chunks arrive: messages, terminal bytes as text, and any fault. */
function receive(chunks) {
  const input = new PassThrough()
  const received = []
  new Channel(input, new PassThrough(), {
    message: (message) => received.push(message),
    bytes: (bytes) => received.push(bytes.toString()),
    closed: (fault) => received.push(fault),
  })
  for (const chunk of chunks) input.emit('data', chunk)
  return received
}

/** The bytes that a channel writes for these items. A string goes as terminal bytes, and an object as a message. */
function encode(items) {
  const output = new PassThrough()
  const channel = new Channel(new PassThrough(), output, {})
  for (const item of items) {
    if (typeof item === 'string') channel.sendBytes(item)
    else channel.send(item)
  }
  return output.read()
}

test('frames survive being cut anywhere', () => {
  const terminalText = fc.string({ unit: 'grapheme' })
  const message = fc.string().map((text) => ({ text }))
  const items = fc.array(fc.oneof(terminalText, message), { minLength: 1 })
  fc.assert(
    fc.property(items, fc.array(fc.nat()), (sent, cuts) => {
      expect(receive(cutAt(encode(sent), cuts))).toEqual(sent)
    }),
  )
})

test('any other bytes close the channel at most once, and throw nothing', () => {
  // Bytes from 0 to 2 often make a valid header, so that the bodies of frames are reached too.
  const byte = fc.oneof(fc.nat(2), fc.nat(255))
  const chunk = fc.array(byte).map((bytes) => Buffer.from(bytes))
  fc.assert(
    fc.property(fc.array(chunk), (chunks) => {
      const allButLast = receive(chunks).slice(0, -1)
      expect(allButLast).not.toContainEqual(expect.any(Error))
    }),
    { numRuns: 2000 },
  )
})
