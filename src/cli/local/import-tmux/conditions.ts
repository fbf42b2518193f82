/**
 * Decides the shell test of tmux's `if-shell` without running anything. It knows the tests for a file, a program, the
 * system and tmux's version, joined by `!`, `&&` and `||`. For any other test it has no answer.
 */
import { accessSync, constants, statSync, type Stats } from 'node:fs'
import { type as systemName } from 'node:os'
import { isAbsolute } from 'node:path'
import { splitCommands, QuoteError } from '../../../base/shell-words.ts'
import { homeOf, type Environment } from '../../../base/xdg.ts'
import { findProgram } from '../../../settings/programs.ts'
import { TMUX_VERSION } from '../../../tmux/command-table.ts'

/** A test's result. It is undefined if only a shell could find it out. */
type Answer = boolean | undefined

const MAX_TEST_LENGTH = 1000
const VERSION_NUMBER = parseFloat(TMUX_VERSION)

const OPERATOR = '(<=|>=|==|!=|<|>)'
const NUMBER = String.raw`(\d+(?:\.\d+)?)`
/** Matches `$TMUX_VERSION` or `${tmux_ver}`. */
const VERSION_VARIABLE = String.raw`\$\{?tmux_ver\w*\}?`
/** Matches shell text that has parentheses only inside quotes, such as `sed 's/(a)//'`. */
const REST_OF_PIPELINE = `(?:'[^']*'|"[^"]*"|[^'"()])*`
/** Matches `$(tmux -V | cut -c 6-)`. */
const VERSION_SUBSTITUTION = String.raw`\$\(tmux -V *\|${REST_OF_PIPELINE}\)`
const VERSION = `(?:${VERSION_VARIABLE}|${VERSION_SUBSTITUTION})`
/** Matches `$(echo "$TMUX_VERSION >= 2.1" | bc)`, which prints 1 or 0. */
const VERSION_THROUGH_BC = new RegExp(
  String.raw`\$\(echo "?${VERSION} *${OPERATOR} *${NUMBER}"? *\| *bc(?: -l)?\)`,
  'gi',
)
/** Matches `tmux -V | awk '{ exit !($2 >= 2.4) }'`. */
const VERSION_THROUGH_AWK = new RegExp(
  String.raw`tmux -V *\| *awk '\{ *exit *(!?) *\(\$2 *${OPERATOR} *${NUMBER}\);? *\}'`,
  'g',
)
/** Matches `$(uname)` or `$(uname -s)`, and the same in backticks. */
const SYSTEM_SUBSTITUTION = /\$\(uname(?: -s)?\)|`uname(?: -s)?`/g
/** Matches `uname | grep -q Darwin`, and captures grep's flags and the word. */
const SYSTEM_THROUGH_GREP = /uname(?: -s)? *\| *grep((?: -[qi]+)*) ['"]?(\w+)['"]?(?= |$)/g
/** Matches `> /dev/null`, `2> /dev/null`, `&> /dev/null` or `2>&1`, which do not change a test's result. */
const DISCARDED_OUTPUT = / *(?:[12&]?> *\/dev\/null|2>&1)/g
/** Matches shell syntax that only a shell can evaluate. A test that still has any after `fillInFacts` has no answer. */
const UNKNOWN_SYNTAX = /[$`|&<>(){}*?]/

/** Matches quoted or escaped text, or else a `~` that a shell expands. For that, it captures the blank before it. */
const QUOTED_TEXT_OR_HOME_TILDE = /'[^']*'|"(?:[^"\\]|\\.)*"|\\.|(^|\s)~(?=[/\s]|$)/gs
const HOME_VARIABLE = /\$HOME\b|\$\{HOME\}/g

const COMPARISONS: Readonly<Record<string, (left: number, right: number) => boolean>> = {
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
  '==': (left, right) => left === right,
  '!=': (left, right) => left !== right,
}

function mayAccess(path: string, mode: number): boolean {
  try {
    accessSync(path, mode)
    return true
  } catch {
    return false
  }
}

const FILE_TESTS = new Map<string, (status: Stats, path: string) => boolean>([
  ['-e', () => true],
  ['-f', (status) => status.isFile()],
  ['-d', (status) => status.isDirectory()],
  ['-c', (status) => status.isCharacterDevice()],
  ['-S', (status) => status.isSocket()],
  ['-s', (status) => status.size > 0],
  ['-r', (_status, path) => mayAccess(path, constants.R_OK)],
  ['-x', (_status, path) => mayAccess(path, constants.X_OK)],
])

const negate = (answer: Answer): Answer => (answer === undefined ? undefined : !answer)

/** Replaces the parts that ask for the version or the system by their results. */
function fillInFacts(test: string): string {
  const versionIs = (operator: string, number: string): boolean =>
    COMPARISONS[operator]!(VERSION_NUMBER, Number(number))
  return test
    .replace(DISCARDED_OUTPUT, '')
    .replace(VERSION_THROUGH_BC, (_match, operator: string, number: string) =>
      versionIs(operator, number) ? '1' : '0',
    )
    .replace(VERSION_THROUGH_AWK, (_match, not: string, operator: string, number: string) =>
      // awk's `exit` gives 1, a failure, for a true comparison, so the test succeeds on one only after a `!`.
      String(versionIs(operator, number) === (not === '!')),
    )
    .replace(SYSTEM_THROUGH_GREP, (_match, flags: string, word: string) =>
      String(new RegExp(word, flags.includes('i') ? 'i' : '').test(systemName())),
    )
    .replace(SYSTEM_SUBSTITUTION, systemName())
}

/** Decides what stands between `[` and `]`. */
function decideExpression(words: readonly string[]): Answer {
  const [first = '', second = '', third] = words
  if (first === '!') return negate(decideExpression(words.slice(1)))
  const fileTest = FILE_TESTS.get(first)
  // A `~` that is still there was in quotes, so it names a folder called `~`, which nobody has.
  if (fileTest && words.length === 2 && second.startsWith('~/')) return false
  if (fileTest && words.length === 2 && isAbsolute(second)) {
    return mayAccess(second, constants.F_OK) && fileTest(statSync(second), second)
  }
  if (words.length !== 3) return undefined
  if (['=', '==', '-eq'].includes(second)) return first === third
  return ['!=', '-ne'].includes(second) ? first !== third : undefined
}

function decideCommand([program, ...args]: readonly string[], env: Environment): Answer {
  const isInstalled = (names: readonly string[]): Answer =>
    names.length === 1 ? findProgram(names[0]!, env) !== undefined : undefined
  switch (program) {
    case '!':
      return negate(decideCommand(args, env))
    case 'true':
    case 'false':
      return program === 'true'
    case 'test':
      return decideExpression(args)
    case '[':
    case '[[':
      return decideExpression(args.slice(0, -1))
    case 'which':
    case 'type':
    case 'hash':
      return isInstalled(args.filter((arg) => !arg.startsWith('-')))
    case 'command':
      return args[0] === '-v' ? isInstalled(args.slice(1)) : undefined
    default:
      return undefined
  }
}

/** Decides one command of a test, given as text with no `&&` or `||` in it. */
function decideOne(text: string, env: Environment): Answer {
  // Once the words are split, an escaped `$` cannot be told from one that starts a variable.
  if (text.includes('\\$')) return undefined
  const withoutTildes = text.replace(QUOTED_TEXT_OR_HOME_TILDE, (quoted, blank: string | undefined) =>
    blank === undefined ? quoted : `${blank}"$HOME"`,
  )
  const expandHome = (part: string): string => part.replace(HOME_VARIABLE, () => homeOf(env))
  try {
    const commands = splitCommands(withoutTildes, expandHome)
    const isPlain = commands.length === 1 && !commands[0]!.words.some((word) => UNKNOWN_SYNTAX.test(word))
    return isPlain ? decideCommand(commands[0]!.words, env) : undefined
  } catch (error) {
    if (error instanceof QuoteError) return undefined
    throw error
  }
}

/** Returns whether the test would succeed, or nothing if only a shell could tell. */
export function decideTest(test: string, env: Environment): Answer {
  // In a test, `#{…}` is a format, whose value depends on the pane.
  if (test.length > MAX_TEST_LENGTH || test.includes('#')) return undefined
  // The split keeps the operators, so `rest` holds an operator, a command, an operator, a command, and so on.
  const [first = '', ...rest] = fillInFacts(test).split(/(&&|\|\|)/)
  let answer = decideOne(first, env)
  for (let index = 0; index < rest.length && answer !== undefined; index += 2) {
    // The next command runs after a success and `&&`, or after a failure and `||`.
    const runsNext = answer === (rest[index] === '&&')
    if (runsNext) answer = decideOne(rest[index + 1]!, env)
  }
  return answer
}
