// The page on tmux's commands lists all that is accepted, so that nothing has no effect without saying so.
import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { NO_EFFECT_OPTIONS, TMUX_OPTIONS } from '../../src/tmux/options.ts'
import { SUPPORTED_COMMANDS } from '../../src/tmux/support.ts'

const PAGE = readFileSync('docs/tmux-commands.md', 'utf8')

/** Matches a row of the table of commands, and captures the name, the flags, and those that have no effect. */
const COMMAND_ROW = /^\| `([a-z-]+)` \|[^|\n]*\|([^|\n]*)\|([^|\n]*)\|$/gm

const lettersOf = (cell) => cell.replace(/[-` ]/g, '')

test('it has every command, with its flags', () => {
  const rows = Array.from(PAGE.matchAll(COMMAND_ROW), ([, name, flags, noEffect]) => [
    name,
    { flags: lettersOf(flags), noEffect: lettersOf(noEffect) || undefined },
  ])
  expect(Object.fromEntries(rows)).toEqual(SUPPORTED_COMMANDS)
})

test('it has every option', () => {
  const names = [...Object.keys(TMUX_OPTIONS), ...NO_EFFECT_OPTIONS]
  expect(names.filter((name) => !PAGE.includes(`\`${name}\``))).toEqual([])
})
