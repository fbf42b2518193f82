import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseDocument } from '../../../src/notebook/parse/document.ts'
import { diffLines, matchesLines } from '../../../src/notebook/report/transcript-match.ts'
import { fence } from '../../support/notebook.ts'

const lines = (text) => (text === '' ? [] : text.split('|'))
const shownOutputs = (code) =>
  parseDocument({ name: 'a.md', text: fence(code, 'console'), markdown: true }).document.commands.map(
    ({ shownOutput }) => shownOutput,
  )

test.for([
  ['a', 'a', true],
  ['a', 'ab', false],
  ['a', 'a|b', false],
  ['', 'a', false],
  ['a.c', 'abc', false],
  ['took ...s', 'took 1.5s', true],
  ['a...a', 'a', false],
  ['a...z', 'a|z', false],
  ['...', '', true],
  ['a|...|z', 'a|z', true],
  ['a|...|z', 'a|z|b|z', true],
  ['a|...|z', 'a|z|b', false],
])('%j against %j is %s', ([expected, actual, isMatch]) => {
  expect(matchesLines(lines(expected), lines(actual))).toBe(isMatch)
})

test('matching agrees with a regular expression', () => {
  const line = (...words) => fc.array(fc.constantFrom(...words), { maxLength: 4 }).map((each) => each.join(''))
  const few = (each) => fc.array(each, { maxLength: 4 })
  const sourceOf = (each) => (each === '...' ? '(.*\n)*' : `${each.replaceAll('...', '.*')}\n`)
  const property = fc.property(few(line('a', 'b', '...', '...')), few(line('a', 'b')), (expected, actual) => {
    const pattern = new RegExp(`^${expected.map(sourceOf).join('')}$`)
    expect(matchesLines(expected, actual)).toBe(pattern.test(actual.map((each) => `${each}\n`).join('')))
  })
  fc.assert(property, { numRuns: 2000 })
})

test('a diff does not blame the lines that ... stands for', () => {
  expect(diffLines(lines('a|...|d|v...|x'), lines('a|b|c|d|v2|y'))).toEqual([' a', ' ...', ' d', ' v...', '-x', '+y'])
})

test("a command's lines end at the next prompt, and lose the transcript's indent", () => {
  expect(shownOutputs('  $ ls\n  a\n    b\n\n  $ # then\n  $ cd x')).toEqual([['a', '  b'], []])
})

test('a block that shows no output at all is not checked', () => {
  expect(shownOutputs('$ npm install\n\n# Then:\n$ npm test')).toEqual([undefined, undefined])
})
