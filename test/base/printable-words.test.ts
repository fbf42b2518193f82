import { execFileSync } from 'node:child_process'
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
  [String.raw`$'echo one\x0a'`, 'echo one\n'],
  [String.raw`$'\e[A\t\n\\\''`, "\x1b[A\t\n\\'"],
  [String.raw`$'\xc3\xa9\303\251\u00e9\U1F600'`, 'ééé😀'],
  [String.raw`$'\cc\c?\q'`, '\x03\x7f\\q'],
  [String.raw`$'plain; # text'`, 'plain; # text'],
  [String.raw`$''`, ''],
  [String.raw`"$'a'"\$'b'`, "$'a'$b"],
])('%s is read as %j', (written, word) => {
  expect(splitCommands(written)[0].words).toEqual([word])
})

test.each([String.raw`$'\u0000'`, String.raw`$'a\0'`, String.raw`$'\xe9'`, String.raw`$'\ud800'`, String.raw`$'a\'`])(
  '%s is refused, with its line',
  (written) => {
    expect(() => splitCommands(`ls\n${written}`)).toThrow(expect.objectContaining({ line: 2 }))
  },
)

test('a dollar before a quote, as the first release exported it, is read as it was', () => {
  expect(splitCommands(String.raw`'end$' 'a$'\\'n' 'IFS=$'\'''\\'n'\'''`)[0].words).toEqual([
    'end$',
    String.raw`a$\n`,
    String.raw`IFS=$'\n'`,
  ])
})

test("$'…' is read as bash reads it", () => {
  const escapes = String.raw`\\ \' \" \? \a \e \E \n \v \q \xg \x41 \xc3\xa9 \101 \u00e9 \U0001f600 \cA \c?`.split(' ')
  const piece = fc.constantFrom(...escapes, ...'a1 é$";#')
  const words = fc.sample(fc.array(piece), { seed: 1, numRuns: 300 }).map((pieces) => `$'${pieces.join('')}'`)
  const script = `printf '%s\\0' ${words.join(' ')}`
  const printed = execFileSync('bash', ['--norc', '-c', script], {
    env: { ...process.env, LC_ALL: 'C.UTF-8' },
    encoding: 'utf8',
  })
  expect(splitCommands(words.join(' '))[0].words).toEqual(printed.split('\0').slice(0, -1))
})
