/** The one shell of `wtx run`, as a run's target. It has the caller's own input and output, and no pty. */
import { spawn, type ChildProcess, type StdioOptions } from 'node:child_process'
import { once } from 'node:events'
import { constants } from 'node:os'
import { basename } from 'node:path'
import { createInterface } from 'node:readline'
import { Writable, type Duplex } from 'node:stream'
import { StringDecoder } from 'node:string_decoder'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { Failure } from '../../../base/errors.ts'
import { SIGNAL_EXIT_CODE_BASE } from '../../../base/exit-codes.ts'
import type { Environment } from '../../../base/xdg.ts'
import { findProgram } from '../../../settings/programs.ts'
import type { CommandSecrets } from '../../secrets/conceal.ts'
import { isBackgroundStep } from '../background/block-steps.ts'
import { LocalBlocks } from '../background/local-blocks.ts'
import { shellLine } from '../shell-line.ts'
import type { Delivery, Step, StepEnding, Target } from '../step.ts'
import { commandLoopFor, EXITING_PREFIX, type CommandLoop } from './command-loop.ts'
import { endingUnderUnwatchedTrap, type ShellExit } from './exit-trap.ts'
import { OutputCapture } from './output-capture.ts'
import { signalAll, terminateAll, withDescendants } from './process-tree.ts'
import { chooseSideDescriptor } from './side-descriptor.ts'

export interface ScriptShellOptions {
  /**
   * The shell that the front matter asks for. By default it is bash, which is started so that it reads no start-up file
   * of the user's.
   */
  readonly shell: string | undefined
  /** The options on a script's `#!` line. */
  readonly shellOptions: readonly string[]
  /** The value of `$0`. By default it is the shell's name. */
  readonly scriptPath?: string
  readonly cwd: string
  readonly env: Environment
  /**
   * `inherit` hands the commands this process's own input and output. Otherwise they get no input, and these two
   * functions get their output.
   */
  readonly output: 'inherit' | Record<'stdout' | 'stderr', (text: string) => void>
  /**
   * With this, each step's ending has its output, and the commands write to pipes rather than to the terminal.
   * `mergesStreams` gives standard output and standard error one pipe, which keeps their order.
   */
  readonly capture?: { readonly mergesStreams: boolean }
  /** This is called if a background block, such as a server, fails after its step has ended. */
  noteLateFailure?(step: Step, exitCode: number): void
}

type ScriptState =
  | { kind: 'idle' }
  | { kind: 'running'; ended: (ending: StepEnding) => void }
  /** The command has ended, and the rest of its captured output is still being read. */
  | { kind: 'collectingOutput' }
  | { kind: 'ended' }

const STANDARD_DESCRIPTOR_COUNT = 3

export const exitCodeOfSignal = (signal: NodeJS.Signals): number => SIGNAL_EXIT_CODE_BASE + constants.signals[signal]

function findShell({ shell, env }: ScriptShellOptions): string {
  if (!shell) return findProgram('bash', env) ?? '/bin/sh'
  const program = findProgram(shell.split(' ')[0]!, env)
  if (!program) throw new Failure(`the front matter asks for the shell "${shell}", which is not on PATH`)
  return program
}

function writableFor(print: (text: string) => void): Writable {
  const decoder = new StringDecoder()
  return new Writable({
    write(bytes: Buffer, _encoding, done) {
      print(decoder.write(bytes))
      done()
    },
  })
}

function captureFor({ output, capture }: ScriptShellOptions): OutputCapture | undefined {
  if (!capture) return undefined
  if (output === 'inherit') return new OutputCapture({ ...capture, stdout: process.stdout, stderr: process.stderr })
  return new OutputCapture({ ...capture, stdout: writableFor(output.stdout), stderr: writableFor(output.stderr) })
}

function descriptorsFor(
  { output }: ScriptShellOptions,
  capture: OutputCapture | undefined,
  sideDescriptor: number,
): StdioOptions {
  const plainOutputs = output === 'inherit' ? ['inherit', 'inherit'] : ['pipe', 'pipe']
  const standard = [output === 'inherit' ? 'inherit' : 'ignore', ...(capture?.descriptors ?? plainOutputs)]
  const unused = Array<string>(sideDescriptor - STANDARD_DESCRIPTOR_COUNT).fill('ignore')
  return [...standard, ...unused, 'pipe'] as StdioOptions
}

export class ScriptShell implements Target {
  private state: ScriptState = { kind: 'idle' }
  private readonly name: string
  private readonly loop: CommandLoop
  private readonly capture: OutputCapture | undefined
  /** The background blocks that this shell has started. */
  private readonly blocks: LocalBlocks
  private readonly child: ChildProcess
  /** wtx's end of the side descriptor: an extra pipe, on which it writes commands and reads their exit codes. */
  private readonly side: Duplex
  private readonly exited: Promise<number>
  /** The exit code of a failed command that is ending the shell, before an EXIT trap can replace it. */
  private fatalExitCode: number | undefined

