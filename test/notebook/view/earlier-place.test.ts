import { expect, test } from 'vitest'
import { digestOf } from '../../../src/notebook/report/kept-format.ts'
import { EarlierPlaces } from '../../../src/notebook/view/earlier-place.ts'
import { fence, read } from '../parse/documents.ts'

const OWN_SHELL = { host: null, logins: [] }
const HERE = { host: null }
const ON_WEB1 = { host: 'web1', user: 'me' }

/** A notebook whose first commands have run in these places. It is reopened with `codeNow`. */
function reopen(code, places, codeNow = code) {
  const recorded = read(fence(code)).commands.slice(0, places.length)
  const steps = recorded.map(({ key, line }, index) => [
    digestOf(key),
    [{ block: 1, line, state: 'ok', ...places[index] }],
  ])
  const document = read(fence(codeNow))
  return { commands: document.commands, earlier: new EarlierPlaces(document, new Map(steps), (key) => key, 'me') }
}

test.each([
  ["the pane's own shell", OWN_SHELL, 'web1'],
  ['a local subshell', { host: null, user: 'me', logins: ['bash'] }, 'web1'],
  ['another host', { host: 'ssh db1', logins: ['ssh db1'] }, 'web1'],
  ['another user there', { host: 'web1', user: 'root', logins: ['ssh web1', 'sudo -i'] }, 'web1'],
  ['the same shell', { ...ON_WEB1, logins: ['ssh web1'] }, undefined],
  ['a new login to that host', { host: 'ssh me@web1', logins: ['ssh me@web1'] }, undefined],
])('a command after one that ran on a host is checked against %s', (_name, now, expected) => {
  const { commands, earlier } = reopen('echo one\necho two\necho three', [ON_WEB1])
  expect(earlier.loginBefore(commands[2], now)).toBe(expected)
})

test('what follows an exit is meant for the shell outside', () => {
  const { commands, earlier } = reopen('ssh web1\necho one\nexit\necho two', [HERE, ON_WEB1])
  expect(earlier.loginBefore(commands[3], OWN_SHELL)).toBeUndefined()
})

test('a run that starts with a local command is checked for its later ones', () => {
  const { commands, earlier } = reopen('echo one\necho two', [HERE, ON_WEB1])
  expect(earlier.loginAmong(commands, OWN_SHELL)).toBe('web1')
})

test('a run that logs in by itself is in the right place', () => {
  const { commands, earlier } = reopen('ssh web1\necho two', [HERE, ON_WEB1])
  expect(earlier.loginAmong(commands, OWN_SHELL)).toBeUndefined()
})

test.each([
  ['edited', 'echo mended\necho two', 'web1'],
  ['edited and moved', '\n\necho mended\necho two', 'web1'],
  ['moved, in a block that is all edited', '\n\necho mended\necho also', 'web1'],
  ['new', 'echo new\necho one\necho two', 'web1'],
  ['new, and comes before a new login', 'echo new\nssh web1\necho one\necho two', undefined],
])("a command that is %s is placed by its block's record", (_name, codeNow, expected) => {
  const { commands, earlier } = reopen('echo one\necho two', [ON_WEB1, ON_WEB1], codeNow)
  expect(earlier.loginOf(commands[0], OWN_SHELL)).toBe(expected)
})

test("a command that ran as root is not for the user's own shell", () => {
  const { commands, earlier } = reopen('echo one', [{ host: null, user: 'root' }])
  expect(earlier.loginOf(commands[0], OWN_SHELL)).toBe('the shell of root')
})
