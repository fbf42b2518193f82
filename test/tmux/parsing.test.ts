import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { UsageError } from '../../src/base/errors.ts'
import { joinWithSemicolons, parseCommand, readGlobalFlags, splitAtSemicolons } from '../../src/tmux/arguments.ts'
import { keyBindingOf } from '../../src/tmux/bindings.ts'
import { findCommand, TMUX_COMMANDS } from '../../src/tmux/command-table.ts'
import { chordOfTmuxKey, textOfTmuxKey, tmuxKeyOfChord } from '../../src/tmux/keys.ts'
import { findOption } from '../../src/tmux/options.ts'
import { readScript } from '../../src/tmux/script.ts'
import { parseSupportedCommand, SUPPORTED_COMMANDS } from '../../src/tmux/support.ts'
import { SEED } from '../support/seed.ts'

const ENV = { HOME: '/home/a', X: 'one two' }
const statementsOf = (text) => [...readScript(text, (name) => ENV[name])]
const wordsOf = (text) => statementsOf(text).map(({ words }) => words)
const parse = (line) => parseCommand(line.split(' '))

describe('a command', () => {
  test.each([
    ['splitw', 'split-window'],
    ['show-option', 'show-options'],
    ['new', 'new-session'],
    ['new-w', 'new-window'],
    ['split-pane', 'split-window'],
  ])('%s is %s', (written, name) => expect(parse(written).name).toBe(name))

  test('has flags that cluster, with a value in the same word or the next', () => {
    expect(parse('new -ds work -x80 top -d')).toEqual({
      name: 'new-session',
      flags: { d: '', s: 'work', x: '80' },
      operands: ['top', '-d'],
    })
  })

  test('keeps the = of an exact target', () => expect(parse('has -t=work').flags.t).toBe('=work'))
  test('has no flags after --', () => expect(parse('send -- -l').operands).toEqual(['-l']))

  test.each([
    ['kill', 'ambiguous command: kill, could be: kill-pane, kill-server, kill-session, kill-window'],
    ['frobnicate', 'unknown command: frobnicate'],
    ['splitw -k', 'split-window: unknown flag -k'],
    ['splitw -t', 'split-window: -t needs a value'],
    ['renamew', 'rename-window: too few arguments (need at least 1)'],
    ['killp 1', 'kill-pane: too many arguments (need at most 0)'],
    ['pipep cat', "wtx does not have tmux's command pipe-pane"],
    ['pasteb -b named', 'paste-buffer: wtx does not have the flag -b'],
  ])('%s is refused by name', (line, message) => {
    expect(() => parseSupportedCommand(line.split(' '))).toThrow(message)
  })

  test('is said to take only flags that tmux has', () => {
    for (const [name, { flags, noEffect = '' }] of Object.entries(SUPPORTED_COMMANDS)) {
      for (const letter of flags + noEffect) expect(findCommand(name).flags, name).toContain(letter)
    }
  })

  test('is parsed or refused, whatever its words are', () => {
    const name = fc.constantFrom(...TMUX_COMMANDS.map((command) => command.name))
    const word = fc.string({ unit: fc.constantFrom(...'--:;dtsF= é') })
    const property = fc.property(name, fc.array(word), (first, words) => {
      try {
        expect(parseCommand([first, ...words]).name).toBe(first)
      } catch (error) {
        expect(error).toBeInstanceOf(UsageError)
      }
    })
    fc.assert(property, { seed: SEED })
  })
})

describe('an argument list', () => {
  test("starts with tmux's own options", () => {
    expect(readGlobalFlags(['-u2', '-L', 'default', 'ls', '-F', 'x'])).toEqual({
      flags: { u: '', 2: '', L: 'default' },
      words: ['ls', '-F', 'x'],
    })
  })

  test("is divided at a word's final semicolon", () => {
    expect(splitAtSemicolons(['start;', 'send', 'a;b', 'c\\;', ';', 'ls;'])).toEqual([
      ['start'],
      ['send', 'a;b', 'c;'],
      ['ls'],
    ])
  })

  test('can hold any commands', () => {
    const word = fc.string({ unit: fc.constantFrom(...'a;\\ ') })
    const property = fc.property(fc.array(fc.array(word, { minLength: 1 })), (commands) => {
      expect(splitAtSemicolons(joinWithSemicolons(commands))).toEqual(commands)
    })
    fc.assert(property, { seed: SEED })
  })
})

