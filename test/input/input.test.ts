import fc from 'fast-check'
import { expect, test } from 'vitest'
import { InputDecoder } from '../../src/input/decoder.ts'
import { encodeInput } from '../../src/input/encode.ts'
import { chordNeeds, parseChord, parseKeyWord } from '../../src/input/keys.ts'
import { cutAt } from '../support/terminal.ts'

const LEGACY = {
  applicationCursor: false,
  applicationKeypad: false,
  bracketedPaste: false,
  focusEvents: false,
  kittyFlags: 0,
  modifyOtherKeys: 0,
  mouseTracking: 'none',
  mouseEncoding: 'default',
}

function decode(...pieces) {
  const decoder = new InputDecoder()
  return [...pieces.flatMap((piece) => decoder.push(Buffer.from(piece))), ...decoder.expire()]
}
const relay = (bytes, modes) =>
  decode(bytes)
    .map((event) => encodeInput(event, { ...LEGACY, ...modes }).toString('latin1'))
    .join('')
const cases = (rows) => rows.map((row) => [JSON.stringify(row), ...row])

test.each(
  cases([
    ['a', 'a'],
    ['A', 'A'],
    ['%', '%'],
    ['\x02', 'ctrl+b'],
    ['\r', 'enter'],
    ['\x7f', 'backspace'],
    ['\x00', 'ctrl+space'],
    ['\x1b', 'escape'],
    ['\x1bx', 'alt+x'],
    ['\x1bD', 'alt+shift+d'],
    ['\x1b[', 'alt+['],
    ['\x1bO', 'alt+shift+o'],
    ['\x1bOA', 'up'],
    ['\x1b[1;5C', 'ctrl+right'],
    ['\x1b\x1b[A', 'alt+up'],
    ['\x1b[Z', 'shift+tab'],
    ['\x1b[15;2~', 'shift+f5'],
    ['\x1b[3$', 'shift+delete'],
    ['\x1b[2^', 'ctrl+insert'],
    ['\x1b[a', 'shift+up'],
    ['\x1bOd', 'ctrl+left'],
    ['\x1b[25~', 'f13'],
    ['\x1b[13;2u', 'shift+enter'],
    ['\x1b[116;6u', 'ctrl+shift+t'],
    ['\x1b[27;6;84~', 'ctrl+shift+t'],
    ['\x1b[27;2;37~', '%'],
    ['\x1b[46:62;4u', 'alt+>'],
    ['\x1b[1089::99;5u', 'ctrl+c'],
    ['\x1b[98;69u', 'ctrl+b'],
    ['\x1b[57414u', 'enter'],
  ]),
)('%s', (_, bytes, chord) => {
  expect(decode(bytes).map((event) => event.chord)).toEqual([chord])
})

test.each(
  cases([
    ['\x1b[13;2u', {}, '\r'],
    ['\x1b[13;2u', { kittyFlags: 1 }, '\x1b[13;2u'],
    ['\x1b[13;2u', { modifyOtherKeys: 2 }, '\x1b[27;2;13~'],
    ['\x1b[46:62;4u', {}, '\x1b>'],
    ['\x1b[46;4u', {}, '\x1b>'],
    ['\x1b[99;5u', {}, '\x03'],
    ['\x1b[27u', {}, '\x1b'],
    ['\x1b', { kittyFlags: 1 }, '\x1b[27u'],
    ['\x03', { kittyFlags: 1 }, '\x1b[99;5u'],
    ['a\r', { kittyFlags: 1 }, 'a\r'],
    ['A', { kittyFlags: 8 | 16 | 4 }, '\x1b[97:65;2;65u'],
    ['\x1b[97;1:3u', {}, ''],
    ['\x1b[97;1:3u', { kittyFlags: 3 }, '\x1b[97;1:3u'],
    ['\x1b[A', { applicationCursor: true }, '\x1bOA'],
    ['\x1bOq\x1bOM', {}, '1\r'],
    ['\x1bOq\x1bOM', { applicationKeypad: true }, '\x1bOq\x1bOM'],
    ['\x1b[57414u\x1b[57417u', { applicationKeypad: true }, '\r\x1b[D'],
    ['\x1b[57414u\x1b[57417;5u', { kittyFlags: 1 }, '\x1b[57414u\x1b[57417;5u'],
    ['\x1b[57400u', { kittyFlags: 1 }, '1'],
    ['\x1b[I', {}, ''],
    ['\x1b[O', { focusEvents: true }, '\x1b[O'],
    ['\x1b[<0;5;6M', { mouseTracking: 'click', mouseEncoding: 'sgr' }, '\x1b[<0;5;6M'],
    ['\x1b[<0;5;6m', { mouseTracking: 'click' }, '\x1b[M#%&'],
    ['\x1b[<32;5;6M', { mouseTracking: 'click' }, ''],
    ['\x1b[200~a\rb\x1b[201~', {}, 'a\rb'],
    ['\x1b[200~a\rb\x1b[201~', { bracketedPaste: true }, '\x1b[200~a\rb\x1b[201~'],
  ]),
)('%s', (_, bytes, modes, expected) => {
  expect(relay(bytes, modes)).toBe(expected)
})

