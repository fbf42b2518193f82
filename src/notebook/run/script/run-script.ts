/** Runs steps in a shell of their own, as `wtx run` does, and prints the progress on standard error. */
import { Failure } from '../../../base/errors.ts'
import { plural } from '../../../text/table.ts'
import { revealHidden } from '../../parse/hidden.ts'
import { formatDuration } from '../duration.ts'
import { shellOpeningIn } from '../../parse/shell/logins.ts'
import { Run } from '../run.ts'
import { isShellCommand } from '../shell-line.ts'
import type { Step, StepResult } from '../step.ts'
import { STOP_SIGNALS } from '../stop-signals.ts'
import { findTrapFailure, type TrapFailure } from './exit-trap.ts'
import { isInForegroundJob } from './process-tree.ts'
import { exitCodeOfSignal, ScriptShell, type ScriptShellOptions } from './script-shell.ts'

export interface ScriptRunOptions extends ScriptShellOptions {
  /** The file's name as messages give it. */
  readonly label: string
  printError(text: string): void
  /** This is called with the run before it starts, so that the caller can record its results or check its output. */
  beforeStart?(run: Run<ScriptShell>): void
  /** This is called if the shell's EXIT trap fails after the run has ended. */
  noteTrapFailure?(failure: TrapFailure): void
}

/**
 * Returns an error message if any step but the last is a login, such as `ssh db1`, or opens another shell. That shell
 * would read the caller's input, and not the file's later commands. Those commands would run on this machine once the
 * login had ended, or never if it was started with `exec`.
 */
export function whyLoginIsRefused(steps: readonly Step[], label: string): string | undefined {
  const isLogin = (step: Step): boolean => isShellCommand(step) && shellOpeningIn(step.text) !== undefined
  const login = steps.slice(0, -1).find(isLogin)
  if (!login) return undefined
  const { kind, replacesShell } = shellOpeningIn(login.text)!
  const what = kind === 'login' ? 'is a login' : 'opens another shell'
  const instead = replacesShell ? 'or anywhere else' : 'but here once it has ended'
  return (
    `${label}:${login.command.line}: "${login.text.trim().split('\n')[0]}" ${what}, and the commands after it would ` +
    `not run inside it, ${instead}. Run the file in a pane with "wtx open", give the ${kind} its own ` +
    'command, or add --allowLogins.'
  )
}

/**
 * Stops the run and ends its command when this process is signalled. The returned function waits until any such
 * command has ended, and then removes the signal handlers.
 */
function stopOnSignals(run: Run<ScriptShell>, shell: ScriptShell): () => Promise<void> {
  let ending: Promise<void> | undefined
  const onSignal = (signal: NodeJS.Signals): void => {
    const isFirst = run.stoppedBy === undefined
    run.stop({ exitCode: exitCodeOfSignal(signal), reason: `stopped by ${signal}` })
    // The first SIGINT is passed on only if Ctrl+C has not reached the command already, since a second one makes some
    // programs abort without cleaning up. Any other signal, and a later SIGINT, ends the shell and its command.
    if (signal !== 'SIGINT' || !isFirst) ending ??= shell.terminate(signal === 'SIGINT' ? 'SIGTERM' : signal)
    else if (!isInForegroundJob()) shell.signal(signal)
  }
  for (const signal of STOP_SIGNALS) process.on(signal, onSignal)
  return async () => {
    await ending
    for (const signal of STOP_SIGNALS) process.off(signal, onSignal)
  }
}

/** Shows a command after `$ `. Its later lines are only indented, since a `> ` could pass for a redirection. */
const withPrompts = (text: string): string => `$ ${revealHidden(text).replaceAll('\n', '\n  ')}`

/** Resolves to the run's exit code. */
export async function runScript(steps: readonly Step[], options: ScriptRunOptions): Promise<number> {
  const { label, printError } = options
  const fileAndLineOf = ({ command }: Step): string => `${label}:${command.line}`
  const shell = new ScriptShell(steps, {
    ...options,
    noteLateFailure: (step, code) =>
      printError(`wtx: ${fileAndLineOf(step)}: the background block exited with code ${code}\n`),
  })
  const run = new Run(steps, [shell])
  options.beforeStart?.(run)
  const startedAt = performance.now()
  let sentCount = 0
  let last: { step: Step; result: StepResult } | undefined
  run.on('result', ({ step, result }) => {
    // The statements of a script are sent as one text, which is shown once. Their results share one start time.
    if (result.state !== 'running' || result.startedMonotonic === last?.result.startedMonotonic) return
    sentCount++
    last = { step, result }
    printError(`[${sentCount}] ${fileAndLineOf(step)}\n${withPrompts(result.text!)}\n`)
  })

  const stopListening = stopOnSignals(run, shell)
  run.start()
  const exitCode = await run.finished
  const didEndShell = shell.hasEnded
  const shellExit = await shell.close()
  await stopListening()

  const { stoppedBy } = run
  const skippedCount = run.resultsOn(shell).filter(({ state }) => state === 'skipped').length
  const notRun = `${plural(skippedCount, 'command')} did not run`
  // A stop with no reason is a step's own failure, and one with no step is a signal. A stop that has both is for a
  // step that could not be sent.
  const hasFailed = stoppedBy !== undefined && (stoppedBy.reason === undefined || stoppedBy.step === undefined)
  if (hasFailed) {
    printError(`✗ ${fileAndLineOf(stoppedBy.step ?? last!.step)}: ${stoppedBy.reason ?? `exit code ${exitCode}`}\n`)
    return exitCode
  }
  const trapFailure = findTrapFailure(steps, run.resultsOn(shell), shellExit)
  if (trapFailure) {
    options.noteTrapFailure?.(trapFailure)
    printError(`✗ ${fileAndLineOf(trapFailure.step)}: ${trapFailure.result.reason}\n`)
    if (!stoppedBy) return trapFailure.result.exitCode
  }
  // A step can end the shell with 0 and still fail, as when `--check` finds its output wrong.
  const hasFailedStep = run.resultsOn(shell).some(({ state }) => state === 'failed' || state === 'stopped')
  if (didEndShell && last && !hasFailedStep) {
    const where = fileAndLineOf(last.step)
    if (stoppedBy && !last.step.command.endsShell) throw new Failure(`${where}: the shell ended here, so ${notRun}`)
    printError(`✓ ${where} ended the shell${stoppedBy ? `, so ${notRun}` : ''}\n`)
    return 0
  }
  if (stoppedBy) throw new Failure(`${fileAndLineOf(stoppedBy.step!)}: ${stoppedBy.reason}`, exitCode)
  printError(`✓ ${plural(sentCount, 'command')} in ${formatDuration(performance.now() - startedAt)}\n`)
  return 0
}
