import fc from 'fast-check'
import { expect, test } from 'vitest'
import { textOf } from '../../src/text/style.ts'
import { visible } from '../../src/text/visible.ts'
import { clustersOf, widthOf } from '../../src/text/width.ts'
import { lineWidth, wrap } from '../../src/text/wrap.ts'

test.each([
  ['a', 1],
  ['漢', 2],
  ['e\u0301', 1],
  ['⚠', 1],
  ['⚠️', 2],
  ['👍🏽', 2],
  ['🇯🇵', 2],
  ['👨‍👩‍👧‍👦', 2],
  ['🫠', 2],
  ['1️⃣', 2],
  ['\u1112\u1161\u11ab', 2], // The Hangul syllable 한, spelled as its three letters
])('%s is one cluster of %i cells', (text, width) => {
  expect(clustersOf(text)).toEqual([{ text, width }])
  expect(widthOf(text)).toBe(width)
})

test('wrapping by cells fits, and loses nothing', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme' }), fc.integer({ min: 2, max: 12 }), (text, cols) => {
      const rows = wrap([{ text }], cols, 'cells')
      expect(rows.map(textOf).join('')).toBe(text)
      expect(Math.max(...rows.map(lineWidth))).toBeLessThanOrEqual(cols)
    }),
  )
})

test('control and bidirectional characters are made visible', () => {
  expect(visible('a\x1b[2J\x9b\u202e')).toBe('a^[[2J<U+009B><U+202E>')
})
