/**
 * Keeps track of the logins in a transcript, such as `$ sudo -i` or `$ ssh far`. Inside a login, a line that starts
 * with `# ` or `far% ` is a command after a prompt. Elsewhere it would be a comment or output.
 * Such prompts are called doubtful. A sure prompt, such as `$ `, marks a command wherever it stands.
 */
import { shellExitIn, shellOpeningIn } from '../shell/logins.ts'
import { hintsAtSentence, judgeLine } from './line-evidence.ts'
import { CONTINUATION_PROMPT, openingPromptOf, ROOT_PROMPT, SHELL_PROMPT } from './shell-prompts.ts'

/** `judgeLine` is given none of the document's own programs, so it goes by the common ones alone. */
const NO_PROGRAMS: ReadonlySet<string> = new Set()
const ROOT_EXIT = /^\s*# (exit|logout)\s*$/
/** A line that starts with `echo` or `printf` is a command, even if the rest of it reads as a sentence. */
const PRINTS_TEXT = /^(echo|printf) /

/** Returns the `# `, `% ` or the like at the start of a line. A `> ` does not count, since it continues a command. */
function doubtfulPromptOf(line: string): string | undefined {
  if (CONTINUATION_PROMPT.test(line.trimStart())) return undefined
  return (ROOT_PROMPT.exec(line) ?? openingPromptOf(line)?.exec(line))?.[0]
}

/** Whether a line has a login after `# `, as `# su - postgres` has. A subshell, of the kind `shell`, is not one. */
const isLoginOfRoot = (line: string): boolean =>
  ROOT_PROMPT.test(line) && shellOpeningIn(line.replace(ROOT_PROMPT, ''))?.kind === 'login'

export class LoginPrompts {
  /** The indexes of the lines that have a doubtful prompt and may be commands, but were taken for comments. */
  readonly uncertainLines: number[] = []
  /** For each open login, whether it has shown a sure prompt such as `$ `. Its `# ` lines are then comments or output. */
  private readonly logins: { hasSurePrompt: boolean }[]

  constructor(private readonly lines: readonly string[]) {
    // A block that leaves a login may have begun inside it.
    const exitAt = lines.findIndex((line) => ROOT_EXIT.test(line))
    const beginsInLogin = exitAt >= 0 && !lines.slice(0, exitAt).some((line) => SHELL_PROMPT.test(line))
    this.logins = beginsInLogin ? [{ hasSurePrompt: false }] : []
  }

  /** The prompt of a line that has no sure one, if it is a command inside a login. */
  promptAt(index: number): string | undefined {
    const line = this.lines[index]!
    // This holds outside any login, and inside one that has shown a sure prompt.
    if (this.logins.at(-1)?.hasSurePrompt !== false) {
      // `# su - postgres` may be a login that the next commands belong in, or one that is commented out. It is not
      // sent, but the user is told of it.
      if (isLoginOfRoot(line)) this.uncertainLines.push(index)
      return undefined
    }
    const prompt = doubtfulPromptOf(line)
    const text = line.slice(prompt?.length).trim()
    if (prompt === undefined || text === '') return undefined
    if (this.isCommand(text, index)) return prompt
    this.uncertainLines.push(index)
    return undefined
  }

  /** Notes a shell command that starts on this line. */
  noteCommand(text: string, index: number): void {
    const current = this.logins.at(-1)
    if (current && SHELL_PROMPT.test(this.lines[index]!)) current.hasSurePrompt = true
    if (shellExitIn(text)) this.logins.pop()
    else if (shellOpeningIn(text)) this.logins.push({ hasSurePrompt: false })
  }

  private isCommand(text: string, index: number): boolean {
    if (PRINTS_TEXT.test(text) || shellExitIn(text)) return true
    if (hintsAtSentence(text)) return false
    const verdict = judgeLine(text, NO_PROGRAMS)
    // A `plausible` line only has a command's shape. Above a `$ ` line, `# check disk usage` more likely describes it.
    return verdict === 'command' || (verdict === 'plausible' && !SHELL_PROMPT.test(this.lines[index + 1] ?? ''))
  }
}
