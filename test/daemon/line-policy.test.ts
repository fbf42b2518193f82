import { describe, expect, test, vi } from 'vitest'
import { splitCommands } from '../../src/base/shell-words.ts'
import { parseArguments } from '../../src/cli/line.ts'
import {
  chooseDisplay,
  chooseSession,
  closesSessionOnFailure,
  opensSession,
  planLine,
} from '../../src/daemon/line/policy.ts'

/** Parses what a user would type in a shell, starting with `wtx`. A file that `-f` names holds `list-sessions`. */
function parse(typed) {
  const [{ words }] = splitCommands(typed)
  return parseArguments(words.slice(1), () => 'list-sessions')
}

describe('opensSession', () => {
  test.each(['wtx', 'wtx -w work', 'wtx htop', 'wtx split-pane', 'wtx -f file', "wtx 'version ; new-tab'"])(
    '%s opens a session',
    (typed) => {
      expect(opensSession(parse(typed))).toBe(true)
    },
  )

  test.each(['wtx ls', 'wtx version', 'wtx restore --list', "wtx 'ls ; new-tab'"])('%s opens none', (typed) => {
    expect(opensSession(parse(typed))).toBe(false)
  })
})

describe('chooseSession', () => {
  const outside = { isCalledFromPane: false, windowingBehavior: 'useNew' }
  const inPane = { ...outside, isCalledFromPane: true }

  test('-w wins over the calling pane', () => {
    expect(chooseSession(parse('wtx -w work new-tab'), inPane)).toBe('named')
  })

  test("a line from a pane acts on that pane's session", () => {
    expect(chooseSession(parse('wtx new-tab'), inPane)).toBe('callers')
  })

  test('an opening line from outside gets a new session', () => {
    expect(chooseSession(parse('wtx new-tab'), outside)).toBe('new')
  })

  test('windowingBehavior can send an opening line to the most recent session', () => {
    expect(chooseSession(parse('wtx new-tab'), { ...outside, windowingBehavior: 'useAnyExisting' })).toBe('mostRecent')
  })

  test('any other line from outside acts on the most recent session', () => {
    expect(chooseSession(parse('wtx list-panes'), outside)).toBe('mostRecent')
  })
})

describe('planLine', () => {
  function plan(typed, { sessionExists, startup = 'wtx' }) {
    const startupCommands = () => parse(startup).commands
    const { commands, createsSession } = planLine(parse(typed), { sessionExists, startupCommands })
    return { actions: commands.map((entry) => entry.command.action), createsSession }
  }

  test.each([
    ['wtx', ['newTab']],
    ['wtx -w work', ['newTab']],
    ['wtx new-tab', ['newTab']],
    ['wtx split-pane', ['newTab', 'splitPane']],
  ])('with no session, %s creates one and runs %j', (typed, actions) => {
    expect(plan(typed, { sessionExists: false })).toEqual({ actions, createsSession: true })
  })

  test.each([
    ['wtx', ['newTab']],
    ['wtx -w work', []],
    ['wtx split-pane', ['splitPane']],
  ])('in a running session, %s runs %j', (typed, actions) => {
    expect(plan(typed, { sessionExists: true })).toEqual({ actions, createsSession: false })
  })

  test.each(['wtx restore', 'wtx list-panes'])('%s creates no session', (typed) => {
    expect(plan(typed, { sessionExists: false }).createsSession).toBe(false)
  })

  test('a bare line runs the start-up commands in a new session', () => {
    expect(plan('wtx', { sessionExists: false, startup: 'wtx split-pane' }).actions).toEqual(['newTab', 'splitPane'])
  })

  test.each([
    ['wtx', true],
    ['wtx new-tab', false],
  ])('%s does not read the start-up commands when sessionExists is %s', (typed, sessionExists) => {
    const startupCommands = vi.fn()
    planLine(parse(typed), { sessionExists, startupCommands })
    expect(startupCommands).not.toHaveBeenCalled()
  })
})

describe('chooseDisplay', () => {
  const atTerminal = {
    isCalledFromPane: false,
    callerHasTerminal: true,
    producesOutput: false,
    sessionHasClient: false,
  }

  test.each([
    ['wtx', {}, 'attach'],
    ['wtx new-tab', {}, 'attach'],
    ['wtx rename-tab x', {}, 'none'],
    ['wtx --detached', {}, 'none'],
    ['wtx new-tab -P', { producesOutput: true }, 'none'],
    ['wtx -w work', { callerHasTerminal: false }, 'none'],
    ['wtx -w work new-tab', { sessionHasClient: true }, 'none'],
    ['wtx -w work', { sessionHasClient: true }, 'attach'],
    ['wtx', { isCalledFromPane: true }, 'none'],
    ['wtx -w work new-tab', { isCalledFromPane: true }, 'none'],
    ['wtx -w work', { isCalledFromPane: true }, 'switchClient'],
  ])('%s with %j gives %s', (typed, facts, display) => {
    expect(chooseDisplay(parse(typed), { ...atTerminal, ...facts })).toBe(display)
  })
})

describe('closesSessionOnFailure', () => {
  const fresh = { hasTabs: true, hasWaited: false, holdsOlderPane: false }

  test('a session in which nothing has happened is closed', () => {
    expect(closesSessionOnFailure(fresh)).toBe(true)
  })

  test('a session whose program has been waited for is kept', () => {
    expect(closesSessionOnFailure({ ...fresh, hasWaited: true })).toBe(false)
  })

  test('a session that holds a pane from another is kept', () => {
    expect(closesSessionOnFailure({ ...fresh, holdsOlderPane: true })).toBe(false)
  })

  test('a session with no tabs is closed even after a wait', () => {
    expect(closesSessionOnFailure({ ...fresh, hasTabs: false, hasWaited: true })).toBe(true)
  })
})
