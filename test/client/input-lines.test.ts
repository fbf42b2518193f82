import fc from 'fast-check'
import { expect, test } from 'vitest'
import { LineSplitter } from '../../src/client/control/input-lines.ts'

function split(...chunks) {
  const splitter = new LineSplitter()
  const lines = [...chunks.flatMap((chunk) => splitter.push(Buffer.from(chunk))), ...splitter.end()]
  return lines.map(({ number, bytes }) => `${number}:${bytes}`)
}

test.for([
  ['blank lines count', 'a\n\nb\n', ['1:a', '2:', '3:b']],
  ['the last line needs no line feed', 'a\nb', ['1:a', '2:b']],
  ['a backslash joins two lines', 'a \\\nb\nc\n', ['1:a \\\nb', '3:c']],
  ['a backslash joins two lines that end in CRLF', 'a \\\r\nb\r\n', ['1:a \\\r\nb\r']],
  ['an escaped backslash joins nothing', 'a\\\\\nb\n', ['1:a\\\\', '2:b']],
  ['a comment ends with its line', 'a # C:\\\nb;#\\\r\nc\n', ['1:a # C:\\', '2:b;#\\\r', '3:c']],
  ['a comment may follow a byte order mark', '\ufeff# C:\\\nb\n', ['1:\ufeff# C:\\', '2:b']],
  ['a comment may start a joined line', 'a \\\n# b\\\nc\n', ['1:a \\\n# b\\', '3:c']],
  [
    'a # in a word or in quotes is no comment',
    `a# ' #' " #" $'\\' #' \\ # \\\nb`,
    [`1:a# ' #' " #" $'\\' #' \\ # \\\nb`],
  ],
  ['a backslash in single quotes joins nothing', "a 'C:\\\nb\n", ["1:a 'C:\\", '2:b']],
])('%s', ([, input, lines]) => {
  expect(split(input)).toEqual(lines)
})

test('a line of more than a megabyte is dropped, and the next is whole', () => {
  expect(split('x'.repeat(2 ** 20), 'x\nls\n')).toEqual(['1:undefined', '2:ls'])
})

test('the lines do not depend on how the input is cut', () => {
  const chunk = fc.string({ unit: fc.constantFrom('a', '#', ' ', "'", '"', '$', '\\', '\r', '\n') })
  fc.assert(
    fc.property(fc.array(chunk), (chunks) => {
      expect(split(...chunks)).toEqual(split(chunks.join('')))
    }),
  )
})
