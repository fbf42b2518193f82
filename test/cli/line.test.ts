import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Failure } from '../../src/base/errors.ts'
import { splitCommands } from '../../src/base/shell-words.ts'
import { mayBeLocal } from '../../src/cli/global-flags.ts'
import { commandHelp, generalHelp } from '../../src/cli/help.ts'
import { catalog, COMMANDS, parseArguments } from '../../src/cli/line.ts'
import { LOCAL_FAMILIES } from '../../src/cli/local/index.ts'

const argv = (line) => splitCommands(line)[0]?.words ?? []
const parse = (line, file) => parseArguments(argv(line), () => file)
const commands = (line, file) =>
  parse(line, file).steps.map((step) => step.command ?? [step.local.names[0], ...step.operands].join(' '))
const tab = (args) => ({ action: 'newTab', ...args })
const split = (args) => ({ action: 'splitPane', ...args })

test.each([
  [String.raw`new-tab \; split-pane`, [tab(), split()]],
  [String.raw`new-tab\; split-pane`, [tab(), split()]],
  [`'new-tab ; split-pane -H'`, [tab(), split({ split: 'down' })]],
  [`-w x 'nt;sp sh -c "a; b"'`, [tab(), split({ commandline: ['sh', '-c', 'a; b'] })]],
  [`sh -c 'make; make test'`, [tab({ commandline: ['sh', '-c', 'make; make test'] })]],
  [String.raw`echo a\; b`, [tab({ commandline: ['echo', 'a;', 'b'] })]],
  [String.raw`find . -exec ls {} '\;' \; nt`, [tab({ commandline: ['find', '.', '-exec', 'ls', '{}', ';'] }), tab()]],
  [String.raw`\; \; \;`, [tab(), tab(), tab(), tab()]],
  ['-- ls', [tab({ commandline: ['ls'] })]],
  ['new-tab ls -d x -- y', [tab({ commandline: ['ls', '-d', 'x', '--', 'y'] })]],
  [
    String.raw`--profile 'A B' --startingDirectory x \; --p c \; -pd`,
    [tab({ profile: 'A B', startingDirectory: 'x' }), tab({ profile: 'c' }), tab({ profile: 'd' })],
  ],
  [
    `nt --starting-directory=x --tab-color '#f00' --title ''`,
    [tab({ startingDirectory: 'x', tabColor: '#f00', tabTitle: '' })],
  ],
  [`nt --title '"007"' -p 1e3 -d --`, [tab({ tabTitle: '"007"', profile: '1e3', startingDirectory: '--' })]],
  [
    String.raw`cat \; split-pane --target 0 -V -% 30 top`,
    [tab({ commandline: ['cat'] }), split({ pane: '0', split: 'right', size: 0.3, commandline: ['top'] })],
  ],
  ['sp -HV -s .25 -D', [split({ split: 'right', size: 0.25, splitMode: 'duplicate' })]],
  ['sp -H false', [split({ split: 'down', commandline: ['false'] })]],
  [
    String.raw`ft -t 2 \; ft -n \; fp -t 1 \; mf LEFT \; mf -d up \; mp -t 1`,
    [
      { action: 'switchToTab', index: 2 },
      { action: 'nextTab', tabSwitcherMode: 'disabled' },
      { action: 'focusPane', pane: '1' },
      { action: 'moveFocus', direction: 'LEFT' },
      { action: 'moveFocus', direction: 'up' },
      { action: 'movePane', index: 1 },
    ],
  ],
  [`action '{"action": "splitVertical"}'`, [split({ split: 'right' })]],
  ...['help', '--help', '-h', '-?', '/?'].map((word) => [`'${word}'`, ['help']]),
  ...['version', '--version', '-v'].map((word) => [word, ['version']]),
  ['split-pane --help', ['help split-pane']],
])('wtx %s', (line, expected) => {
  expect(commands(line)).toEqual(expected)
})

test.each([
  ['new-tab --titel x', 'unknown option --titel. Did you mean "--title"?'],
  ['sp -% 100', '-% takes a number from 1 to 99'],
  ['sp -t x', 'expected a pane'],
  ['nt -p', '-p needs a value'],
  ['mf lfet', 'Did you mean "left"?'],
  ['ft -n -p', 'only one of'],
  ['action togglePaneZom', 'Did you mean "togglePaneZoom"?'],
  ['wait', 'exactly one of'],
  ["wait --text '('", 'Invalid regular expression'],
  ['rename-tab', 'NAME is missing'],
  ['ls x', 'unexpected argument "x"'],
  ['-M --size 80,24', 'cannot be given together'],
  ['new-tab --fullscreen --initialPosition 1,2', 'cannot be given together'],
  ['--size 0,5', 'from 1 to 2000'],
  ['-w a nt -w b', '-w names two'],
  [String.raw`nt \; run x`, 'cannot be part of a chain'],
])('wtx %s is wrong', (line, message) => {
  expect(() => parse(line)).toThrow(expect.objectContaining({ exitCode: 2, message: expect.stringContaining(message) }))
})

test('a file has comments, blank lines and semicolons, and its errors name the line', () => {
  expect(commands('-f x', '# layout\r\n\r\nnt --title "a b" ; sp -H # below\r\nsp\r\n')).toEqual([
    tab({ tabTitle: 'a b' }),
    split({ split: 'down' }),
    split(),
  ])
  expect(() => parse('-f x', 'nt\n\nsp -Q')).toThrow('x:3: sp: unknown option -Q')
  expect(() => parse('-f x', 'nt\nsp "')).toThrow('x:2: a quote is never closed')
})

test('global options are read before a command and among its flags', () => {
  expect(parse('-s -1 --detached nt --initial-rows 5').options).toMatchObject({
    window: '-1',
    detached: true,
    initialRows: 5,
  })
})

test('any words either parse or get a message', () => {
  const word = fc.oneof(
    fc.constantFrom(
      ';',
      '\\;',
      '--',
      '-',
      '-t',
      '-w',
      '-%',
      '--json',
      '--size',
      '--__proto__',
      'constructor',
      '{"action":"wt"}',
      '{"action":null}',
      '[',
      ...Object.values(COMMANDS)
        .flat()
        .map(({ names }) => names[0]),
    ),
    fc.string(),
  )
  fc.assert(
    fc.property(fc.array(word, { maxLength: 6 }), (words) => {
      try {
        for (const { command } of parseArguments(words, () => '').steps)
          if (command) expect(catalog.title(command)).toBeTruthy()
      } catch (error) {
        expect(error).toBeInstanceOf(Failure)
      }
    }),
    { numRuns: 5000 },
  )
})

test.each(
  Object.values(COMMANDS)
    .flat()
    .map((syntax) => [syntax.names[0], syntax]),
)('the help of %s fits a screen, and its examples parse', (_, syntax) => {
  for (const help of [commandHelp(syntax), generalHelp(COMMANDS)]) {
    expect(help.trimEnd().split('\n').length).toBeLessThanOrEqual(24)
    expect(help).not.toMatch(/.{81}/)
  }
  for (const example of syntax.examples)
    expect(parse(example.replace(/ >.*/, ''), 'nt').steps.length).toBeGreaterThan(0)
})

test('the thin client knows every command that needs no daemon', () => {
  const local = Object.values(LOCAL_FAMILIES)
    .flat()
    .flatMap(({ names }) => names)
  expect(
    Object.values(COMMANDS)
      .flat()
      .flatMap(({ names }) => names)
      .filter((name) => mayBeLocal(['-w', 'x', name]))
      .sort(),
  ).toEqual(local.sort())
})
