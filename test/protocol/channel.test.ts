import { PassThrough } from 'node:stream'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Channel } from '../../src/protocol/channel.ts'
import { cutAt } from '../support/terminal.ts'

function receive(pieces) {
  const [input, got] = [new PassThrough(), []]
  new Channel(input, new PassThrough(), {
    message: (message) => got.push(message),
    bytes: (bytes) => got.push(bytes.toString()),
    closed: (fault) => got.push(fault),
  })
  for (const piece of pieces) input.emit('data', piece)
  return got
}

test('frames survive being cut anywhere', () => {
  fc.assert(
    fc.property(
      fc.array(
        fc.oneof(
          fc.string({ unit: 'grapheme' }),
          fc.string().map((text) => ({ text })),
        ),
        { minLength: 1 },
      ),
      fc.array(fc.nat()),
      (sent, cuts) => {
        const wire = new PassThrough()
        const channel = new Channel(new PassThrough(), wire, {})
        for (const each of sent) channel[typeof each === 'string' ? 'sendBytes' : 'send'](each)
        expect(receive(cutAt(wire.read(), cuts))).toEqual(sent)
      },
    ),
  )
})

test('any other bytes close the channel at most once, and throw nothing', () => {
  fc.assert(
    fc.property(fc.array(fc.array(fc.oneof(fc.nat(2), fc.nat(255))).map((bytes) => Buffer.from(bytes))), (pieces) => {
      const got = receive(pieces)
      expect([-1, got.length - 1]).toContain(got.findIndex((each) => each instanceof Error))
    }),
    { numRuns: 2000 },
  )
})
