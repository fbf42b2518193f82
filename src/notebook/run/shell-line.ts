/** The exact command line that a shell is given for a step. */
import { basename } from 'node:path'
import { Failure } from '../../base/errors.ts'
import { quoteWord } from '../../base/shell-words.ts'
import { secretEnvironmentPrefix } from '../secrets/assignments.ts'
import { INLINE_FLAGS, PROMPT_EMULATORS } from './interpreters.ts'
import type { Step } from './step.ts'

export interface ShellLine {
  readonly text: string
  /** How many steps the text covers. A script's statements share their state, so they go to the interpreter together. */
  readonly stepCount: number
}

export interface ReceivingShell {
  /** The shell's name, such as `bash`, as far as it is known. */
  readonly name: string | undefined
  /**
   * Whether it is a fish that has wtx's function `wtx_bash`. That runs a command in bash, and copies the variables that
   * the command set back into fish.
   */
  readonly hasBashBridge?: boolean
  /** Whether an earlier command has set an option such as `pipefail`, which only the bridge's bash obeys. */
  readonly hasBashOptions?: boolean
}

function quoteFor(shell: ReceivingShell, word: string): string {
  // fish drops a tab that is pasted, so it gets each one as an escape outside the quotes.
  return shell.name === 'fish' ? quoteWord(word).replaceAll('\t', "'\\t'") : quoteWord(word)
}

/** Wraps a line that only a POSIX shell can read, so that fish can run it. */
function throughBash(shell: ReceivingShell, { command, secrets }: Step, line: string): string {
  if (shell.name !== 'fish') return line
  if (command.needsLastJob) {
    throw new Failure(`line ${command.line} has $!, which fish does not keep; run this notebook in bash`)
  }
  if (command.reservedExport) {
    throw new Failure(
      `line ${command.line} exports ${command.reservedExport}, a name that fish reserves; run this notebook in bash`,
    )
  }
  const program = shell.hasBashBridge ? 'wtx_bash' : 'bash'
  // bash gets the secrets in its environment, which other users cannot see.
  const exports = secretEnvironmentPrefix(secrets)
  return `${exports}${program} -c ${quoteFor(shell, line)}`
}

/**
 * Matches `$_` and `$PIPESTATUS`: the previous command's last argument and exit codes. fish has no `PIPESTATUS`, and
 * its `$_` means something else.
 */
const STATE_OF_LAST_COMMAND = /\$_(?!\w)|\$\{_\}|\$\{?PIPESTATUS\b/
const SINGLE_QUOTED_TEXT = /'[^']*'/g

function refuseStateThatFishLacks({ command, block, text }: Step): void {
  const name = STATE_OF_LAST_COMMAND.exec(text.replace(SINGLE_QUOTED_TEXT, ''))?.[0]
  if (name === undefined || block.language === 'fish') return
  throw new Failure(
    `line ${command.line} has ${name.replace(/[{}]/g, '')}, which fish does not keep; run this notebook in bash`,
  )
}

/** Refuses a step whose effect the bridge would lose. Each command gets a new bash, and so another `$$`. */
function refuseWhatBridgeLoses({ command, block, directory }: Step, steps: readonly Step[]): void {
  if (block.language === 'fish' || directory) return
  const sharesProcessId =
    command.readsProcessId && steps.some((other) => other.command.readsProcessId && other.command.line !== command.line)
  const lost = command.lostInFish ?? (sharesProcessId ? '$$' : undefined)
  if (lost === undefined) return
  throw new Failure(`line ${command.line} has ${lost}, which fish does not keep; run this notebook in bash`)
}

/** The line for a step that the shell runs itself, with no interpreter. */
function ownCommandLine(shell: ReceivingShell, step: Step): string {
  if (shell.name === 'fish') refuseStateThatFishLacks(step)
  const { posixOnly, differsInFish, reservedExport, dependsOnOptions } = step.command
  const hasOtherMeaning = differsInFish || (dependsOnOptions && shell.hasBashOptions)
  // Without the bridge, bash would lack fish's variables, which is worse than a difference in meaning.
  const needsBash = posixOnly || reservedExport || (hasOtherMeaning && shell.hasBashBridge)
  // A step with a `directory` is the `cd` that wtx adds before a block. It only borrows the next step's `command`.
  if (needsBash && !step.directory) return throughBash(shell, step, step.text)
  return shell.name === 'fish' && step.text.includes('\t') ? `eval ${quoteFor(shell, step.text)}` : step.text
}

/** The texts of `steps[index]` and of the steps after it that are further statements of the same block. */
function statementsFrom(steps: readonly Step[], index: number): string[] {
  const { block } = steps[index]!
  let end = index + 1
  while (steps[end]?.block === block && steps[end]!.command.line > steps[end - 1]!.command.line) end++
  return steps.slice(index, end).map(({ text }) => text)
}

/** The line that has the block's interpreter run these statements, such as `python3 -c '…'`. */
function interpreterLine(shell: ReceivingShell, step: Step, statements: readonly string[]): string {
  const words = step.block.interpreter!.trim().split(/\s+/)
  const program = words.map(quoteWord).join(' ')
  const quote = (word: string): string => quoteFor(shell, word)
  // A transcript such as `>>> 1 + 1` needs arguments that make the interpreter print each value, as its prompt would.
  const promptArguments = step.block.prompted ? PROMPT_EMULATORS.get(program) : undefined
  if (promptArguments) return [program, ...[...promptArguments, ...statements].map(quote)].join(' ')

  const script = statements.join('\n')
  const [first = '', second = ''] = words.map((word) => basename(word))
  const name = first === 'env' ? second : first
  const flag = INLINE_FLAGS.find(({ programs }) => programs.test(name))?.flag
  if (flag) return `${program} ${flag} ${quote(script)}`

  // Any other interpreter reads the script from a descriptor of its own, which leaves its input to the user.
  let delimiter = 'END'
  while (script.includes(delimiter)) delimiter += '_'
  return throughBash(shell, step, `${program} /dev/fd/3 3<<'${delimiter}'\n${script}\n${delimiter}`)
}

/** Whether the step is a command for the shell itself, rather than code for an interpreter or input for a program. */
export function isShellCommand({ block, command, directory }: Step): boolean {
  // A verbatim command, such as lines that the user selected, is sent as it stands, whatever its block's language.
  return directory !== undefined || !!command.isVerbatim || (!block.interpreter && !command.inputFor)
}

/** The line for `steps[index]`. Throws a `Failure` if this shell cannot run that step as it is meant. */
export function shellLine(steps: readonly Step[], index: number, shell: ReceivingShell): ShellLine {
  const step = steps[index]!
  const { block, command } = step
  if (command.inputFor) {
    throw new Failure(`line ${command.line} is input for ${command.inputFor}, so it is never sent to a shell`)
  }
  if (shell.name === 'fish' && shell.hasBashBridge && isShellCommand(step)) refuseWhatBridgeLoses(step, steps)
  const isFishInFish = block.language === 'fish' && block.interpreter === shell.name
  if (isShellCommand(step) || isFishInFish) return { text: ownCommandLine(shell, step), stepCount: 1 }
  const statements = statementsFrom(steps, index)
  return { text: interpreterLine(shell, step, statements), stepCount: statements.length }
}
