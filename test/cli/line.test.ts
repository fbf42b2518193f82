import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { Failure } from '../../src/base/errors.ts'
import { splitCommands } from '../../src/base/shell-words.ts'
import { COMMANDS } from '../../src/cli/command-table.ts'
import { mayBeLocal } from '../../src/cli/global-flags.ts'
import { commandHelp, generalHelp } from '../../src/cli/help.ts'
import { catalog, parseArguments, unknownCommandMessage } from '../../src/cli/line.ts'
import { LOCAL_FAMILIES } from '../../src/cli/local/index.ts'
import { fuzzRuns } from '../support/fuzz.ts'

const ALL_COMMANDS = Object.values(COMMANDS).flat()

/** Parses what would follow `wtx` in a shell. `fileText` is the text of the file that `-f` names. */
function parse(line, fileText) {
  const argv = splitCommands(line)[0]?.words ?? []
  return parseArguments(argv, () => fileText)
}

/** What a line runs: an action as an object, and a local command as its name with its operands. */
function commands(line, fileText) {
  return parse(line, fileText).commands.map(({ command, local, operands }) => {
    return command ?? [local.names[0], ...operands].join(' ')
  })
}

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
  ['sp -t %x', 'expected a pane'],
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

test.each([
  ['sp -t %x', /^sp: pane: expected a pane/],
  ['nt --transaction', /^nt: unknown option --transaction/],
  ['action', /^action: NAME\|JSON is missing/],
  ['action nope', /^there is no action "nope"/],
])('the error of wtx %s begins with what is wrong as the user wrote it', (line, start) => {
  expect(() => parse(line)).toThrow(start)
})

test('a file of commands has comments, blank lines and semicolons', () => {
  expect(commands('-f x', '# layout\r\n\r\nnt --title "a b" ; sp -H # below\r\nsp\r\n')).toEqual([
    tab({ tabTitle: 'a b' }),
    split({ split: 'down' }),
    split(),
  ])
})

test.each([
  ['nt\n\nsp -Q', 'x:3: sp: unknown option -Q'],
  ['nt\nsp "', 'x:2: a quote is never closed'],
])('the error in the file %j names its line', (fileText, message) => {
  expect(() => parse('-f x', fileText)).toThrow(message)
})

test('global options are read before a command and among its flags', () => {
  expect(parse('-s -1 --detached nt --initial-rows 5').options).toMatchObject({
    window: '-1',
    detached: true,
    initialRows: 5,
  })
})

test('any words either parse or get a message', () => {
  const separators = [';', '\\;', '--', '-']
  const flags = ['-t', '-w', '-%', '--json', '--size']
  const objectMembers = ['--__proto__', 'constructor']
  const json = ['{"action":"wt"}', '{"action":null}', '[']
  const commandNames = ALL_COMMANDS.map(({ names }) => names[0])
  const word = fc.oneof(
    fc.constantFrom(...separators, ...flags, ...objectMembers, ...json, ...commandNames),
    fc.string(),
  )
  fc.assert(
    fc.property(fc.array(word, { maxLength: 6 }), (words) => {
      try {
        for (const { command } of parseArguments(words, () => '').commands) {
          if (command) expect(catalog.title(command)).toBeTruthy()
        }
      } catch (error) {
        expect(error).toBeInstanceOf(Failure)
      }
    }),
    { numRuns: fuzzRuns(1250) },
  )
})

function expectToFitScreen(page) {
  const rows = page.trimEnd().split('\n')
  expect(rows.length).toBeLessThanOrEqual(24)
  for (const row of rows) expect(row.length, row).toBeLessThanOrEqual(80)
}

test('the general help fits a screen', () => {
  expectToFitScreen(generalHelp(COMMANDS))
})

describe.each(ALL_COMMANDS.map((syntax) => [syntax.names[0], syntax]))('the help of %s', (_name, syntax) => {
  test('fits a screen', () => {
    expectToFitScreen(commandHelp(syntax))
  })

  test('has examples that parse', () => {
    for (const example of syntax.examples) {
      const withoutRedirection = example.replace(/ >.*/, '')
      expect(parse(withoutRedirection, 'nt').commands.length).toBeGreaterThan(0)
    }
  })
})

test('the thin client knows every command that needs no daemon', () => {
  const namesOf = (someCommands) => someCommands.flatMap(({ names }) => names)
  const localNames = namesOf(Object.values(LOCAL_FAMILIES).flat())
  const namesTakenForLocal = namesOf(ALL_COMMANDS).filter((name) => mayBeLocal(['-w', 'x', name]))
  expect(namesTakenForLocal.sort()).toEqual(localNames.sort())
})

test('of two commands that are equally near, the one that the word starts is suggested', () => {
  expect(unknownCommandMessage('list-window')).toContain('Did you mean "list-windows"?')
})
