/**
 * Prints the progress of a run on many hosts: each step with its output, what the hosts are doing, and how far each
 * got. A host here is a machine, and a batch is the hosts that go through the file together, as one run.
 */
import { formatTable, plural } from '../../../text/table.ts'
import { visible } from '../../../text/visible.ts'
import { revealHidden } from '../../parse/hidden.ts'
import { isBackgroundStep, jobFrom } from '../background/block-steps.ts'
import { formatDuration } from '../duration.ts'
import { withoutStyling } from '../output-recorder.ts'
import type { Run } from '../run.ts'
import type { TrapFailure } from '../script/exit-trap.ts'
import { shellLine } from '../shell-line.ts'
import type { Step, StepResult } from '../step.ts'
import { describeFailure, foldedOutput, type HostResult } from './fold.ts'
import { usesHost } from './host-placeholder.ts'
import type { HostShell } from './host-shell.ts'
import { StatusArea, type StatusTerminal } from './status-area.ts'

export interface ProgressOptions {
  /** The file's name as messages give it. */
  readonly label: string
  print(text: string): void
  printError(text: string): void
  /** Where to show the live rows, which are redrawn in place as hosts work. It is absent without a terminal. */
  readonly terminal: StatusTerminal | undefined
  /** Whether a question from ssh is on the terminal. The live rows are hidden meanwhile. */
  readonly isSshAskingUser: () => boolean
}

/** The step that the hosts of a batch are at. */
interface CurrentStep {
  readonly step: Step
  readonly startedAt: number
  readonly running: Set<HostShell>
  readonly results: Map<HostShell, StepResult>
}

/** How far a host got. */
interface Outcome {
  readonly host: string
  /** How many commands succeeded there. */
  readonly doneCount: number
  readonly kind: 'ok' | 'failed' | 'stopped'
  /** The text for the RESULT column of the final table. */
  readonly words: string
}

/** The live progress names this many of the hosts that are being waited for. */
const MAX_LIVE_HOSTS = 5

const hasSucceeded = ({ state }: StepResult): boolean => state === 'ok' || state === 'sent'
const hasGoneWrong = ({ state }: StepResult): boolean => state === 'failed' || state === 'stopped'

/** Shows a command as a shell would: `$ ` before its first line, and `> ` before the others. */
const withPrompts = (text: string): string => `$ ${revealHidden(text).replaceAll('\n', '\n> ')}`

/** How many steps, from this index on, go to a host as one text. The shell is taken to be bash. */
function countSentTogether(steps: readonly Step[], index: number): number {
  const shell = { name: 'bash' }
  try {
    return (isBackgroundStep(steps[index]!) ? jobFrom(steps, index, shell.name) : shellLine(steps, index, shell))
      .stepCount
  } catch {
    // The step cannot be sent. The run reports that error itself, when it comes to this step.
    return 1
  }
}

/** The index of each command's first step. A background block or a script is one command, as it is in a report. */
function findCommandStarts(steps: readonly Step[]): number[] {
  const starts: number[] = []
  for (let index = 0; index < steps.length; index += countSentTogether(steps, index)) starts.push(index)
  return starts
}

function lastLineOf({ latestOutput }: HostShell): string {
  const lines = withoutStyling(latestOutput.toString()).split(/[\r\n]/)
  return (lines.findLast((line) => line.trim() !== '') ?? '').replaceAll('\t', ' ')
}

export class HostProgress {
  private readonly status: StatusArea | undefined
  private readonly startedAt = performance.now()
  private readonly outcomes: Outcome[] = []
  private readonly commandStarts: readonly number[]
  private shells: readonly HostShell[] = []
  private current: CurrentStep | undefined
  /** Making an output's text can take a while, so everything is printed through this queue, to keep its order. */
  private printing: Promise<void> = Promise.resolve()

  constructor(
    private readonly steps: readonly Step[],
    private readonly options: ProgressOptions,
  ) {
    this.commandStarts = findCommandStarts(steps)
    if (options.terminal) this.status = new StatusArea(options.terminal, () => this.liveRows())
  }

  /** Erases the live rows, so that other text can be printed. */
  clearTerminal(): void {
    this.status?.clear()
  }

  /** Prints a line on standard error. */
  printNotice(message: string): void {
    this.enqueue(() => this.options.printError(`${message}\n`))
  }

  /** Follows the run of a batch, which has not been started yet. */
  follow(run: Run<HostShell>): void {
    this.shells = run.targets
    for (const shell of run.targets) {
      shell.on('lateFailure', (step, exitCode) => {
        this.printNotice(
          `wtx: ${this.fileAndLineOf(step)}: on ${shell.host}, the background block exited with code ${exitCode}`,
        )
      })
    }
    run.on('result', ({ step, target, result }) => {
      if (result.state === 'running') this.noteSent(step, target, result)
      else if (this.current?.running.has(target) && result.state !== 'skipped') this.noteEnded(target, result)
      // A step with no `started` time failed before it was sent, as when the login fails.
      else if (result.state === 'failed' && result.started === undefined) {
        this.printNotice(`✗ ${target.host}: ${describeFailure(result)}`)
      }
    })
    run.once('end', () => {
      for (const shell of run.targets) this.outcomes.push(this.outcomeOf(shell, run.resultsOn(shell)))
    })
  }

  /** Prints what a host's EXIT trap printed, and marks the host as failed. Its run has ended by now. */
  noteTrapFailure({ host }: HostShell, { step, result }: TrapFailure): void {
    const index = this.outcomes.findLastIndex((outcome) => outcome.host === host)
    const words = `✗ ${this.fileAndLineOf(step)}: ${result.reason}`
    this.outcomes[index] = { ...this.outcomes[index]!, kind: 'failed', words }
    this.printOutput([{ host, result }])
  }

