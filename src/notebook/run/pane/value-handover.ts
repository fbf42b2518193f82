/**
 * Sets variables in a shell with marks, so that their values are in no command line, no history and no file.
 * It types a call of the function in `defaults/shell/values.sh`, which turns the echo off and reads the assignments.
 * The function answers `ready`, wtx sends the assignments, and the last of those answers `taken`. This is unrelated to
 * the hand-over between daemons.
 */
import { randomBytes } from 'node:crypto'
import { quoteWord } from '../../../base/shell-words.ts'
import type { MarkedShell } from '../../../terminal/shell/marked-shell.ts'
import type { ShellDialect } from '../../../terminal/shell/shell-marks.ts'
import type { Terminal } from '../../../terminal/terminal.ts'
import type { Step } from '../step.ts'
import { ENTER } from './keys.ts'
import { MarkedStep } from './marked-step.ts'
import { watchTerminal } from './terminal-watcher.ts'

/** The token is a random word that the call carries and its answers repeat, so that no older answer passes for one. */
const TOKEN_BYTES = 4
/** Quoted, a character takes at most four bytes, so this many stay within any terminal driver's limit for a line. */
const CHARACTERS_PER_LINE = 200
const TIME_LIMIT_MS = 20_000
/** A value is put together here, and only then given to its variable. */
const SCRATCH_VARIABLE = '__wtx_value'

/** The values that a step needs in its shell: its secrets, and the variables that the user was asked for. */
export type StepValues = Pick<Step, 'secrets' | 'variables'>

export const needsValues = ({ secrets, variables }: StepValues): boolean => !!secrets || !!variables?.size

/** Returns the line that calls the function. Its leading space asks the shell to keep it out of its history. */
function callLine(dialect: ShellDialect, token: string): string {
  const call = ` __wtx_take_values ${token}`
  if (dialect === 'fish') return call
  // The `&&` keeps `set -e` from ending the shell. A command's last argument becomes `$_`, so ending with `"$_"`
  // preserves that variable for the user's next command.
  return dialect === 'posix' ? `${call} && :` : `${call} "$_" && : "$_"`
}

function quotedSlices(value: string): string[] {
  const characters = [...value]
  const slices: string[] = []
  for (let start = 0; start < characters.length; start += CHARACTERS_PER_LINE) {
    slices.push(quoteWord(characters.slice(start, start + CHARACTERS_PER_LINE).join('')))
  }
  return slices
}

/** The code that sets the values. A variable that the user was asked for is left alone if the shell has it by now. */
function assignmentLines({ secrets, variables }: StepValues, dialect: ShellDialect): string[] {
  const isFish = dialect === 'fish'
  const scratch = `"$${SCRATCH_VARIABLE}"`
  const assign = (name: string, word: string): string => (isFish ? `set -g ${name} ${word}` : `${name}=${word}`)
  const exportIfUnset = (name: string): string =>
    isFish ? `set -q ${name}; or set -gx ${name} ${scratch}` : `[ -n "\${${name}+set}" ] || \\export ${name}=${scratch}`
  const gather = (value: string): string[] => [
    assign(SCRATCH_VARIABLE, "''"),
    ...quotedSlices(value).map((slice) => assign(SCRATCH_VARIABLE, scratch + slice)),
  ]
  return [
    ...[...(secrets?.variables ?? [])].flatMap(([name, value]) => [...gather(value), assign(name, scratch)]),
    ...[...(variables ?? [])].flatMap(([name, value]) => [...gather(value), exportIfUnset(name)]),
    isFish ? `set -e ${SCRATCH_VARIABLE}` : `\\unset ${SCRATCH_VARIABLE}`,
  ]
}

/** All that the shell's function reads: the assignments, an answer that proves they have run, and an empty line. */
function payloadFor(values: StepValues, dialect: ShellDialect, token: string): Buffer {
  // The answer is written to the shell's input, which is the terminal even if the shell's output is redirected. ksh93
  // and fish cannot write to their input.
  const redirection = dialect === 'bash' || dialect === 'zsh' ? ' >&0' : ''
  const answer = `printf '\\033]133;W;${token};taken\\007'${redirection}`
  // The function strips each ` #`. A line that reached a prompt by accident would only be a comment.
  const lines = [...assignmentLines(values, dialect), answer].map((code) => ` #${code}\n`)
  return Buffer.from(`${lines.join('')}\n`)
}

/**
 * Sets a step's values in a shell that is idle. Resolves, once the call has ended, to the reason for a failure, or to
 * nothing. What the user types meanwhile is held back: a Ctrl+C would end the call, and the values would then arrive at
 * the prompt.
 */
export function setShellVariables(
  terminal: Terminal,
  shell: MarkedShell,
  values: StepValues,
): Promise<string | undefined> {
  const dialect = shell.identity?.dialect ?? terminal.integration!
  const token = randomBytes(TOKEN_BYTES).toString('hex')
  // The call is sent and followed as a step is, though no command of the notebook stands behind it.
  const call = new MarkedStep(terminal, shell, { command: {} }, callLine(dialect, token))
  const releaseTyping = terminal.holdTyping()
  let isPayloadSent = false
  const hasAnswered = (word: string): boolean => {
    const { lastAnswer } = terminal.shell
    return lastAnswer?.token === token && lastAnswer.fields[0] === word
  }

  return new Promise((resolve) => {
    const finish = (problem: string | undefined): void => {
      stopWatching()
      clearTimeout(timer)
      terminal.off('dispose', noteClosed)
      // This stops recording the call's output. Nothing reads the state that it is given.
      call.end({ state: 'sent' })
      releaseTyping()
      resolve(problem)
    }
    const noteClosed = (): void => finish('its pane was closed')
    const timer = setTimeout(() => {
      // If the function starts after all, this empty line ends it.
      if (!isPayloadSent) terminal.write(Buffer.from(ENTER))
      finish('the shell did not take its values in time')
    }, TIME_LIMIT_MS)
    const stopWatching = watchTerminal(terminal, () => {
      // `update` returns the call's ending once it has ended, and nothing until then.
      if (call.update()) {
        const problem = shell.hasEnded
          ? 'its shell has gone'
          : 'the shell did not take its values, for which it needs stty'
        finish(hasAnswered('taken') ? undefined : problem)
      } else if (!isPayloadSent && hasAnswered('ready')) {
        isPayloadSent = true
        terminal.write(payloadFor(values, dialect, token))
      }
    })
    terminal.once('dispose', noteClosed)
  })
}
