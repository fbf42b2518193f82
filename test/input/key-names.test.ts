import { expect, test } from 'vitest'
import { requiredKeyProtocol, parseChord, parseKeyWord } from '../../src/input/key-names.ts'

test.each([
  ['Shift+Ctrl+T', 'ctrl+shift+t'],
  ['ctrl+comma', 'ctrl+,'],
  ['alt+shift+minus', 'alt+_'],
  ['alt+shift+plus', 'alt++'],
  ['shift+c', 'C'],
  ['ctrl+pgup', 'ctrl+pageup'],
])('the chord %s is spelt %s', (written, chord) => {
  expect(parseChord(written).chord).toBe(chord)
})

test('the error for an unknown key suggests the nearest one', () => {
  expect(() => parseChord('ctrl+entr')).toThrow('Did you mean "enter"?')
})

test.each([
  ['Enter', 'enter'],
  ['C-c', 'ctrl+c'],
  ['M-Left', 'alt+left'],
  ['BSpace', 'backspace'],
  ['BTab', 'shift+tab'],
  ['ctrl+d', 'ctrl+d'],
])('send-keys takes the word %s as the key %s', (word, chord) => {
  expect(parseKeyWord(word).chord).toBe(chord)
})

test.each(['hello', 'a+b', 'C-'])('send-keys takes the word %s as text', (word) => {
  expect(parseKeyWord(word)).toBeUndefined()
})

test.each([
  ['ctrl+b', 'nothing'],
  ['ctrl+shift+t', 'extended'],
  ['ctrl+tab', 'extended'],
  ['browser_back', 'impossible'],
])('what a terminal needs to send %s is "%s"', (chord, need) => {
  expect(requiredKeyProtocol(parseChord(chord))).toBe(need)
})