  /** Resolves when all that has happened so far has been printed. */
  flush(): Promise<void> {
    return this.printing
  }

  /** Prints the table of hosts and the last line. */
  async finish(): Promise<void> {
    await this.printing
    this.status?.close()
    const { outcomes, commandStarts } = this
    const rows = outcomes.map(({ host, doneCount, words }) => [host, `${doneCount}/${commandStarts.length}`, words])
    const countOf = (wanted: Outcome['kind']): number => outcomes.filter(({ kind }) => kind === wanted).length
    const time = formatDuration(performance.now() - this.startedAt)
    const hosts = plural(outcomes.length, 'host')
    // A command may have ended its shell on purpose, and on some hosts only.
    const doneCounts = outcomes.map(({ doneCount }) => doneCount)
    const fewest = Math.min(...doneCounts)
    const most = Math.max(...doneCounts)
    const commands = `${fewest < most ? `${fewest} to ` : ''}${plural(most, 'command')}`
    const summary =
      countOf('ok') === outcomes.length
        ? `✓ ${commands} on ${hosts} in ${time}`
        : `✗ ${hosts} in ${time}: ${countOf('ok')} finished, ${countOf('failed')} failed, ${countOf('stopped')} stopped`
    this.options.printError(`\n${formatTable([['HOST', 'STEPS', 'RESULT'], ...rows])}${summary}\n`)
  }

  private fileAndLineOf({ command }: Step): string {
    return `${this.options.label}:${command.line}`
  }

  private outcomeOf({ host, hasExitedOnPurpose }: HostShell, results: readonly StepResult[]): Outcome {
    const doneCount = this.commandStarts.filter((index) => hasSucceeded(results[index]!)).length
    const lineAt = (index: number): string => this.fileAndLineOf(this.steps[index]!)
    const wrongIndex = results.findIndex(hasGoneWrong)
    const wrong = results[wrongIndex]
    if (wrong) {
      // A host that failed before its first step was sent, as at its login, has no line to point at.
      const where = wrong.started === undefined && wrongIndex === 0 ? '' : `${lineAt(wrongIndex)}: `
      const kind = wrong.state === 'failed' ? 'failed' : 'stopped'
      return { host, doneCount, kind, words: `${kind === 'failed' ? '✗' : '■'} ${where}${describeFailure(wrong)}` }
    }
    if (doneCount === this.commandStarts.length) return { host, doneCount, kind: 'ok', words: '✓' }
    if (doneCount === 0) return { host, doneCount, kind: 'stopped', words: '· not started' }
    if (hasExitedOnPurpose) {
      return { host, doneCount, kind: 'ok', words: `✓ ${lineAt(this.commandStarts[doneCount - 1]!)} ended the shell` }
    }
    return { host, doneCount, kind: 'stopped', words: `■ stopped before ${lineAt(this.commandStarts[doneCount]!)}` }
  }

  private noteSent(step: Step, shell: HostShell, result: StepResult): void {
    if (!this.current) {
      this.current = { step, startedAt: performance.now(), running: new Set(), results: new Map() }
      // A command with `{{host}}` differs on each host, so it shows as written. A step with `directory` is just a `cd`.
      const text = usesHost(step.command) && step.directory === undefined ? step.command.text : result.text!
      const number = this.commandStarts.findLastIndex((start) => start <= this.steps.indexOf(step)) + 1
      this.printNotice(`[${number}/${this.commandStarts.length}] ${this.fileAndLineOf(step)}\n${withPrompts(text)}`)
    }
    this.current.running.add(shell)
  }

  /** Once the last host has ended the step, this prints its output. Hosts with the same output are shown together. */
  private noteEnded(shell: HostShell, result: StepResult): void {
    const { running, results } = this.current!
    running.delete(shell)
    results.set(shell, result)
    if (running.size > 0) return
    this.current = undefined
    const inOrder = this.shells.flatMap((each): HostResult[] =>
      results.has(each) ? [{ host: each.host, result: results.get(each)! }] : [],
    )
    this.printOutput(inOrder)
  }

  private printOutput(results: readonly HostResult[]): void {
    this.printing = this.printing.then(async () => {
      const text = await foldedOutput(results)
      this.clearTerminal()
      if (text !== '') this.options.print(text)
    })
  }

  private enqueue(print: () => void): void {
    this.printing = this.printing.then(() => {
      this.clearTerminal()
      print()
    })
  }

  /** The rows that show how the logins or the current step are going, with the last output of some busy hosts. */
  private liveRows(): string[] {
    const { current, shells } = this
    if (this.options.isSshAskingUser()) return []
    if (!current) {
      const loggedInCount = shells.filter(({ hasLoggedIn }) => hasLoggedIn).length
      return loggedInCount < shells.length ? [`Logging in: ${loggedInCount} of ${plural(shells.length, 'host')}`] : []
    }
    const results = [...current.results.values()]
    const counts = {
      '✓': results.filter(hasSucceeded).length,
      '✗': results.filter(hasGoneWrong).length,
      '●': current.running.size,
    }
    const tally = Object.entries(counts).flatMap(([symbol, count]) => (count > 0 ? `${symbol} ${count}` : []))
    const awaited = [...current.running].slice(0, MAX_LIVE_HOSTS)
    return [
      `${tally.join('  ')}  ${formatDuration(performance.now() - current.startedAt)}`,
      ...awaited.map((shell) => `  ${visible(shell.host)}  ${lastLineOf(shell)}`),
    ]
  }
}
