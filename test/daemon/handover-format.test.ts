/** Reading the state that one daemon hands to the next, and pacing daemons that keep crashing. */
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { encodeEntries, HANDOVER_VERSION, parseHandover } from '../../src/daemon/handover/format.ts'
import { countQuickCrashes, crashDelayMs } from '../../src/daemon/handover/take-over.ts'

const WHOLE = { daemon: { version: HANDOVER_VERSION }, workspace: { sessions: [] }, saves: {} }

test('wherever the writer dies, each change counts wholly or not at all', () => {
  fc.assert(
    fc.property(fc.array(fc.string({ unit: 'binary' })), fc.nat(), (texts, cut) => {
      const changes = texts.map((text) => ({ pasteBuffer: text, secrets: [text] }))
      const lines = [WHOLE, ...changes].map((entries) => Buffer.from(encodeEntries(entries)))
      const bytes = Buffer.concat(lines)
      const length = cut % (bytes.length + 1)
      // A line is whole even without its line feed.
      const wholeCount = lines.filter(
        (_, index) => Buffer.concat(lines.slice(0, index + 1)).length - 1 <= length,
      ).length
      const expected = wholeCount === 0 ? undefined : { ...WHOLE, ...changes[wholeCount - 2] }
      expect(parseHandover(bytes.subarray(0, length))).toEqual(expected)
    }),
  )
})

test('bytes that are no state give none', () => {
  fc.assert(
    fc.property(fc.oneof(fc.uint8Array(), fc.json()), (input) => {
      expect(parseHandover(Buffer.from(input))).toBeUndefined()
    }),
  )
})

test('a state of a newer format is refused by its number', () => {
  const bytes = Buffer.from(encodeEntries({ ...WHOLE, daemon: { version: 99 } }))
  expect(() => parseHandover(bytes)).toThrow('the state has format 99')
})

test('daemons that crash as soon as they start wait longer and longer, up to five seconds', () => {
  expect([0, 3, 4, 13, 1000].map(crashDelayMs)).toEqual([0, 0, 100, 1000, 5000])
})

test('a daemon that has lived for a second starts the count of crashes again', () => {
  const lineage = { startedAt: 5000, quickCrashCount: 7 }
  expect([5500, 6000].map((crashedAt) => countQuickCrashes(lineage, crashedAt))).toEqual([8, 0])
})