  constructor(steps: readonly Step[], options: ScriptShellOptions) {
    const { cwd, env, output } = options
    const program = findShell(options)
    this.name = basename(program)
    const sideDescriptor = chooseSideDescriptor(steps, this.name)
    this.loop = commandLoopFor(this.name, sideDescriptor)
    this.capture = captureFor(options)
    const blockOutput = output === 'inherit' ? process.stdout : writableFor(output.stdout)
    this.blocks = new LocalBlocks({
      shellName: () => this.name,
      runLine: (line, secrets) => new Promise((ended) => this.run(line, secrets, ended)),
      showOutput: (bytes) => blockOutput.write(bytes),
      noteLateFailure: (step, exitCode) => options.noteLateFailure?.(step, exitCode),
    })
    this.child = spawn(program, [...options.shellOptions, '-c', this.loop.script, options.scriptPath ?? this.name], {
      cwd,
      env: { ...env, PWD: cwd },
      stdio: descriptorsFor(options, this.capture, sideDescriptor),
    })
    // The shell now has its own copies of the capture's pipes, so this process closes the ends that are written to.
    this.capture?.releaseDescriptors()
    if (output !== 'inherit' && !this.capture) {
      this.child.stdout!.setEncoding('utf8').on('data', output.stdout)
      this.child.stderr!.setEncoding('utf8').on('data', output.stderr)
    }

    // An error on the side descriptor means that the shell has ended, which its exit reports.
    this.side = (this.child.stdio as unknown[])[sideDescriptor] as Duplex
    this.side.on('error', () => {})
    createInterface({ input: this.side })
      .on('error', () => {})
      .on('line', (line) => {
        if (line.startsWith(EXITING_PREFIX)) this.fatalExitCode = Number(line.slice(EXITING_PREFIX.length))
        else this.finishStep(Number(line), { kind: 'idle' })
      })
    this.exited = once(this.child, 'exit').then(async ([code, signal]) => {
      // What the shell wrote just before its end is read in the event loop's next turn at the latest. The side
      // descriptor's own end cannot be awaited, since a subshell that lives on may hold it open.
      await nextTurn()
      await nextTurn()
      const exitCode =
        code === null ? exitCodeOfSignal(signal as NodeJS.Signals) : (this.fatalExitCode ?? (code as number))
      // This ending goes only to a step that is still waiting for its background block to be ready. The shell has gone
      // before that happened, so the step has failed even if the shell's exit code is 0.
      this.blocks.noteShellEnding({ state: 'failed', exitCode })
      this.finishStep(exitCode, { kind: 'ended' })
      return exitCode
    })
  }

  /** Whether a command has ended the shell itself. */
  get hasEnded(): boolean {
    return this.state.kind === 'ended'
  }

  prepare(): boolean {
    if (this.state.kind === 'ended') throw new Failure('the shell has ended')
    return this.state.kind === 'idle' && !this.blocks.isStarting
  }

  send(steps: readonly Step[], index: number, ended: (ending: StepEnding) => void): Delivery {
    const step = steps[index]!
    // A host of `null` means this machine.
    const where = { host: null }
    if (isBackgroundStep(step)) return { ...this.blocks.start(steps, index, ended), where }
    const line = shellLine(steps, index, { name: this.name })
    this.run(line.text, step.secrets, (ending) => {
      const isInDoubt = this.hasEnded && this.loop.mayMissFailure()
      ended(isInDoubt ? endingUnderUnwatchedTrap(step, ending) : ending)
    })
    return { ...line, state: 'running', where }
  }

  /** There is nothing to watch. The shell becomes ready only when a step ends, and the run is told of that anyway. */
  watch(): () => void {
    return () => {}
  }

  /** Sends a signal to the shell and to everything that it has started. */
  signal(signal: NodeJS.Signals): void {
    signalAll(withDescendants([this.child.pid!]), signal)
  }

  /** Signals the shell and everything that it has started, and kills whatever has not ended after a while. */
  async terminate(signal: NodeJS.Signals): Promise<void> {
    await terminateAll([this.child.pid!], signal)
  }

  /**
   * Ends the background blocks, and lets the shell finish, which runs its traps. Resolves to how it ended, unless it had
   * ended before.
   */
  async close(): Promise<ShellExit | undefined> {
    const hadEnded = this.hasEnded
    await this.blocks.endAll()
    this.side.end()
    const exitCode = await this.exited
    this.side.destroy()
    const exit = hadEnded ? undefined : { exitCode, output: await this.capture?.takeOutput() }
    await this.capture?.close()
    return exit
  }

  private run(text: string, secrets: CommandSecrets | undefined, ended: (ending: StepEnding) => void): void {
    this.state = { kind: 'running', ended }
    const line = this.loop.encode(text, secrets)
    // The run announces a step once `send` has returned, and that header must come before the command's output.
    queueMicrotask(() => this.side.write(line))
  }

  /** Moves to the state `next`, and reports the running step's end, if there is one, once its output has been read. */
  private finishStep(exitCode: number, next: ScriptState): void {
    const { state } = this
    if (state.kind === 'ended') return
    this.state = next
    if (state.kind !== 'running') return
    const ending = { state: exitCode === 0 ? 'ok' : 'failed', exitCode } as const
    if (!this.capture) return state.ended(ending)
    if (next.kind === 'idle') this.state = { kind: 'collectingOutput' }
    void this.capture.takeOutput().then((output) => {
      if (this.state.kind === 'collectingOutput') this.state = next
      state.ended({ ...ending, output })
    })
  }
}
