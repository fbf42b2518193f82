/**
 * Says how a code block runs, and divides it into commands. A block's label is the word after its fence, such as `sh`,
 * or `''` if it has none. A span is one command with its lines. A transcript shows prompts, commands and output.
 * A block is `prompted` if its commands stand after prompts, which leave no doubt that they are commands.
 */
import { isDataLabel, languageOf, PYTHON, SHELL, type Language } from '../languages.ts'
import { isTrue } from '../metadata.ts'
import type { Code } from '../outline.ts'
import { splitFish } from './fish.ts'
import { splitShellBlock } from './shell-block.ts'
import { SHELL_PROMPT } from './shell-prompts.ts'
import { isBlank, notRunnable, refuseHugeLines, wholeBlock, type BlockCommands } from './span.ts'
import { splitSql } from './sql.ts'
import { inputPromptOf, splitReplSession, splitTranscript } from './transcript.ts'

/** The evidence about a block that comes from the rest of its document. */
export interface Surroundings {
  /** The paragraph before the block. */
  readonly introduction: string
  /** The programs that the document runs in its labelled shell blocks. */
  readonly documentPrograms: ReadonlySet<string>
}

const PYTHON_PROMPT = /^\s*>>>(?: |$)/
const NODE_PROMPT = /^> /
const FENCE = /^\s*(```|~~~)/

/** Code for an interpreter is one command, unless the block shows a REPL session. Then each statement is a command. */
function splitScriptBlock(lines: readonly string[], language: Language): BlockCommands {
  const isNodeSession = language.repl === 'node' && NODE_PROMPT.test(lines[0] ?? '')
  const prompt = isNodeSession ? NODE_PROMPT : PYTHON_PROMPT
  const statements = isNodeSession || language === PYTHON ? splitReplSession(lines, prompt) : []
  if (statements.length > 0) return { language, spans: statements, prompted: true }
  return { language, spans: wholeBlock(lines) }
}

function splitByLanguage({ lines, label }: Code, language: Language, surroundings: Surroundings): BlockCommands {
  const hasShellPrompt = (): boolean => lines.some((line) => SHELL_PROMPT.test(line))
  switch (language.syntax) {
    case 'posix': {
      const isPythonSession = label === '' && lines.some((line) => PYTHON_PROMPT.test(line)) && !hasShellPrompt()
      if (isPythonSession) return splitScriptBlock(lines, PYTHON)
      return { language, ...splitShellBlock({ lines, labelKind: language.labelKind!, ...surroundings }) }
    }
    case 'fish':
      return { language, spans: splitFish(lines) }
    case 'sql': {
      const isTranscript = lines.some((line) => inputPromptOf(line)?.program.readsSql) || SHELL_PROMPT.test(lines[0]!)
      if (isTranscript) return { language: SHELL, spans: splitTranscript(lines, SHELL_PROMPT), prompted: true }
      return { language, spans: splitSql(lines) }
    }
    case 'script':
      // A block that starts with `$ python3` is a shell's transcript, although it is labelled with a language. In
      // `$ = x`, `$ .ajax` and `$ (x)`, however, the `$` is a name in that language.
      if (lines[0]!.startsWith('$ ') && !/^\$ *[=.(]/.test(lines[0]!)) {
        // `doubtful` keeps the block out of a run of several blocks, unless the user asks for it.
        return { language: SHELL, spans: splitTranscript(lines, SHELL_PROMPT), prompted: true, doubtful: true }
      }
      return splitScriptBlock(lines, language)
  }
}

/** Returns the commands of a block, or the reason why it has none. */
export function commandsOfCode(code: Code, surroundings: Surroundings): BlockCommands {
  const { lines, label, attributes } = code
  // Some formats, such as a shell script, have found the commands already.
  if (code.commands) return code.commands
  // The attribute `transform` means the opposite of `ignore`, and wins if a block has both.
  const isIgnored = attributes.transform === undefined ? isTrue(attributes.ignore) : !isTrue(attributes.transform)
  if (isIgnored) return notRunnable('the file marks it to be ignored')
  if (lines.every(isBlank)) return notRunnable('it is empty')
  // A fence that ended up inside an indented block, as in a footnote, is no command.
  if (label === '' && FENCE.test(lines[0]!)) return notRunnable('it looks like markdown')
  const { interpreter } = attributes
  if (interpreter) return { language: { syntax: 'script', interpreter }, spans: wholeBlock(lines) }
  const language = languageOf(label)
  if (!language) return notRunnable(isDataLabel(label) ? `${label} is data` : `wtx cannot run ${label}`)
  return refuseHugeLines(lines) ?? splitByLanguage(code, language, surroundings)
}
