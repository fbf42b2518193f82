// The bytes here are written out, since they are what is being tested.
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { encodeInput } from '../../src/input/encode.ts'
import { decode } from './support.ts'
import { fuzzRuns } from '../support/fuzz.ts'

/** The modes of a program that has asked for nothing. */
const DEFAULT_MODES = {
  applicationCursor: false,
  applicationKeypad: false,
  bracketedPaste: false,
  focusEvents: false,
  kittyFlags: 0,
  modifyOtherKeys: 0,
  mouseTracking: 'none',
  mouseEncoding: 'default',
}

// These are the flags of the kitty keyboard protocol.
const DISAMBIGUATE = 1
const EVENT_TYPES = 2
const ALTERNATE_KEYS = 4
const ALL_KEYS = 8
const ASSOCIATED_TEXT = 16
const ALL_KITTY_FLAGS = 31

const PASTE_END = '\x1b[201~'

/** What a program with these modes receives when the user's terminal sends these bytes. */
function relay(bytes, modes) {
  const encoded = decode(bytes).map((event) => encodeInput(event, { ...DEFAULT_MODES, ...modes }))
  return encoded.map((data) => data.toString('latin1')).join('')
}

/** Each case is what the user does, what their terminal sends for it, and what the program must receive. */
const PROGRAMS = [
  {
    asksFor: 'nothing',
    modes: {},
    cases: [
      ['shift+enter', '\x1b[13;2u', '\r'],
      ['alt+> with its shifted character', '\x1b[46:62;4u', '\x1b>'],
      ['alt+> without its shifted character', '\x1b[46;4u', '\x1b>'],
      ['ctrl+c', '\x1b[99;5u', '\x03'],
      ['escape', '\x1b[27u', '\x1b'],
      ['ctrl+shift+tab', '\x1b[27;6;9~', '\x1b[Z'],
      ['alt+shift+tab', '\x1b[9;4u', '\x1b\x1b[Z'],
      ['ctrl+`', '\x1b[96;5u', '\0'],
      ['ctrl+{', '\x1b[91:123;6u', '\x1b'],
      ['ctrl+|', '\x1b[92:124;6u', '\x1c'],
      ['ctrl+}', '\x1b[93:125;6u', '\x1d'],
      ['super+a and super+enter', '\x1b[97;9u\x1b[13;9u', ''],
      ['hyper+a', '\x1b[97;17u', ''],
      ['meta+a', '\x1b[97;33u', '\x1ba'],
      ['alt+b with Caps Lock, from xterm', '\x1b[27;3;66~', '\x1bB'],
      ['up with Num Lock', '\x1b[1;129A', '\x1b[A'],
      ['a media key', '\x1b[57430u', ''],
      ["a key's release", '\x1b[97;1:3u', ''],
      ["the keypad's 1 and Enter", '\x1bOq\x1bOM', '1\r'],
      ['gaining the focus', '\x1b[I', ''],
      ['a paste', '\x1b[200~a\rb\x1b[201~', 'a\rb'],
    ],
  },
  {
    asksFor: 'unambiguous kitty keys',
    modes: { kittyFlags: DISAMBIGUATE },
    cases: [
      ['shift+enter', '\x1b[13;2u', '\x1b[13;2u'],
      ['escape', '\x1b', '\x1b[27u'],
      ['ctrl+c', '\x03', '\x1b[99;5u'],
      ['a letter and Enter', 'a\r', 'a\r'],
      ["the keypad's Enter and Ctrl+Left", '\x1b[57414u\x1b[57417;5u', '\x1b[57414u\x1b[57417;5u'],
      ["the keypad's 1", '\x1b[57400u', '1'],
      ['up with Num Lock', '\x1b[1;129A', '\x1b[1;129A'],
      ['Enter with Num Lock', '\x1b[13;129u', '\r'],
      ['a media key', '\x1b[57430u', '\x1b[57430u'],
      ['Caps Lock alone', '\x1b[57358;65u', ''],
      ['ctrl+c on a Cyrillic layout', '\x1b[1089::99;5u', '\x1b[99;5u'],
    ],
  },
  {
    asksFor: 'every kitty key with its text',
    modes: { kittyFlags: ALL_KEYS | ASSOCIATED_TEXT | ALTERNATE_KEYS },
    cases: [
      ['a capital', 'A', '\x1b[97:65;2;65u'],
      ['a letter with Caps Lock', '\x1b[97;65;65u', '\x1b[97;65;65u'],
      ['the right Shift', '\x1b[57447;2u', '\x1b[57447;2u'],
      ['Caps Lock alone', '\x1b[57358;65u', '\x1b[57358;65u'],
      ['hyper+a', '\x1b[97;17u', '\x1b[97;17u'],
      ['ctrl+c on a Cyrillic layout', '\x1b[1089::99;5u', '\x1b[1089::99;5u'],
      ['ctrl+shift+c on a Cyrillic layout', '\x1b[1089:1057:99;6u', '\x1b[1089:1057:99;6u'],
    ],
  },
  {
    asksFor: 'kitty key releases',
    modes: { kittyFlags: DISAMBIGUATE | EVENT_TYPES },
    cases: [["a key's release", '\x1b[97;1:3u', '\x1b[97;1:3u']],
  },
  {
    asksFor: 'modifyOtherKeys',
    modes: { modifyOtherKeys: 2 },
    cases: [['shift+enter', '\x1b[13;2u', '\x1b[27;2;13~']],
  },
  {
    asksFor: 'application cursor keys',
    modes: { applicationCursor: true },
    cases: [['up', '\x1b[A', '\x1bOA']],
  },
  {
    asksFor: 'the application keypad',
    modes: { applicationKeypad: true },
    cases: [
      ["the keypad's 1 and Enter from xterm", '\x1bOq\x1bOM', '\x1bOq\x1bOM'],
      ["the keypad's Enter and Left from kitty", '\x1b[57414u\x1b[57417u', '\r\x1b[D'],
    ],
  },
  {
    asksFor: 'focus events',
    modes: { focusEvents: true },
    cases: [['losing the focus', '\x1b[O', '\x1b[O']],
  },
  {
    asksFor: 'clicks in the SGR encoding',
    modes: { mouseTracking: 'click', mouseEncoding: 'sgr' },
    cases: [
      ['a press', '\x1b[<0;5;6M', '\x1b[<0;5;6M'],
      ['buttons 8 and 11', '\x1b[<128;5;6M\x1b[<131;5;6m', '\x1b[<128;5;6M\x1b[<131;5;6m'],
    ],
  },
  {
    asksFor: 'clicks in the default encoding',
    modes: { mouseTracking: 'click' },
    cases: [
      ['a release', '\x1b[<0;5;6m', '\x1b[M#%&'],
      ['a click of button 9', '\x1b[<129;5;6M\x1b[<129;5;6m', '\x1b[M\xa1%&\x1b[M#%&'],
      ['a drag', '\x1b[<32;5;6M', ''],
    ],
  },
  {
    asksFor: 'bracketed paste',
    modes: { bracketedPaste: true },
    cases: [['a paste', '\x1b[200~a\rb\x1b[201~', '\x1b[200~a\rb\x1b[201~']],
  },
]

