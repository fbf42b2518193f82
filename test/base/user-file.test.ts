import { chmodSync, chownSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import iconv from 'iconv-lite'
import { describe, expect, test } from 'vitest'
import { decodeText } from '../../src/base/encoding.ts'
import { readUserFile, saveUserFile, stampOf } from '../../src/base/user-file.ts'
import { scratch } from '../support/wtx.ts'

const SIZE_LIMIT_MB = 1
const UTF8_BOM = Buffer.from('\ufeff')

/** Writes a file in a scratch folder, and returns its path. */
function writeScratchFile(content, options) {
  const path = `${scratch()}/file`
  writeFileSync(path, content, options)
  return path
}

describe.each([
  { encoding: 'utf8', addBOM: false },
  { encoding: 'utf8', addBOM: true },
  { encoding: 'utf16le', addBOM: true },
  { encoding: 'utf16be', addBOM: true },
  { encoding: 'utf16le', addBOM: false },
  { encoding: 'utf16be', addBOM: false },
  { encoding: 'utf32le', addBOM: true },
  { encoding: 'windows1252', addBOM: false },
])('a file in $encoding (BOM: $addBOM)', ({ encoding, addBOM }) => {
  const TEXT = 'echo café “€”\r\n'
  const encode = (text) => iconv.encode(text, encoding, { addBOM })

  test('reads as the same text', () => {
    const path = writeScratchFile(encode(TEXT))
    expect(readUserFile(path, SIZE_LIMIT_MB).text).toBe(TEXT)
  })

  test('is saved in the form that it had', () => {
    const path = writeScratchFile(encode(TEXT))
    saveUserFile(readUserFile(path, SIZE_LIMIT_MB), 'echo thé\r\n')
    expect(readFileSync(path)).toEqual(encode('echo thé\r\n'))
  })

  test('is not saved over a change made since it was read', () => {
    const file = readUserFile(writeScratchFile(encode(TEXT)), SIZE_LIMIT_MB)
    saveUserFile(file, 'echo thé\r\n')
    expect(() => saveUserFile(file, 'stale')).toThrow('changed on disk')
  })
})

test('a change of mode since the file was read does not stop a save', () => {
  const path = writeScratchFile('old')
  const file = readUserFile(path, SIZE_LIMIT_MB)
  chmodSync(path, 0o640)
  saveUserFile(file, 'new')
  expect(readFileSync(path, 'utf8')).toBe('new')
})

test('a save that would change a byte which was not edited is refused', () => {
  // Windows-1252 has no characters for these two bytes.
  const bytes = Buffer.from('echo a\n# \x81 \x8d\n', 'latin1')
  const path = writeScratchFile(bytes)
  const file = readUserFile(path, SIZE_LIMIT_MB)
  expect(() => saveUserFile(file, file.text.replace('a', 'b'))).toThrow('which a save would change')
  expect(readFileSync(path)).toEqual(bytes)
})

test("a save keeps the file's mode and owner", () => {
  const path = writeScratchFile('a', { mode: 0o740 })
  const isRoot = process.getuid() === 0
  if (isRoot) chownSync(path, 1234, 1234)
  const { mode, uid, gid } = statSync(path)
  saveUserFile(readUserFile(path, SIZE_LIMIT_MB), 'b')
  expect(statSync(path)).toMatchObject({ mode, uid, gid })
})

test('Windows-1252 may have accents and punctuation side by side', () => {
  const text = '“Ação” —————— « été »'
  expect(decodeText(iconv.encode(text, 'windows1252'), 'x').text).toBe(text)
})

test.each([
  ['windows1251', 'Привет'],
  ['gbk', '你好世界'],
  ['shiftjis', 'こんにちは'],
])('%s is not taken for Windows-1252', (encoding, word) => {
  const bytes = iconv.encode(`ls\necho ${word}`, encoding)
  expect(() => decodeText(bytes, 'x')).toThrow('x:2: this line is not UTF-8, and its code page')
})

test.each([
  ['ls\necho café', 'x:2: this line is not UTF-8, although line 1 is'],
  ['echo café', 'x:1: this line is not UTF-8, although it is marked so'],
])('%j in Latin-1 after a UTF-8 BOM is refused', (text, message) => {
  const bytes = Buffer.concat([UTF8_BOM, Buffer.from(text, 'latin1')])
  expect(() => decodeText(bytes, 'x')).toThrow(message)
})

test('a file that mixes UTF-8 and Latin-1 is refused', () => {
  const bytes = Buffer.concat([Buffer.from('é\n', 'utf8'), Buffer.from('é', 'latin1')])
  expect(() => decodeText(bytes, 'x')).toThrow('x:2: this line is not UTF-8, although line 1 is')
})

test('a binary file is refused', () => {
  const elfHeader = Buffer.from('\x7fELF\x02\0\0\0\0', 'latin1')
  expect(() => decodeText(elfHeader, 'x')).toThrow('x is a binary file')
})

test.each(['caf\xe9 th\xc3\xa9', 'c\xc5\x93ur d\xe9j\xe0', '\xe2\x80\x94 caf\xe9', 'caf\xe9 \xf0\x9f\x98\x80'])(
  'the line %j, which mixes UTF-8 and Latin-1, is refused',
  (line) => {
    const bytes = Buffer.from(`ls\n${line}`, 'latin1')
    expect(() => decodeText(bytes, 'x')).toThrow(/^x:2: this line is not UTF-8, .*; save the file as UTF-8$/)
  },
)

test('the refusal of a mixed line says that part of it is UTF-8', () => {
  expect(() => decodeText(Buffer.from('caf\xe9 th\xc3\xa9', 'latin1'), 'x')).toThrow('although part of it is')
})

test.each(['„groß“', '«\u00a0été\u00a0»', '“CAFÉ”'])(
  'Windows-1252 that is partly valid UTF-8 by chance, as %s is, is read',
  (text) => {
    expect(decodeText(iconv.encode(text, 'windows1252'), 'x').text).toBe(text)
  },
)

test('the stamp changes with an edit that keeps the size and the modification time', async () => {
  const path = writeScratchFile('')
  const stampAfterWriting = (text) => {
    writeFileSync(path, text)
    utimesSync(path, 1000, 1000)
    return stampOf(path)
  }
  const before = stampAfterWriting('old')
  // The file system's clock is coarse, so the first try may fall in the same tick.
  await expect.poll(() => stampAfterWriting('new')).not.toBe(before)
})
