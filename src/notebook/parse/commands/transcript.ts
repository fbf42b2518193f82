/** Takes the commands out of a transcript: a block in which they stand after prompts, among their output. */
import { programPromptOf, type ProgramPrompt } from '../program-prompts.ts'
import { LoginPrompts } from './login-prompts.ts'
import { commandAt, readCommand } from './posix.ts'
import { CONTINUATION_PROMPT, SHELL_PROMPT } from './shell-prompts.ts'
import { isBlank, isBlankOrComment, type CommandSpan } from './span.ts'
import { isWholeStatement } from './sql.ts'

/** Programs that are often redirected with no space, as in `echo> file`. Any other word before `> ` is a prompt. */
const WRITES_FILE = /^(echo|printf|cat|ls|date|env|true|pwd|sort|tee)$/

/** Finds the prompt of a program other than a shell, such as `sqlite> `, at the start of a line. */
export const inputPromptOf = (line: string): ProgramPrompt | undefined =>
  programPromptOf(line, (word) => WRITES_FILE.test(word))

/** Whether a line starts with a program's prompt, or with a shell's prompt of a form that output hardly ever has. */
export const hasPrompt = (line: string): boolean => SHELL_PROMPT.test(line) || inputPromptOf(line) !== undefined

/** A word with a slash or an extension, such as `logs/today` or `out.txt`, but no flag, address or assignment. */
const FILE_LIKE_WORD = String.raw`(?!-|\S*[:=])\S*(\/|\.\w)\S*`
/** ` 2>&1` */
const MORE_REDIRECTIONS = String.raw`( +\d?>\S+)*`
const BACKSLASH_OR_COMMENT = String.raw`( +\\| +#.*)?`
/** A line that could be only a redirection, such as `> out.txt` or `> /dev/null 2>&1`. */
const MAY_REDIRECT = new RegExp(`^> +${FILE_LIKE_WORD}${MORE_REDIRECTIONS}${BACKSLASH_OR_COMMENT} *$`)

/**
 * Returns the reason to refuse a command whose later lines can be read in two ways. After a backslash, `> out.txt` is
 * either a redirection, or the shell's prompt and an argument. It is surely a prompt only if some other line of the
 * command has a `> ` that cannot be a redirection.
 */
function ambiguityIn(commandLines: readonly string[]): string | undefined {
  const later = commandLines.slice(1)
  const isAmbiguous = (line: string, index: number): boolean =>
    commandLines[index]!.endsWith('\\') && MAY_REDIRECT.test(line)
  if (later.length === 0 || !later.every(isAmbiguous)) return undefined
  return (
    `goes on with "${later[0]!.trim()}", whose > may be a prompt or a redirection. ` +
    'Remove the > if it is a prompt, or else indent it'
  )
}

/**
 * The shell command after a prompt. `opening` is the line `first` without that prompt. Its later lines may each have
 * the shell's `> ` before them.
 */
function shellCommandAt(lines: readonly string[], first: number, opening: string): CommandSpan {
  let lineCount = 1
  while (CONTINUATION_PROMPT.test(lines[first + lineCount] ?? '')) lineCount++
  const lineAt = (index: number): string =>
    index === 0 ? opening : lines[first + index]!.replace(CONTINUATION_PROMPT, '')
  const found = lineCount > 1 ? readCommand(lineCount, lineAt) : undefined
  if (found?.kind !== 'complete') return commandAt(lines, first, opening)
  const last = first + found.lineCount - 1
  return { text: found.text, first, last, refusal: ambiguityIn(lines.slice(first, last + 1)) }
}

const MAX_UNPROMPTED_SQL_LINES = 200

/**
 * The later lines of an SQL statement that a document shows without their prompts. There are none unless they complete
 * the statement before a blank line or the next prompt.
 */
function unpromptedSqlLines(lines: readonly string[], first: number, opening: string): string[] {
  const later: string[] = []
  while (!isWholeStatement([opening, ...later].join('\n'))) {
    const line = lines[first + later.length + 1]
    if (line === undefined || isBlank(line) || hasPrompt(line) || later.length > MAX_UNPROMPTED_SQL_LINES) return []
    later.push(line)
  }
  return later
}

/** The lines after `first` that start with a continuation prompt, without it. */
function continuedLines(lines: readonly string[], first: number, laterPrompt: string): string[] {
  const pattern = new RegExp(String.raw`^\s*(?:${laterPrompt})(?: |$)`)
  const later: string[] = []
  for (let index = first + 1; index < lines.length; index++) {
    const line = lines[index]!
    if (!pattern.test(line) || inputPromptOf(line)) break
    later.push(line.replace(pattern, ''))
  }
  return later
}

function programInputAt(lines: readonly string[], first: number, prompt: ProgramPrompt): CommandSpan {
  const { inputFor, program, input } = prompt
  let later = program.laterPrompt ? continuedLines(lines, first, program.laterPrompt) : []
  if (later.length === 0 && program.readsSql) later = unpromptedSqlLines(lines, first, input)
  return { text: [input, ...later].join('\n').trim(), first, last: first + later.length, inputFor }
}

/**
 * Finds the commands of a transcript. `shellPrompt` is the prompt that this block's shell commands have. The prompts of
 * other programs always count. `logins` finds the further prompts that count only inside a login, as after `ssh`.
 */
export function splitTranscript(
  lines: readonly string[],
  shellPrompt: Pick<RegExp, 'exec'>,
  logins = new LoginPrompts(lines),
): CommandSpan[] {
  const spans: CommandSpan[] = []
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index]!
    const ownPrompt = shellPrompt.exec(line)?.[0]
    const inputPrompt = ownPrompt === undefined ? inputPromptOf(line) : undefined
    const prompt = ownPrompt ?? (inputPrompt ? undefined : logins.promptAt(index))
    let span: CommandSpan
    if (prompt !== undefined) {
      const opening = line.slice(prompt.length)
      if (isBlankOrComment(opening)) continue
      span = { ...shellCommandAt(lines, index, opening), prompt }
      logins.noteCommand(span.text, index)
      // One more space after the prompt is how a transcript shows a command that stays out of the history.
      if (/^ \S/.test(opening)) span = { ...span, text: ` ${span.text}` }
    } else if (inputPrompt && !isBlankOrComment(inputPrompt.input)) {
      span = programInputAt(lines, index, inputPrompt)
    } else continue
    spans.push(span)
    index = span.last
  }
  return spans
}

/** The statements after the `>>> ` of Python or the `> ` of Node. */
export function splitReplSession(lines: readonly string[], prompt: RegExp): CommandSpan[] {
  const spans: CommandSpan[] = []
  for (let first = 0; first < lines.length; first++) {
    if (!prompt.test(lines[first]!)) continue
    const later = continuedLines(lines, first, String.raw`\.\.\.`)
    const text = [lines[first]!.replace(prompt, ''), ...later].join('\n').trimEnd()
    if (!isBlankOrComment(text)) spans.push({ text, first, last: first + later.length })
  }
  return spans
}
