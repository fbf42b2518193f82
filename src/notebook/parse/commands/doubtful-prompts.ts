/**
 * Decides whether a block's `# `, `> ` or `% ` is a prompt. These are the doubtful prompts: each of them also starts
 * comments, redirections or output. `SHELL_PROMPT` matches the sure prompts, such as `$ `.
 */
import type { Introduction } from './introduction.ts'
import { isKnownProgram } from './known-programs.ts'
import { hintsAtSentence, judgeLine, judgeLineAt } from './line-evidence.ts'
import { openingPromptOf, ROOT_PROMPT } from './shell-prompts.ts'
import { isBlank, isBlankOrComment, type CommandSpan } from './span.ts'
import { splitTranscript } from './transcript.ts'

/** What a prompt is judged by: the block's lines, and what the rest of the document runs. */
interface Evidence {
  readonly lines: readonly string[]
  /** The programs that the document runs in blocks that are labelled as shell, such as `sh` or `bash`. */
  readonly documentPrograms: ReadonlySet<string>
}

/**
 * Decides whether the `# ` lines of a block with no other prompt are root's commands. If they are, it returns a matcher
 * for the prompts of those that read as commands. In doubt it returns nothing, and the lines stay comments.
 */
export function rootPromptOf({ lines, documentPrograms }: Evidence): Pick<RegExp, 'exec'> | undefined {
  const isRootCommand = (line: string): boolean => {
    const text = line.replace(ROOT_PROMPT, '')
    return text !== line && judgeLine(text, documentPrograms) === 'command' && !hintsAtSentence(text)
  }
  const prompt = { exec: (line: string) => (isRootCommand(line) ? ROOT_PROMPT.exec(line) : null) }
  const spans = splitTranscript(lines, prompt)
  if (spans.length === 0) return undefined
  // A `# ` line above a command with no prompt is a comment, as `# install tools` is above `apt install jq`.
  const isAboveCommand = ({ last }: CommandSpan): boolean => {
    let next = last + 1
    while (next < lines.length && isBlankOrComment(lines[next]!) && !isRootCommand(lines[next]!)) next++
    return (
      next < lines.length && !isBlankOrComment(lines[next]!) && judgeLineAt(lines, next, documentPrograms) === 'command'
    )
  }
  // The block must start with a root command. After a comment such as `# To undo this, run:`, a `# ` line is a command
  // that has been commented out.
  const opening = lines.find((line) => !isBlank(line))!
  return isRootCommand(opening) && !spans.some(isAboveCommand) ? prompt : undefined
}

/** `> file` and `> file && ls` are whole commands, which empty that file. */
const EMPTIES_FILE = /^\s*> \S+ *($|[#&|;<>]|\d>)/

/**
 * Returns the pattern for the doubtful prompt on a block's first line, if what follows it looks like a command.
 * `introduction` is what the sentence before the block says that the block is.
 */
export function confirmedPromptOf(
  line: string,
  { documentPrograms }: Evidence,
  introduction: Introduction,
): RegExp | undefined {
  const prompt = openingPromptOf(line)
  if (!prompt) return undefined
  const text = line.replace(prompt, '')
  if (EMPTIES_FILE.test(line) && !isKnownProgram(text.split(' ')[0]!)) return undefined
  const verdict = judgeLine(text, documentPrograms)
  // A prompt that starts with a name or a path needs a sure command after it. `router# show version` is not for a
  // shell, and `/opt/tool # start it` is a command with a comment.
  const needsCertainty = /^[\w~/]/.test(line) || introduction === 'output'
  if (needsCertainty) return verdict === 'command' && !hintsAtSentence(text) ? prompt : undefined
  // A `plausible` line has only the shape of a command, and a `usage` line is a synopsis such as `tool [options]`.
  return verdict === 'command' || verdict === 'plausible' || verdict === 'usage' ? prompt : undefined
}
