// The bytes here are written out, since they are what is being tested.
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { fuzzRuns } from '../support/fuzz.ts'
import { cutAt } from '../support/terminal.ts'
import { decode } from './support.ts'

/** What each kind of terminal sends, and the chord that it means. */
const KEYS_BY_TERMINAL = {
  'any terminal': [
    { bytes: 'a', chord: 'a' },
    { bytes: 'A', chord: 'A' },
    { bytes: '%', chord: '%' },
    { bytes: '\x02', chord: 'ctrl+b' },
    { bytes: '\r', chord: 'enter' },
    { bytes: '\x7f', chord: 'backspace' },
    { bytes: '\x00', chord: 'ctrl+space' },
    { bytes: '\x1b', chord: 'escape' },
    { bytes: '\x1bx', chord: 'alt+x' },
    { bytes: '\x1bD', chord: 'alt+shift+d' },
    { bytes: '\x1b[', chord: 'alt+[' },
    { bytes: '\x1bO', chord: 'alt+shift+o' },
  ],
  xterm: [
    { bytes: '\x1bOA', chord: 'up' },
    { bytes: '\x1b[1;5C', chord: 'ctrl+right' },
    { bytes: '\x1b[Z', chord: 'shift+tab' },
    { bytes: '\x1b[15;2~', chord: 'shift+f5' },
  ],
  'xterm with modifyOtherKeys': [
    { bytes: '\x1b[27;6;84~', chord: 'ctrl+shift+t' },
    { bytes: '\x1b[27;2;37~', chord: '%' },
  ],
  rxvt: [
    { bytes: '\x1b\x1b[A', chord: 'alt+up' },
    { bytes: '\x1b[3$', chord: 'shift+delete' },
    { bytes: '\x1b[2^', chord: 'ctrl+insert' },
    { bytes: '\x1b[a', chord: 'shift+up' },
    { bytes: '\x1bOd', chord: 'ctrl+left' },
    { bytes: '\x1b[25~', chord: 'f13' },
  ],
  kitty: [
    { bytes: '\x1b[13;2u', chord: 'shift+enter' },
    { bytes: '\x1b[116;6u', chord: 'ctrl+shift+t' },
    { bytes: '\x1b[46:62;4u', chord: 'alt+>' },
  ],
  'kitty with a Cyrillic layout': [{ bytes: '\x1b[1089::99;5u', chord: 'ctrl+c' }],
  'kitty with Caps Lock on': [{ bytes: '\x1b[98;69u', chord: 'ctrl+b' }],
  "kitty's keypad": [{ bytes: '\x1b[57414u', chord: 'enter' }],
}

describe.each(Object.entries(KEYS_BY_TERMINAL))('from %s', (_terminal, cases) => {
  test.each(cases)('$chord is decoded', ({ bytes, chord }) => {
    expect(decode(bytes).map((event) => event.chord)).toEqual([chord])
  })
})

/** One example of each form that an event can arrive in. */
const SINGLE_EVENTS = {
  letter: 'a',
  multiByteCharacter: '漢',
  controlCode: '\r',
  csiKey: '\x1b[A',
  ss3Key: '\x1bOP',
  kittyKey: '\x1b[13;2u',
  keyWithAlt: '\x1bb',
  sgrMouse: '\x1b[<0;10;20M',
  x10Mouse: '\x1b[M !!',
  pasteWithControlCodes: '\x1b[200~x\x02\x1b[2y\x1b[201~',
  oscReplyEndedByBel: '\x1b]11;rgb:0/0/0\x07',
  oscReplyEndedBySt: '\x1b]10;rgb:0/0/0\x1b\\',
  dcsReply: '\x1bP>|x\x1b\\',
  csiReply: '\x1b[?62;4c',
}

test('input gives the same events wherever the reads cut it', () => {
  const anySequence = fc.constantFrom(...Object.values(SINGLE_EVENTS))
  fc.assert(
    fc.property(fc.array(anySequence), fc.array(fc.nat()), (sequences, cuts) => {
      const bytes = Buffer.from(sequences.join(''))
      const uncutEvents = decode(bytes)
      expect(uncutEvents).toHaveLength(sequences.length)
      expect(decode(...cutAt(bytes, cuts))).toEqual(uncutEvents)
    }),
    { numRuns: fuzzRuns(250) },
  )
})
