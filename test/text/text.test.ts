import { execFileSync } from 'node:child_process'
import { chownSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import fc from 'fast-check'
import iconv from 'iconv-lite'
import { expect, test } from 'vitest'
import { quoteWord, splitCommands } from '../../src/base/shell-words.ts'
import { withTimeLimit } from '../../src/base/time-limit.ts'
import { decodeText, readUserFile, saveUserFile } from '../../src/base/user-file.ts'
import { textOf } from '../../src/text/style.ts'
import { visible } from '../../src/text/visible.ts'
import { clustersOf, widthOf } from '../../src/text/width.ts'
import { lineWidth, wrap } from '../../src/text/wrap.ts'
import { scratch } from '../support/wtx.ts'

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
  ['\u1112\u1161\u11ab', 2],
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

test('control and bidirectional characters are drawn', () => {
  expect(visible('a\x1b[2J\x9b\u202e')).toBe('a␛[2J<U+009B><U+202E>')
})

test('a quoted word comes back unchanged, from wtx and from a shell', () => {
  const words = fc.sample(fc.string({ unit: fc.constantFrom(...'a \'"\\$;#\n*~=é`!') }), 300)
  const line = words.map(quoteWord).join(' ')
  expect(splitCommands(line)).toEqual([{ words, line: 1 }])
  expect(
    execFileSync('sh', ['-c', `printf '%s\\0' ${line}`], { encoding: 'utf8' })
      .split('\0')
      .slice(0, -1),
  ).toEqual(words)
})

const FORMS = [
  ['utf8', false],
  ['utf8', true],
  ['utf16le', true],
  ['utf16be', true],
  ['utf16le', false],
  ['utf16be', false],
  ['utf32le', true],
  ['windows1252', false],
]

test.each(FORMS)('a file in %s (mark: %s) reads the same, and is saved as it was', (encoding, addBOM) => {
  const path = `${scratch()}/file`
  writeFileSync(path, iconv.encode('echo café “€”\r\n', encoding, { addBOM }))
  const file = readUserFile(path, 1)
  expect(file.text).toBe('echo café “€”\r\n')
  saveUserFile(file, 'echo thé\r\n')
  expect(readFileSync(path)).toEqual(iconv.encode('echo thé\r\n', encoding, { addBOM }))
  expect(() => saveUserFile(file, 'stale')).toThrow('changed on disk')
})

test.each([
  ['windows1251', 'Привет'],
  ['gbk', '你好世界'],
  ['shiftjis', 'こんにちは'],
])('%s is not taken for Windows-1252', (encoding, word) => {
  expect(() => decodeText(iconv.encode(`ls\necho ${word}`, encoding), 'x')).toThrow(
    'x:2: this line is not UTF-8, and its code page',
  )
})

test('a save that would change a byte which was not edited is refused', () => {
  const path = `${scratch()}/file`
  const bytes = Buffer.from('echo a\n# \x81 \x8d\n', 'latin1')
  writeFileSync(path, bytes)
  const file = readUserFile(path, 1)
  expect(() => saveUserFile(file, file.text.replace('a', 'b'))).toThrow('which a save would change')
  expect(readFileSync(path)).toEqual(bytes)
})

test("a save keeps the file's mode and owner", () => {
  const path = `${scratch()}/file`
  writeFileSync(path, 'a', { mode: 0o740 })
  if (process.getuid() === 0) chownSync(path, 1234, 1234)
  const { mode, uid, gid } = statSync(path)
  saveUserFile(readUserFile(path, 1), 'b')
  expect(statSync(path)).toMatchObject({ mode, uid, gid })
})

test.each([
  ['ls\necho caf\xe9', 'x:2: this line is not UTF-8, although line 1 is'],
  ['echo caf\xe9', 'x:1: this line is not UTF-8, although it is marked so'],
])('%j after a UTF-8 mark is refused', (text, message) => {
  expect(() => decodeText(Buffer.from(`\xef\xbb\xbf${text}`, 'latin1'), 'x')).toThrow(message)
})

test('Windows-1252 may have accents and punctuation side by side', () => {
  const text = '“Ação” —————— « été »'
  expect(decodeText(iconv.encode(text, 'windows1252'), 'x').text).toBe(text)
})

test('a time limit stops endless work, but not work that the machine kept from running', () => {
  let stalls = 1
  const stalled = () => (stalls-- > 0 ? Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0) : 'done')
  expect(withTimeLimit(200, 'too slow', stalled)).toBe('done')
  expect(() => withTimeLimit(20, 'too slow', () => /(a+)+b/.test('a'.repeat(99)))).toThrow('too slow')
})

test('what cannot be read for sure is refused', () => {
  expect(() => decodeText(Buffer.from([0x7f, 0x45, 0x4c, 0x46, 2, 0, 0, 0, 0]), 'x')).toThrow('x is a binary file')
  expect(() => decodeText(Buffer.concat([Buffer.from('é\n'), Buffer.from([0xe9])]), 'x')).toThrow(
    'x:2: this line is not UTF-8, although line 1 is',
  )
})
