/**
 * The background blocks of `wtx run`. Each is a job of the shell that runs the file, on whichever host that is, so it
 * has that shell's directory, variables and functions. Its output comes on a stream of its own, in which tagged lines
 * give its process id and its exit code.
 */
import { quoteWord } from '../../../base/shell-words.ts'
import { secretEnvironmentPrefix } from '../../secrets/assignments.ts'
import type { CommandSecrets } from '../../secrets/conceal.ts'
import type { Delivery, Step, StepEnding } from '../step.ts'
import { newTag, printTagged, TaggedLineReader } from '../tagged-lines.ts'
import { jobFrom, type BlockJob } from './block-steps.ts'
import { StartUp } from './start-up.ts'

/** Every process of a background block inherits this variable, by which it is found even if its parent has ended. */
export const BLOCK_VARIABLE = 'WTX_BACKGROUND'
/** The output goes to no terminal, so it is laid out at a width that hardly any line reaches. */
export const PIPE_COLS = 1000

/** Receives what one background block prints, and the end of that. */
export interface BlockStream {
  read(bytes: Buffer): void
  end(): void
}

/** What the blocks need from their shell. */
export interface BlockShell {
  shellName(): string
  /** Opens a stream for a block. Returns the shell code that leads a command's output and errors into it. */
  openStream(stream: BlockStream): string
  /** Runs a line as it runs any command. */
  runLine(line: string, secrets: CommandSecrets | undefined): Promise<StepEnding>
  showOutput?(bytes: Buffer): void
  /** This is called when `ChildBlocks.pids` has changed. */
  noteProcesses?(): void
  /** This is called when a block fails after its step has succeeded. */
  noteLateFailure(step: Step, exitCode: number): void
}

/** Starts background blocks as jobs of one shell, and tracks their processes. */
export class ChildBlocks {
  /** The value of `BLOCK_VARIABLE`. */
  readonly id = newTag()
  /** The first process of each block that is running. */
  readonly pids = new Set<number>()
  hasStartedAny = false
  /** Follows the start of the latest block, until that block's step has ended. */
  private startUp: StartUp | undefined
  /** Whether `noteShellEnding` has been called. */
  private isEnding = false

  constructor(private readonly shell: BlockShell) {}

  get isStarting(): boolean {
    return this.startUp !== undefined
  }

  /** Starts the block that begins at `steps[index]`. Calls `ended` once the block is ready, or has failed to start. */
  start(steps: readonly Step[], index: number, ended: (ending: StepEnding) => void): Omit<Delivery, 'where'> {
    const step = steps[index]!
    const job = jobFrom(steps, index, this.shell.shellName())
    const startUp = new StartUp({
      ready: step.block.ready,
      cols: PIPE_COLS,
      // The block can be ready before the shell has reported on the line that started it.
      ended: (ending) => {
        void lineEnded.then((lineEnding) => {
          this.startUp = undefined
          ended(lineEnding.state === 'ok' ? ending : lineEnding)
        })
      },
    })
    const line = this.lineFor(job, this.follow(step, startUp))
    this.startUp = startUp
    this.hasStartedAny = true
    this.shell.noteProcesses?.()
    const lineEnded = this.shell.runLine(line, job.secrets).then((ending) => {
      if (ending.state !== 'ok') startUp.end(ending)
      return ending
    })
    return { state: 'running', text: job.text, stepCount: job.stepCount }
  }

  /**
   * Notes that the shell has ended or is being stopped, so that its blocks' exits are not reported as failures. A step
   * that is still waiting for its block to be ready gets this ending.
   */
  noteShellEnding(ending: StepEnding): void {
    this.isEnding = true
    this.startUp?.end(ending)
  }

  /**
   * Opens a block's stream, and listens there for its output, process id and exit code. Returns what `lineFor` needs to
   * write to that stream.
   */
  private follow(step: Step, startUp: StartUp): { tag: string; redirection: string } {
    let pid: number | undefined
    const noteExit = (exitCode: number | undefined): void => {
      if (pid !== undefined && this.pids.delete(pid)) this.shell.noteProcesses?.()
      if (!startUp.hasEnded) startUp.noteExit(exitCode)
      else if (exitCode && !this.isEnding) this.shell.noteLateFailure(step, exitCode)
    }
    const reader = new TaggedLineReader((bytes) => {
      startUp.noteOutput(bytes)
      this.shell.showOutput?.(bytes)
    })
    const tag = reader.listen(([kind, number]) => {
      if (kind === 'exit') return noteExit(Number(number))
      // An id of 0 would stand for a whole process group.
      if (!(Number(number) > 0)) return
      pid = Number(number)
      this.pids.add(pid)
      this.shell.noteProcesses?.()
      startUp.noteStarted()
    })
    return { tag, redirection: this.shell.openStream({ read: reader.read, end: () => noteExit(undefined) }) }
  }

  /** Returns the shell line that starts a block as a job, and reports its process id and its exit code. */
  private lineFor({ code, secrets }: BlockJob, { tag, redirection }: { tag: string; redirection: string }): string {
    const isFish = this.shell.shellName() === 'fish'
    // This word keeps a user's function from standing in for `printf`. zsh's `command` would pass over the builtin too.
    const builtin = this.shell.shellName() === 'zsh' ? 'builtin' : 'command'
    const commands = [
      // With `set -e`, a failing block would end the job before its exit code is reported. `set -x` would add noise.
      '{ set +ex; } 2>/dev/null',
      `export ${BLOCK_VARIABLE}=${this.id}`,
      // This reports the job's process id. `$$` would give the id of the main shell, so a child prints its parent's id
      // instead.
      `${builtin} ${printTagged(tag, `pid $(exec /bin/sh -c 'echo $PPID')`)}`,
      isFish ? `fish -c ${quoteWord(code)}` : `(${code})`,
      `${builtin} ${printTagged(tag, 'exit $?')}`,
    ]
    const job = `{ ${commands.join('; ')}; } </dev/null ${redirection} &`
    if (!isFish) return job
    // fish has no subshells, so a new one runs the block, and gets the secrets in its environment.
    const exports = secretEnvironmentPrefix(secrets)
    return `${exports}/bin/sh -c ${quoteWord(job)}`
  }
}
