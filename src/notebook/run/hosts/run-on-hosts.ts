/**
 * `wtx run --on`: takes the hosts through a file's steps, one batch after another. A host here is a remote machine, and
 * a batch is the hosts that run at the same time.
 */
import { basename } from 'node:path'
import type { Environment } from '../../../base/xdg.ts'
import { Run, type RunStop } from '../run.ts'
import { findTrapFailure, type TrapFailure } from '../script/exit-trap.ts'
import { exitCodeOfSignal } from '../script/script-shell.ts'
import { chooseSideDescriptor } from '../script/side-descriptor.ts'
import type { Step } from '../step.ts'
import { STOP_SIGNALS } from '../stop-signals.ts'
import { HostShell } from './host-shell.ts'
import { logInToAll } from './logins.ts'
import { HostProgress, type ProgressOptions } from './progress.ts'
import { SshPrompts } from './ssh-prompts.ts'

export interface HostPlan {
  readonly host: string
  /** The local command that gives a shell there. */
  readonly argv: readonly string[]
  /** The file's steps, with this host's name filled in. */
  readonly steps: readonly Step[]
}

export interface HostRunOptions extends Omit<ProgressOptions, 'isSshAskingUser'> {
  readonly batchSize: number
  /** Whether the other hosts and the later batches go on after a host has failed. */
  readonly keepGoing: boolean
  readonly timeoutMs: number
  /** The shell that the notebook's front matter, the settings at the top of its file, asks for. */
  readonly shell: string | undefined
  /** The options on a script's `#!` line. */
  readonly shellOptions: readonly string[]
  readonly cwd: string | undefined
  readonly env: Environment
  /**
   * This is called with each batch's run before it starts, so that the caller can record its results or check its
   * output.
   */
  beforeStart(run: Run<HostShell>): void
  /** This is called if a host's EXIT trap fails after its batch's run has ended. */
  noteTrapFailure(failure: TrapFailure, host: string): void
}

export class HostRun {
  private readonly progress: HostProgress
  /** The questions that ssh asks the user, such as for a password. */
  private readonly prompts: SshPrompts
  private readonly interrupted = new AbortController()
  /** The file descriptor on which each host's shell talks to wtx. It is one that the steps do not use. */
  private readonly sideDescriptor: number
  private currentRun: Run<HostShell> | undefined
  /** The first thing that went wrong, which gives the exit code. */
  private firstStop: RunStop | undefined

  constructor(
    private readonly plans: readonly HostPlan[],
    private readonly options: HostRunOptions,
  ) {
    const shellName = options.shell && basename(options.shell.split(' ')[0]!)
    this.sideDescriptor = chooseSideDescriptor(plans[0]!.steps, shellName)
    this.prompts = new SshPrompts(options.env, () => this.progress.clearTerminal())
    this.progress = new HostProgress(plans[0]!.steps, { ...options, isSshAskingUser: this.prompts.isSshAskingUser })
  }

  /** Resolves to the exit code. */
  async runAll(): Promise<number> {
    const { plans, options } = this
    for (const signal of STOP_SIGNALS) process.on(signal, this.interrupt)
    try {
      await this.prompts.listen()
      for (let start = 0; start < plans.length; start += options.batchSize) {
        await this.runBatch(plans.slice(start, start + options.batchSize), start / options.batchSize + 1)
      }
    } finally {
      this.prompts.close()
      await this.progress.finish()
      for (const signal of STOP_SIGNALS) process.off(signal, this.interrupt)
    }
    return this.firstStop?.exitCode ?? 0
  }

  private async runBatch(batch: readonly HostPlan[], number: number): Promise<void> {
    const { options, progress, prompts, interrupted } = this
    const run = this.makeRun(batch)
    const isCalledOff = interrupted.signal.aborted || (this.firstStop && !options.keepGoing)
    // The hosts of a batch that is called off still get their rows in the table and their steps in a report.
    if (isCalledOff) return run.stop({ exitCode: this.firstStop!.exitCode })

    const batchCount = Math.ceil(this.plans.length / options.batchSize)
    if (batchCount > 1)
      progress.printNotice(`Batch ${number} of ${batchCount}: ${batch.map(({ host }) => host).join(', ')}`)
    this.currentRun = run
    await logInToAll(run.targets, { signal: interrupted.signal, isSshAskingUser: prompts.isSshAskingUser })
    run.start()
    await run.finished
    await Promise.all([...run.targets.map((shell) => shell.close()), progress.flush()])
    for (const shell of run.targets) {
      const failure = findTrapFailure(run.stepsOn(shell), run.resultsOn(shell), shell.exitAfterClose)
      if (!failure) continue
      this.firstStop ??= { exitCode: failure.result.exitCode }
      progress.noteTrapFailure(shell, failure)
      options.noteTrapFailure(failure, shell.host)
    }
  }

  private makeRun(batch: readonly HostPlan[]): Run<HostShell> {
    const { cwd, shell, shellOptions, timeoutMs, keepGoing } = this.options
    const { sideDescriptor } = this
    const { isSshAskingUser, askpassEnvironment } = this.prompts
    // `askpassEnvironment` has the variables that make ssh send its questions to `prompts`.
    const env = { ...this.options.env, ...askpassEnvironment }
    const stepsByShell = new Map(
      batch.map(({ host, argv, steps }) => [
        new HostShell(host, { argv, cwd, env, shell, shellOptions, sideDescriptor, timeoutMs, isSshAskingUser }),
        steps,
      ]),
    )
    const stepsOn = (target: HostShell): readonly Step[] => stepsByShell.get(target)!
    const run = new Run(this.plans[0]!.steps, [...stepsByShell.keys()], { keepGoing, stepsOn })
    for (const target of run.targets) target.on('problem', (problem) => run.failTarget(target, problem))
    run.on('stop', (cause) => {
      this.firstStop ??= cause
    })
    this.progress.follow(run)
    this.options.beforeStart(run)
    return run
  }

  /**
   * The first signal asks each host to end its command, and wtx waits for that. A second signal disconnects at once.
   */
  private readonly interrupt = (signal: NodeJS.Signals): void => {
    const shells = this.currentRun?.targets ?? []
    if (this.interrupted.signal.aborted) {
      for (const shell of shells) shell.disconnect()
      return
    }
    const cause = { exitCode: exitCodeOfSignal(signal), reason: `stopped by ${signal}` }
    this.firstStop ??= cause
    this.interrupted.abort()
    this.progress.printNotice('Ending the commands on every host. Press Ctrl+C again not to wait for that.')
    this.currentRun?.stop(cause)
    for (const shell of shells) shell.interrupt(signal)
  }
}
