import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Screen } from '../../../src/terminal/screen.ts'
import { parseShellMark } from '../../../src/terminal/shell/shell-marks.ts'
import { ShellState } from '../../../src/terminal/shell/shell-state.ts'

/** A pane's shell at its first prompt, with a way to print marks as any shell would. */
function openShells() {
  const screen = new Screen({ cols: 80, rows: 24 }, 100)
  const state = new ShellState(
    screen,
    () => {},
    () => false,
  )
  state.reset({ expectsMarks: true })
  const print = (shell, ...marks) => marks.forEach((mark) => screen.parse(`\x1b]133;${mark};wtx=${shell.nonce}\x07`))
  // A and B enclose a prompt, C starts a command, and D ends it with its exit code. `n=` numbers the prompts.
  // H gives a shell's dialect, user, host and option letters.
  print(state.own, 'D;0', 'A', 'B')
  function logIn() {
    state.noteEnter('$ ')
    print(state.innermost, 'C')
    const inner = state.addInnerShell({ logins: ['ssh far'], enteredLines: [], unmarkedPrompts: [], roundTripMs: 0 })
    print(inner, 'H;posix;root;db1.example.com;i', 'D;0;n=1', 'A', 'B')
    return inner
  }
  return { screen, state, print, logIn }
}

test("an inner shell's exit code is its own, and the outer command goes on running", () => {
  const { state, print, logIn } = openShells()
  const inner = logIn()
  state.noteEnter('# ')
  print(inner, 'D;3;n=2', 'A', 'B')
  expect(inner.finished.exitCode).toBe(3)
  expect(state.own.phase).toBe('running')
})

test('an inner shell says who and where it is', () => {
  expect(openShells().logIn().identity).toMatchObject({ dialect: 'posix', user: 'root', host: 'db1' })
})

test('a prompt that is drawn again finishes no command', () => {
  const { state, print, logIn } = openShells()
  const inner = logIn()
  state.noteEnter('# ')
  print(inner, 'D;0;n=1', 'A', 'B')
  expect(inner.phase).toBe('running')
})

test("the outer shell's mark ends the inner shell, and gives its command no exit code", () => {
  const { state, print, logIn } = openShells()
  const inner = logIn()
  state.noteEnter('# ')
  print(state.own, 'D;0')
  expect(inner.hasEnded).toBe(true)
  expect(inner.current.exitCode).toBeUndefined()
})

test('the marks of a shell that has ended are not believed', () => {
  const { state, print, logIn } = openShells()
  const inner = logIn()
  print(state.own, 'D;0', 'A', 'B')
  state.noteEnter('$ ')
  print(inner, 'D;0;n=2', 'A', 'B')
  expect(state.innermost.phase).toBe('running')
})

test("ksh93's code for Ctrl+C is read as 130", () => {
  expect(parseShellMark('D;258').exitCode).toBe(130)
})

test('no mark without the nonce moves a shell on', () => {
  const field = fc.oneof(fc.constantFrom('A', 'B', 'C', 'D', 'H', 'S', 'W', 'none', '0', 'k=s', 'n=2'), fc.string())
  fc.assert(
    fc.property(fc.array(field), (fields) => {
      const { state, print } = openShells()
      print({ nonce: 'wrong' }, fields.join(';'))
      expect(state.idle).toBe(true)
    }),
    { numRuns: 50 },
  )
})

test("a command that is typed on the alternate screen does not get an earlier command's text", () => {
  const { screen, state, print } = openShells()
  const run = (text, output = '') => {
    screen.parse(`${text}\r\n`)
    print(state.own, 'C')
    screen.parse(output)
    // bash marks the start of each line of a paste.
    print(state.own, 'C', 'D;0', 'A', 'B')
    return state.finished.text
  }
  const texts = [run('tput smcup', '\x1b[?1049h'), run('false'), run('tput rmcup', '\x1b[?1049l'), run('ls')]
  expect(texts).toEqual(['tput smcup', undefined, undefined, 'ls'])
})
