/** Decides whether a block's `# `, `> ` or `% ` is a prompt. Each also starts comments, redirections or output. */
import type { Introduction } from './introduction.ts'
import { isKnownProgram } from './known-programs.ts'
import { hintsAtSentence, judgeLine, judgeLineAt } from './line-evidence.ts'
import { openingPromptOf, ROOT_PROMPT } from './shell-prompts.ts'
import { isBlank, isBlankOrComment, type CommandSpan } from './span.ts'
import { splitTranscript } from './transcript.ts'

interface Evidence {
  readonly lines: readonly string[]
  /** The programs that the document runs in blocks that leave no doubt. */
  readonly ownPrograms: ReadonlySet<string>
}

/** Whether the `# ` lines of a block with no other prompt are root's commands. In doubt they are comments. */
export function rootPromptOf({ lines, ownPrograms }: Evidence): Pick<RegExp, 'exec'> | undefined {
  const isRootCommand = (line: string): boolean => {
    const text = line.replace(ROOT_PROMPT, '')
    return text !== line && judgeLine(text, ownPrograms) === 'command' && !hintsAtSentence(text)
  }
  const prompt = { exec: (line: string) => (isRootCommand(line) ? ROOT_PROMPT.exec(line) : null) }
  const spans = splitTranscript(lines, prompt)
  if (spans.length === 0) return undefined
  // In `# install tools` above `apt install jq`, the second line is the command.
  const isAboveCommand = ({ last }: CommandSpan): boolean => {
    let next = last + 1
    while (next < lines.length && isBlankOrComment(lines[next]!) && !isRootCommand(lines[next]!)) next++
    return next < lines.length && !isBlankOrComment(lines[next]!) && judgeLineAt(lines, next, ownPrograms) === 'command'
  }
  // After `# To undo this, run:` the next `# ` line is a command that has been commented out.
  const opening = lines.find((line) => !isBlank(line))!
  return isRootCommand(opening) && !spans.some(isAboveCommand) ? prompt : undefined
}

/** `> file` and `> file && ls` are whole commands, which empty that file. */
const EMPTIES_FILE = /^\s*> \S+ *($|[#&|;<>]|\d>)/

/** The prompt of a block's first line, if what follows it looks like a command. */
export function confirmedPromptOf(
  line: string,
  { ownPrograms }: Evidence,
  introduction: Introduction,
): RegExp | undefined {
  const prompt = openingPromptOf(line)
  if (!prompt) return undefined
  const text = line.replace(prompt, '')
  if (EMPTIES_FILE.test(line) && !isKnownProgram(text.split(' ')[0]!)) return undefined
  const verdict = judgeLine(text, ownPrograms)
  // A router prompts with its name too, and a path with a comment after it is a command by itself.
  const needsCertainty = /^[\w~/]/.test(line) || introduction === 'output'
  if (needsCertainty) return verdict === 'command' && !hintsAtSentence(text) ? prompt : undefined
  return verdict === 'command' || verdict === 'plausible' || verdict === 'usage' ? prompt : undefined
}
