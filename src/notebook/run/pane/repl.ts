/** Typing code into a REPL or a database client, so that it means what it does in a file. */
import { encodePaste } from '../../../input/encode.ts'
import type { Terminal } from '../../../terminal/terminal.ts'
import { CTRL_D } from '../../../text/control-codes.ts'
import { isPromptOfProgram } from '../../parse/program-prompts.ts'
import type { Step } from '../step.ts'
import { ENTER, LITERAL_NEXT } from './keys.ts'

/**
 * Many programs have prompts like Node's `> ` or irb's, so for these the foreground process must have a matching name
 * too. Python's `>>> ` is enough by itself, and so is recognised behind ssh as well. Some versions of Node name their
 * process `MainThread`.
 */
const PROGRAM_NAMES = new Map([
  ['node', /^(node|deno|bun|MainThread)/],
  ['ruby', /^(irb|ruby|pry)/],
])

/** Continuation prompts, or output with no line end, may stand before Python's prompt on its row. */
const PYTHON_PROMPT_ENDING = />>> $/
/** irb's prompt with `--simple-prompt`. */
const SIMPLE_RUBY_PROMPT = '>> '

/** The program that could take this step at its own prompt: `python`, `sql` and so on. */
export function programFor({ command, block, directory }: Step): string | undefined {
  // A step that only changes directory is for a shell. Lines that the user selected go as they stand to any prompt.
  if (directory !== undefined || command.isVerbatim) return undefined
  // `inputFor` comes from a prompt that the document shows, such as `sqlite> `, and `repl` from the block's language.
  return command.inputFor ?? block.repl
}

/** Whether this program is waiting at its main prompt, rather than for the rest of a statement. */
export function isProgramWaiting(program: string, terminal: Terminal): boolean {
  const { phase } = terminal.shell.innermost
  // In any other phase, a shell with marks is at its own prompt, so no program can be waiting.
  if (phase !== 'running' && phase !== 'none') return false
  const shown = terminal.shownPrompt
  const isItsPrompt =
    isPromptOfProgram(program, shown) ||
    (program === 'python' && PYTHON_PROMPT_ENDING.test(shown)) ||
    (program === 'ruby' && shown === SIMPLE_RUBY_PROMPT)
  return isItsPrompt && (PROGRAM_NAMES.get(program)?.test(terminal.foreground()?.name ?? '') ?? true)
}

const TRIPLE_QUOTED_STRING = /("""|''')(?:\\[^]|[^\\])*?(?:\1|$)/
const ONE_LINE_STRING = /"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*'/
const COMMENT = /#.*/
const JOINED_LINE = /\\\n/
const BRACKET_OR_LINE_END = /[[({\])}\n]/
/** Only brackets and line ends matter. The other tokens are matched so that those inside them are passed over. */
const PYTHON_TOKEN = new RegExp(
  [TRIPLE_QUOTED_STRING, ONE_LINE_STRING, COMMENT, JOINED_LINE, BRACKET_OR_LINE_END]
    .map(({ source }) => source)
    .join('|'),
  'g',
)

const BLANK_OR_COMMENT = /^\s*(#.*)?$/
const CONTINUES_STATEMENT = /^(\s|(else|elif|except|finally)\b)/
/** At Python's prompt, a compound statement runs only after an empty line. */
const COMPOUND_STATEMENT = /^(@|(def|class|if|for|while|try|with|async)\b|match\b.*:\n)/

/** Splits code at the line ends that are outside brackets and strings. */
function logicalLines(code: string): string[] {
  const lines: string[] = []
  let start = 0
  let depth = 0
  for (const { 0: token, index } of `${code}\n`.matchAll(PYTHON_TOKEN)) {
    if ('[({'.includes(token)) {
      depth++
    } else if ('])}'.includes(token)) {
      depth--
    } else if (token === '\n' && depth <= 0) {
      lines.push(code.slice(start, index))
      start = index + 1
    }
  }
  return [...lines, code.slice(start)]
}

/** The top-level statements, without the blank lines and comments that would end a block early at a prompt. */
export function pythonStatements(code: string): string[] {
  const statements: string[] = []
  let followsDecorator = false
  for (const line of logicalLines(code)) {
    if (BLANK_OR_COMMENT.test(line)) continue
    const continues = statements.length > 0 && (followsDecorator || CONTINUES_STATEMENT.test(line))
    statements.push(continues ? `${statements.pop()}\n${line}` : line)
    followsDecorator = line.startsWith('@')
  }
  return statements
}

/** What is typed at one prompt. */
export interface Keystrokes {
  readonly keys: string
  /** How many lines the program will have echoed by the time that it has read the keys. */
  readonly lineCount: number
}

/** The keys for one statement of this program, or for one command of any other. */
export function keystrokesFor(text: string, options: { program?: string; bracketedPaste: boolean }): Keystrokes {
  const { program, bracketedPaste } = options
  const enterCount = program === 'python' && COMPOUND_STATEMENT.test(text) ? 2 : 1
  const enters = ENTER.repeat(enterCount)
  if (bracketedPaste) return { keys: encodePaste(text, true) + enters, lineCount: 1 }

  const lines = text.split('\n')
  const typed = lines.join(ENTER)
  if (program === 'node' && lines.length > 1) {
    // Line by line, Node would run a call before it saw the `.then` on the next line.
    return { keys: `.editor${ENTER}${typed}${ENTER}${CTRL_D}`, lineCount: lines.length + 1 }
  }
  // Node takes a tab that comes in a burst of keys as it is.
  // Any other program could take a tab for completion, unless `LITERAL_NEXT` (Ctrl+V) comes before it.
  const withLiteralTabs = program === 'node' ? typed : typed.replaceAll('\t', `${LITERAL_NEXT}\t`)
  return { keys: withLiteralTabs + enters, lineCount: lines.length - 1 + enterCount }
}
