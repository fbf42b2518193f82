import fc from 'fast-check'
import { expect, test } from 'vitest'
import { quotePrintably, splitCommands } from '../../src/base/shell-words.ts'
import { visibleLines } from '../../src/text/visible.ts'

const awkwardWord = fc.string({ unit: fc.constantFrom(...'ax1u $\'"\\;#\n\r\t\x1b\x7f\x9b\u202e\u2028é') })

test('a word that is quoted printably holds nothing that a terminal acts on', () => {
  const isPrintable = (word) => void expect(visibleLines(quotePrintably(word))).toBe(quotePrintably(word))
  fc.assert(fc.property(awkwardWord, isPrintable), { seed: 1, numRuns: 500 })
})

test('a word that is quoted printably is read back unchanged', () => {
  const readBack = (word) => expect(splitCommands(quotePrintably(word))[0].words).toEqual([word])
  fc.assert(
    fc.property(awkwardWord, (word) => void readBack(word)),
    { seed: 1, numRuns: 500 },
  )
})

test.each([
  [String.raw`a$'\x1b'b`, 'a\x1bb'],
  [String.raw`end$'.txt'`, 'end$.txt'],
  [String.raw`$'\u0000'`, String.raw`$\u0000`],
])('%s is read as %j', (written, word) => {
  expect(splitCommands(written)[0].words).toEqual([word])
})
