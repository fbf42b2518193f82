import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { GLOBAL_FLAGS, spellingsOf } from '../src/cli/global-flags.ts'
import { catalog, COMMANDS } from '../src/cli/line.ts'
import { GLOBAL_SETTINGS, PROFILE_SETTINGS } from '../src/settings/definitions.ts'
import { THEME_SETTINGS } from '../src/settings/schemes.ts'
import { startWtx } from './support/wtx.ts'

const flagsOf = (flags = {}) => Object.entries(flags).flatMap(([name, flag]) => spellingsOf(name, flag))
const settingsOf = (definitions) => Object.entries(definitions).flatMap(([name, { was = [] }]) => [name, ...was])

/** Each line of the fixture is a subject, a colon, and the names that it has. */
test('every public name is pinned, and every pinned one is still there', async () => {
  const wtx = startWtx({ files: { 'a.md': '    ls' } })
  await wtx.ok('sh', '-c', 'env > env; echo ready; cat', ';', 'wait', '--text', 'ready')
  const names = {
    options: flagsOf(GLOBAL_FLAGS),
    ...Object.fromEntries(
      Object.values(COMMANDS)
        .flat()
        .flatMap(({ names, flags }) => [
          [`command ${names[0]}`, flagsOf(flags)],
          ...names.slice(1).map((alias) => [`alias ${alias}`, [names[0]]]),
        ]),
    ),
    ...Object.fromEntries(
      catalog.actions.flatMap(({ name, args, aliases = {} }) => [
        [`action ${name}`, Object.keys(args)],
        ...Object.keys(aliases).map((alias) => [`action alias ${alias}`, [name]]),
      ]),
    ),
    ids: [...catalog.builtIns.keys()],
    'global settings': settingsOf(GLOBAL_SETTINGS),
    'profile settings': settingsOf(PROFILE_SETTINGS),
    'theme settings': settingsOf(THEME_SETTINGS),
    variables: wtx
      .read('env')
      .match(/^WTX?_\w+/gm)
      .sort(),
  }
  for (const line of [
    'list-sessions',
    'list-tabs',
    'list-panes',
    'list-keys',
    'list-profiles',
    'blocks a.md',
    'show-settings',
  ]) {
    names[`json ${line}`] = Object.keys([await wtx.json(...line.split(' '))].flat()[0])
  }
  const lines = Object.entries(names).map(([subject, own]) => `${subject}: ${own.toSorted().join(' ')}`.trimEnd())
  expect(lines.sort()).toEqual(readFileSync('test/fixtures/contract.txt', 'utf8').trimEnd().split('\n').sort())
})