describe('a script', () => {
  test.each([
    ['a b; c # note\nd', [['a', 'b'], ['c'], ['d']]],
    [`a"b c"'d e' x#y`, [['ab cd e', 'x#y']]],
    [`a $X "\${X}" '$X' \\$X`, [['a', 'one two', 'one two', '$X', '$X']]],
    [`a ~/b "~" '~' c~`, [['a', '/home/a/b', '/home/a', '~', 'c~']]],
    [`a \\\n b 'c\\\nd'`, [['a', 'b', 'cd']]],
    ['bind r a \\; b', [['bind', 'r', 'a', ';', 'b']]],
    ['a\rb', [['a'], ['b']]],
    ['bind \\\\ a\r\nb', [['bind', '\\', 'a'], ['b']]],
    ['a "\\e\\101\\u00e9\\n" ""', [['a', '\x1bAé\n', '']]],
    ['if x { a "}"\n b { c } } { d }', [['if', 'x', ' a "}"\n b { c } ', ' d ']]],
    ['%if #{==:#{host},a}\n%endif', [['%if', '#{==:#{host},a}'], ['%endif']]],
  ])('%j is divided into words', (text, expected) => expect(wordsOf(text)).toEqual(expected))

  test('gives each statement its first line', () => {
    expect(statementsOf('\na \\\n b\nc {\n}\nd').map(({ line }) => line)).toEqual([2, 4, 6])
  })

  test.each([
    ['a\nb "c', 'a quote is never closed'],
    ['a\nb {\nc', 'a "{" is never closed'],
    ['a\n}', 'a "}" closes nothing'],
  ])('%j is refused with its line', (text, message) => {
    expect(() => wordsOf(text)).toThrow(expect.objectContaining({ message, line: 2 }))
  })

  test('is read or refused, whatever it holds', () => {
    const property = fc.property(fc.string({ unit: fc.constantFrom(...'a \n;{}"\'\\$#~0u', '%if ') }), (text) => {
      try {
        expect(wordsOf(text)).not.toContainEqual([])
      } catch (error) {
        expect(error).toBeInstanceOf(UsageError)
      }
    })
    fc.assert(property, { seed: SEED, numRuns: 1000 })
  })
})

describe('a key', () => {
  test.each([
    ['C-Y', 'ctrl+y'],
    ['C-i', 'tab'],
    ['^M', 'enter'],
    ['C-[', 'escape'],
    ['C-@', 'ctrl+space'],
    ['C-?', 'backspace'],
    ['M-C-m', 'alt+enter'],
    ['^V', 'ctrl+v'],
    ['M-H', 'alt+shift+h'],
    ['S-left', 'shift+left'],
    ['BTab', 'shift+tab'],
    ['Space', 'space'],
    ['|', '|'],
  ])('%s is %s', (name, chord) => expect(chordOfTmuxKey(name)).toBe(chord))

  test.each([
    ['0x41', 'A', 'A'],
    ['0x3', '\x03', '\x03'],
    ['0xe9', 'é', 'é'],
    ['KP1', '1', '\x1bOq'],
    ['kp*', '*', '\x1bOj'],
    ['KPEnter', '\n', '\x1bOM'],
    ['0xdeadbeef', undefined, undefined],
    ['KP12', undefined, undefined],
  ])('%s types %j, and %j in application mode', (name, text, applicationText) => {
    expect(textOfTmuxKey(name)).toBe(text)
    expect(textOfTmuxKey(name, { applicationKeypad: true })).toBe(applicationText)
  })

  test.each(['C-a', 'M-H', 'C-Space', 'S-F1', '`'])('%s is written as it is read', (name) => {
    expect(tmuxKeyOfChord(chordOfTmuxKey(name))).toBe(name)
  })
})

describe('a binding', () => {
  const bindingOf = (line) => keyBindingOf(parseCommand(wordsOf(line)[0]))
  const running = (commandline) => ({ action: 'tmux', commandline })

  test.each([
    ['bind -r H resizep -L', { keys: 'prefix H', repeat: true, command: running(['resizep', '-L']) }],
    ['bind -n M-n next \\; last', { keys: 'alt+n', command: running(['next', ';', 'last']) }],
    ['bind -T copy-mode-vi q { send -X cancel }', { keys: 'q', mode: 'copy', command: running(' send -X cancel ') }],
    ['unbind %', { keys: 'prefix %', command: null }],
  ])('is made from %s', (line, entry) => expect(bindingOf(line)).toEqual(entry))

  test.each([
    ['bind -n WheelUpPane copy-mode', 'wtx cannot bind the mouse event WheelUpPane'],
    ['bind -T mine a next', 'wtx does not have the key table mine'],
    ['bind t clock-mode', "wtx does not have tmux's command clock-mode"],
  ])('%s is refused', (line, message) => expect(() => bindingOf(line)).toThrow(message))
})

test.each([
  ['base-index', 'setting'],
  ['terminal-overrides[3]', 'noEffect'],
  ['@plugin', 'user'],
  ['constructor', undefined],
])('the option %s is of the kind %s', (name, kind) => expect(findOption(name)?.kind).toBe(kind))