describe.each(PROGRAMS)('a program that asks for $asksFor', ({ modes, cases }) => {
  test.each(cases)('receives the right bytes for %s', (_input, sent, received) => {
    expect(relay(sent, modes)).toBe(received)
  })
})

test('Caps Lock in xterm does not change a chord, and Shift does', () => {
  expect(decode('\x1b[27;5;66~\x1b[27;6;66~').map(({ chord }) => chord)).toEqual(['ctrl+b', 'ctrl+shift+b'])
})

const ASCII = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code))
const CHARACTERS = [...ASCII, 'é', 'É', 'İ', 'ß', '漢', '😀']

test('every character reaches a program that asks for nothing unchanged', () => {
  for (const character of CHARACTERS) expect(relay(character)).toBe(character)
})

test('every character with Alt reaches a program that asks for nothing unchanged', () => {
  for (const character of CHARACTERS) expect(relay(`\x1b${character}`)).toBe(`\x1b${character}`)
})

test('a paste can never hold its own end marker', () => {
  const fragmentOfMarker = fc.constantFrom('\x1b', '[', '20', '1~', PASTE_END, '\x9b201~', 'rm\r')
  const endMarkerInEitherForm = /(\x1b\[|\x9b)201~/
  fc.assert(
    fc.property(fc.array(fragmentOfMarker), (fragments) => {
      const paste = { type: 'paste', text: fragments.join('') }
      const sent = encodeInput(paste, { ...DEFAULT_MODES, bracketedPaste: true })
      expect(sent.search(endMarkerInEitherForm)).toBe(sent.length - PASTE_END.length)
    }),
  )
})

test('any bytes are decoded and encoded without an error or a missing value', () => {
  const anyText = fc.string({ unit: 'binary', maxLength: 3 })
  const keyOrMouseSequence = fc.stringMatching(/^\x1b\[<?[0-9;:]{0,14}[u~AMm]$/)
  const fragment = fc.oneof(anyText, keyOrMouseSequence, fc.constant('\x1b'))
  fc.assert(
    fc.property(fc.array(fragment), fc.nat(ALL_KITTY_FLAGS), (fragments, kittyFlags) => {
      const modes = { ...DEFAULT_MODES, kittyFlags, mouseTracking: 'any' }
      const events = decode(fragments.join('')).filter(({ type }) => type !== 'reply')
      for (const event of events) expect(encodeInput(event, modes).toString()).not.toMatch(/undefined|NaN/)
    }),
    { numRuns: fuzzRuns(750) },
  )
})
