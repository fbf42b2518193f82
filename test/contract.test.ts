// Users' scripts and settings rely on wtx's public names, so test/fixtures/contract.txt lists them all.
// These tests fail if a listed name has gone, and also if a new name has not been listed.
// Each line of that file is a subject, a colon and the subject's names: `action moveTab: direction window`.
import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { COMMANDS } from '../src/cli/command-table.ts'
import { GLOBAL_FLAGS, spellingsOf } from '../src/cli/global-flags.ts'
import { catalog } from '../src/cli/line.ts'
import { definitionOfEvent, EVENT_TYPES } from '../src/events/definitions.ts'
import { GLOBAL_SETTINGS, PROFILE_SETTINGS } from '../src/settings/definitions.ts'
import { THEME_SETTINGS } from '../src/settings/schemes.ts'
import { startWtx } from './support/wtx.ts'

const PINNED_LINES = readFileSync('test/fixtures/contract.txt', 'utf8').trimEnd().split('\n')

/** How the lines of each part of the contract start. Each part has a test below. */
const LINE_STARTS = {
  commands: ['options:', 'command ', 'alias '],
  actions: ['action ', 'ids:'],
  settings: ['global settings:', 'profile settings:', 'theme settings:'],
  variables: ['variables:'],
  json: ['json '],
  events: ['event '],
  results: ['result of '],
}

const COMMANDS_WITH_JSON = [
  'list-sessions',
  'list-tabs',
  'list-panes',
  'list-keys',
  'list-profiles',
  'blocks a.md',
  'show-settings',
]

const startsWithAny = (line, starts) => starts.some((start) => line.startsWith(start))
const pinnedLines = (starts) => PINNED_LINES.filter((line) => startsWithAny(line, starts)).sort()

/** Writes names in the form of the fixture's lines. */
function asLines(namesBySubject) {
  const lineOf = ([subject, names]) => [`${subject}:`, ...names.toSorted()].join(' ')
  return Object.entries(namesBySubject).map(lineOf).sort()
}

/** Lists every way of writing each flag: short, long, kebab-case and aliases. */
function flagNames(flags = {}) {
  return Object.entries(flags).flatMap(([name, flag]) => spellingsOf(name, flag))
}

/** Lists each setting's present name and its former ones, which still work. */
function settingNames(definitions) {
  return Object.entries(definitions).flatMap(([name, { formerNames = [] }]) => [name, ...formerNames])
}

test('the commands, their aliases and their flags are the pinned ones', () => {
  const found = { options: flagNames(GLOBAL_FLAGS) }
  for (const command of Object.values(COMMANDS).flat()) {
    const [name, ...aliases] = command.names
    found[`command ${name}`] = flagNames(command.flags)
    for (const alias of aliases) found[`alias ${alias}`] = [name]
  }
  expect(asLines(found)).toEqual(pinnedLines(LINE_STARTS.commands))
})

test('the actions, their aliases, their arguments and their ids are the pinned ones', () => {
  const found = { ids: [...catalog.builtIns.keys()] }
  for (const { name, args, aliases = {} } of catalog.actions) {
    found[`action ${name}`] = Object.keys(args)
    for (const alias of Object.keys(aliases)) found[`action alias ${alias}`] = [name]
  }
  expect(asLines(found)).toEqual(pinnedLines(LINE_STARTS.actions))
})

test('the settings are the pinned ones', () => {
  const found = {
    'global settings': settingNames(GLOBAL_SETTINGS),
    'profile settings': settingNames(PROFILE_SETTINGS),
    'theme settings': settingNames(THEME_SETTINGS),
  }
  expect(asLines(found)).toEqual(pinnedLines(LINE_STARTS.settings))
})

test("the variables in a pane's environment are the pinned ones", async () => {
  const wtx = startWtx()
  await wtx.ok('sh', '-c', 'env > env; echo ready; cat', ';', 'wait', '--text', 'ready')
  const found = { variables: wtx.read('env').match(/^WTX?_\w+/gm) }
  expect(asLines(found)).toEqual(pinnedLines(LINE_STARTS.variables))
})

test('the keys of the JSON output are the pinned ones', async () => {
  const wtx = startWtx({ files: { 'a.md': '    ls' } })
  await wtx.ok('new-tab')
  const found = {}
  for (const command of COMMANDS_WITH_JSON) {
    const output = await wtx.json(...command.split(' '))
    const firstItem = Array.isArray(output) ? output[0] : output
    found[`json ${command}`] = Object.keys(firstItem)
  }
  expect(asLines(found)).toEqual(pinnedLines(LINE_STARTS.json))
})

test('the events and their own keys are the pinned ones', () => {
  const found = {}
  for (const type of EVENT_TYPES) found[`event ${type}`] = Object.keys(definitionOfEvent(type).fields ?? {})
  expect(asLines(found)).toEqual(pinnedLines(LINE_STARTS.events))
})

test('the keys of a report and of a line of --control are the pinned ones', async () => {
  const wtx = startWtx({ files: { 'a.md': '```sh\ntrue\n```\n```sh {"ignore": true}\nfalse\n```\n' } })
  await wtx.ok('run', 'a.md', '--report', 'report.json')
  const report = JSON.parse(wtx.read('report.json'))
  const { stdout } = await wtx.runWith({ input: 'list-sessions\n' }, '--control')
  const found = {
    'result of a run': Object.keys(report),
    'result of a step': Object.keys(report.steps[0]),
    'result of a control line': Object.keys(JSON.parse(stdout)),
  }
  expect(asLines(found)).toEqual(pinnedLines(LINE_STARTS.results))
})

test('every line of the contract belongs to one of the tests above', () => {
  const knownStarts = Object.values(LINE_STARTS).flat()
  const uncheckedLines = PINNED_LINES.filter((line) => !startsWithAny(line, knownStarts))
  expect(uncheckedLines).toEqual([])
})