test('every legacy byte reaches a legacy program unchanged, with and without Alt', () => {
  const bytes = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code))
  for (const char of [...bytes, 'é', 'É', 'İ', 'ß', '漢', '😀'])
    expect([relay(char), relay(`\x1b${char}`)]).toEqual([char, `\x1b${char}`])
})

test('a paste can never hold its own end marker', () => {
  fc.assert(
    fc.property(fc.array(fc.constantFrom('\x1b', '[', '20', '1~', '\x1b[201~', '\x9b201~', 'rm\r')), (parts) => {
      const sent = encodeInput({ type: 'paste', text: parts.join('') }, { ...LEGACY, bracketedPaste: true })
      expect(sent.search(/(\x1b\[|\x9b)201~/)).toBe(sent.length - 6)
    }),
  )
})

test('input cut at any bytes gives the same events', () => {
  const piece = fc.constantFrom(
    'a',
    '漢',
    '\r',
    '\x1b[A',
    '\x1bOP',
    '\x1b[<0;10;20M',
    '\x1b[M !!',
    '\x1b[200~x\x02\x1b[2y\x1b[201~',
    '\x1b[13;2u',
    '\x1b]11;rgb:0/0/0\x07',
    '\x1b]10;rgb:0/0/0\x1b\\',
    '\x1bP>|x\x1b\\',
    '\x1b[?62;4c',
    '\x1bb',
  )
  fc.assert(
    fc.property(fc.array(piece), fc.array(fc.nat()), (pieces, cuts) => {
      const bytes = Buffer.from(pieces.join(''))
      expect(decode(bytes)).toHaveLength(pieces.length)
      expect(decode(...cutAt(bytes, cuts))).toEqual(decode(bytes))
    }),
    { numRuns: 1000 },
  )
})

test('any bytes decode and encode without an error', () => {
  const piece = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 3 }),
    fc.stringMatching(/^\x1b\[<?[0-9;:]{0,14}[u~AMm]$/),
    fc.constant('\x1b'),
  )
  fc.assert(
    fc.property(fc.array(piece), fc.nat(31), (pieces, kittyFlags) => {
      for (const event of decode(pieces.join('')).filter(({ type }) => type !== 'reply')) {
        expect(encodeInput(event, { ...LEGACY, kittyFlags, mouseTracking: 'any' }).toString()).not.toMatch(
          /undefined|NaN/,
        )
      }
    }),
    { numRuns: 3000 },
  )
})

test.each([
  ['Shift+Ctrl+T', 'ctrl+shift+t'],
  ['ctrl+comma', 'ctrl+,'],
  ['alt+shift+minus', 'alt+_'],
  ['alt+shift+plus', 'alt++'],
  ['shift+c', 'C'],
  ['ctrl+pgup', 'ctrl+pageup'],
])('the chord %s is %s', (written, chord) => {
  expect(parseChord(written).chord).toBe(chord)
})

test('a bad chord is named, with the nearest key', () => {
  expect(() => parseChord('ctrl+entr')).toThrow('Did you mean "enter"?')
})

test('send-keys knows tmux names and chords, and takes other words as text', () => {
  expect(
    ['Enter', 'C-c', 'M-Left', 'BSpace', 'BTab', 'ctrl+d', 'hello', 'a+b', 'C-'].map(
      (word) => parseKeyWord(word)?.chord,
    ),
  ).toEqual(['enter', 'ctrl+c', 'alt+left', 'backspace', 'shift+tab', 'ctrl+d', undefined, undefined, undefined])
})

test('chords are told apart by what a host needs to send them', () => {
  expect(['ctrl+b', 'ctrl+shift+t', 'ctrl+tab', 'browser_back'].map((chord) => chordNeeds(parseChord(chord)))).toEqual([
    'nothing',
    'extended',
    'extended',
    'impossible',
  ])
})
