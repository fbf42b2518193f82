import { expect, test } from 'vitest'
import { examineCommand } from '../../../src/notebook/parse/shell/examine.ts'

test.each([
  ['exit 1', 'exit'],
  ['builtin exit', 'exit'],
  ['a || exit', 'exit'],
  ['exec zsh', 'exec'],
  ['set -euo pipefail', 'set -e'],
  ['(exit 1)', undefined],
  ['f() { exit; }', undefined],
  ['exec 3>x', undefined],
  ['echo exit', undefined],
  ['set -x', undefined],
])('%s ends the shell by %s', (code, how) => {
  expect(examineCommand(code).endsShell).toBe(how)
})

test.each(['readonly A', 'typeset A', 'getopts ab name', 'unset A', '. ./env', 'builtin source env'])(
  'fish hands %j to bash and takes its variables back',
  (code) => {
    expect(examineCommand(code)).toMatchObject({ posixOnly: true, sharesState: true })
  },
)

test('fish hands shopt to bash', () => {
  expect(examineCommand('shopt -s globstar').posixOnly).toBe(true)
})

test('fish changes its own directory', () => {
  expect(examineCommand('cd /tmp').posixOnly).toBe(false)
})
