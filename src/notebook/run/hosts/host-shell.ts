/**
 * The shell on one host, as a run's target. `remote-script.ts` describes the other end, where a script called the
 * supervisor passes commands on to that shell. The link is the connection to it, which is normally an ssh process.
 */
import { EventEmitter } from 'node:events'
import { basename } from 'node:path'
import { causeOf, Failure } from '../../../base/errors.ts'
import type { CommandSecrets } from '../../secrets/conceal.ts'
import { isBackgroundStep } from '../background/block-steps.ts'
import { ChildBlocks, PIPE_COLS, type BlockStream } from '../background/child-block.ts'
import { OutputRecorder } from '../output-recorder.ts'
import { commandLoopFor, sideDescriptorIn, type CommandLoop } from '../script/command-loop.ts'
import { endingUnderUnwatchedTrap, type ShellExit } from '../script/exit-trap.ts'
import { shellLine } from '../shell-line.ts'
import type { Delivery, Step, StepEnding, Target } from '../step.ts'
import { TaggedLineReader } from '../tagged-lines.ts'
import { Link, type LinkEnd, type LinkOptions } from './link.ts'
import {
  EXIT_TAG_VARIABLE,
  KEEP_LINK_PREFIX,
  LINK_CHANNEL,
  redirectionToLink,
  remoteScript,
  REPLY,
  REQUEST,
} from './remote-script.ts'

export interface HostShellOptions extends Pick<LinkOptions, 'argv' | 'cwd' | 'env' | 'timeoutMs'> {
  /** The shell that the notebook's front matter asks for. */
  readonly shell: string | undefined
  /** The options on a script's `#!` line. */
  readonly shellOptions: readonly string[]
  /** A descriptor that the commands do not use. */
  readonly sideDescriptor: number
  /** Whether some ssh is waiting for the user to answer a question, such as for a password. */
  readonly isSshAskingUser: () => boolean
}

export interface LoginFailure extends LinkEnd {
  /** All that the login's command wrote to its standard error. */
  readonly errorText: string
}

/** Why a host can take no more steps. */
export interface HostProblem {
  readonly reason: string
  readonly exitCode: number
}

interface HostEvents {
  /** The host has dropped out while no step was running on it, so no step's ending reports that. */
  problem: [HostProblem]
  /** A background block has failed after its step had ended. */
  lateFailure: [step: Step, exitCode: number]
}

/**
 * A failed login goes back to `new`, for another try. In `closing` the shell has ended or been told to, but the link is
 * still open. In `gone` the link has ended too, or the login has been given up.
 */
type HostState =
  | { kind: 'new' }
  | { kind: 'loggingIn'; done: (failure?: LoginFailure) => void }
  | { kind: 'idle' }
  | { kind: 'running'; ended: (ending: StepEnding) => void }
  | { kind: 'closing' }
  | { kind: 'gone' }

/** This is what ssh itself exits with when a connection fails. */
const LINK_FAILURE_EXIT_CODE = 255
/** This much of the latest output is kept, to show what a host is doing. */
const LATEST_OUTPUT_BYTES = 512
const NO_BYTES = Buffer.alloc(0)

export class HostShell extends EventEmitter<HostEvents> implements Target {
  /** The end of what the running step has printed. */
  latestOutput: Buffer = NO_BYTES
  /** Whether a step such as `exit 0` has ended the shell. */
  hasExitedOnPurpose = false
  /** How the shell ended after `close`, unless it had ended before or was interrupted. */
  exitAfterClose: ShellExit | undefined
  private state: HostState = { kind: 'new' }
  private link: Link | undefined
  private linkEnded: Promise<void> = Promise.resolve()
  private reader = new TaggedLineReader(() => {})
  private shellName: string
  /** Encodes commands for the loop in which the host's shell reads them. It is absent until the supervisor is ready. */
  private loop: CommandLoop | undefined
  private recorder = new OutputRecorder()
  /** The shell's `$!`. When that changes, a step has left a job running. */
  private lastJob = ''
  private hasShellEnded = false
  /** The exit code of a failed command that is ending the shell, before an EXIT trap can replace it. */
  private fatalExitCode: number | undefined
  /** How the running step ends, once the run has been interrupted. */
  private interruption: StepEnding | undefined
  private childBlocks: ChildBlocks | undefined

  constructor(
    readonly host: string,
    private readonly options: HostShellOptions,
  ) {
    super()
    this.shellName = basename(options.shell ?? 'sh')
  }

  get hasLoggedIn(): boolean {
    return this.state.kind !== 'new' && this.state.kind !== 'loggingIn'
  }

  /** Tries once to log in and start the shell. Resolves to nothing if that worked. */
  logIn(): Promise<LoginFailure | undefined> {
    return new Promise((done) => {
      this.state = { kind: 'loggingIn', done }
      try {
        this.openLink()
      } catch (error) {
        this.state = { kind: 'new' }
        done({ exitCode: undefined, cause: causeOf(error), isUnexplained: false, errorText: '' })
      }
    })
  }

  /** Marks the host as unreachable, after the last try to log in has failed. */
  giveUp({ cause }: LoginFailure): void {
    this.state = { kind: 'gone' }
    if (!this.interruption) this.noteProblem(`cannot log in: ${cause}`)
  }

  /** Returns whether a step can be sent now. Throws a `Failure` if none ever can. */
  prepare(): boolean {
    if (this.state.kind === 'closing' || this.state.kind === 'gone') throw new Failure('the shell has ended')
    return this.state.kind === 'idle' && !this.childBlocks?.isStarting
  }

  send(steps: readonly Step[], index: number, ended: (ending: StepEnding) => void): Delivery {
    const step = steps[index]!
    const where = { host: this.host }
    if (isBackgroundStep(step)) return { ...this.childBlocks!.start(steps, index, ended), where }

    const line = shellLine(steps, index, { name: this.shellName })
    const isLastStep = index + line.stepCount === steps.length
    this.run(this.loop!.encode(line.text, step.secrets), (reported) => {
      const isInDoubt = this.hasShellEnded && this.loop!.mayMissFailure()
      const ending = isInDoubt ? endingUnderUnwatchedTrap(step, reported) : reported
      if (!this.hasShellEnded || ending.state !== 'ok') return ended(ending)
      // The shell has ended with code 0. That is a success only if the command has an `exit` or the like (`endsShell`),
      // or if no step is left. `hasEndedShellOnPurpose` then skips any later steps without failing the run.
      this.hasExitedOnPurpose = step.command.endsShell !== undefined || isLastStep
      if (this.hasExitedOnPurpose) return ended({ ...ending, hasEndedShellOnPurpose: true })
      ended({ ...ending, state: 'failed', reason: 'the shell ended here' })
    })
    return { ...line, state: 'running', where }
  }

  /** There is nothing to watch. The shell becomes ready only when a step ends, and the run is told of that anyway. */
  watch(): () => void {
    return () => {}
  }

  /** Has the host end its command and its shell. A login that is under way is given up. */
  interrupt(signal: NodeJS.Signals): void {
    this.interruption ??= { state: 'stopped', reason: `stopped by ${signal}` }
    this.childBlocks?.noteShellEnding(this.interruption)
    if (this.state.kind === 'loggingIn') this.link?.disconnect('it was interrupted')
    const isBusy = this.state.kind === 'running' || this.state.kind === 'closing'
    if (isBusy && !this.hasShellEnded) this.request(REQUEST.stop, signal === 'SIGINT' ? 'INT' : 'TERM')
  }

  /** Closes the link without waiting for the host, which then ends the commands by itself. */
  disconnect(): void {
    this.link?.disconnect('it was closed')
  }

  /** Ends the background blocks and lets the shell finish, which runs its traps. Resolves when the link has closed. */
  close(): Promise<void> {
    this.childBlocks?.noteShellEnding({ state: 'stopped' })
    if (this.state.kind === 'idle') {
      this.state = { kind: 'closing' }
      this.recorder = new OutputRecorder()
      this.request(REQUEST.close)
    }
    return this.linkEnded
  }

  private openLink(): void {
    const { argv, cwd, env, timeoutMs, isSshAskingUser, shell, shellOptions, sideDescriptor } = this.options
    this.reader = new TaggedLineReader((bytes) => this.noteOutput(bytes))
    this.childBlocks = this.makeChildBlocks()
    this.loop = undefined
    this.hasShellEnded = false
    let noteEnded: () => void
    const link = new Link({
      argv,
      cwd,
      env,
      timeoutMs,
      isSilenceExpected: () => this.state.kind === 'loggingIn' && isSshAskingUser(),
      onData: this.reader.read,
      pingHost: () => this.request(REQUEST.ping),
      onEnd: (end) => {
        this.noteLinkEnd(link, end)
        noteEnded()
      },
    })
    this.link = link
    this.linkEnded = new Promise((resolve) => {
      noteEnded = resolve
    })
    const tag = this.reader.listen((words) => this.noteReply(words))
    link.write(remoteScript({ tag, blockId: this.childBlocks.id, shell, shellOptions, sideDescriptor }))
  }

  private makeChildBlocks(): ChildBlocks {
    const blocks: ChildBlocks = new ChildBlocks({
      shellName: () => this.shellName,
      openStream: (stream) => this.openBlockStream(stream),
      runLine: (line, secrets) => this.runBlockLine(line, secrets),
      noteProcesses: () => this.request(REQUEST.blocks, ...blocks.pids),
      noteLateFailure: (step, exitCode) => this.emit('lateFailure', step, exitCode),
    })
    return blocks
  }

  /**
   * Opens a stream for a background block, and returns the shell code that redirects into it. The output comes in
   * tagged lines as hexadecimal, and a line with no data ends it.
   */
  private openBlockStream(stream: BlockStream): string {
    const tag = this.reader.listen(([hex]) => (hex ? stream.read(Buffer.from(hex, 'hex')) : stream.end()))
    return redirectionToLink(tag, sideDescriptorIn(this.shellName, this.options.sideDescriptor).number)
  }

  private runBlockLine(line: string, secrets: CommandSecrets | undefined): Promise<StepEnding> {
    // The prefix leaves the link's descriptor open for the block's output. fish cannot close a descriptor for a
    // command, so it needs no prefix.
    const prefix = this.shellName === 'fish' ? '' : KEEP_LINK_PREFIX
    return new Promise((ended) => this.run(prefix + this.loop!.encode(line, secrets), ended))
  }

  /**
   * Sends a request to the supervisor on the host. The request is dropped until the supervisor has replied that it is
   * ready, because the host would read it as shell code.
   */
  private request(...words: (string | number)[]): void {
    if (this.loop) this.link!.write(`${words.join(' ')}\n`)
  }

  private run(encodedLine: string, ended: (ending: StepEnding) => void): void {
    this.state = { kind: 'running', ended }
    this.recorder = new OutputRecorder()
    this.latestOutput = NO_BYTES
    this.exchange(encodedLine, (exitCode) => this.finishStep(exitCode, { kind: 'idle' }))
  }

  /** Sends a command to the host's shell, and calls `reported` when the shell reports that the command has ended. */
  private exchange(encodedLine: string, reported: (exitCode: number, shellPid: string) => void): void {
    const tag = this.reader.listen(([exitCode, shellPid = '', lastJob = '']) => {
      this.reader.forget(tag)
      // The command has left a job running on purpose, so a later interrupt is to spare it.
      if (lastJob !== this.lastJob) this.request(REQUEST.spare)
      this.lastJob = lastJob
      reported(Number(exitCode), shellPid)
    })
    this.link!.write(`${encodedLine}${tag}\n`)
  }

  private noteOutput(bytes: Buffer): void {
    if (this.state.kind !== 'running' && this.state.kind !== 'closing') return
    // A shell that has ended has no more to say, and its last step's output is complete.
    if (this.hasShellEnded) return
    this.recorder.record(bytes)
    const latest = Buffer.concat([this.latestOutput, bytes.subarray(-LATEST_OUTPUT_BYTES)])
    this.latestOutput = latest.subarray(-LATEST_OUTPUT_BYTES)
  }

  /** Acts on a line from the supervisor itself. The answer to a ping needs nothing done. */
  private noteReply([kind, ...words]: string[]): void {
    if (kind === REPLY.ready) this.sendFirstCommand(words.join(' '))
    else if (kind === REPLY.noShell) this.link!.disconnect(`it has no shell "${this.options.shell ?? 'sh'}"`)
    else if (kind === REPLY.exit) this.noteShellExit(Number(words[0]))
    else if (kind === REPLY.finished) this.link!.close()
  }

  /**
   * Sends the shell a first command, which completes the login. Its report shows that the shell works, and brings the
   * shell's process id.
   */
  private sendFirstCommand(name: string): void {
    this.shellName = name
    this.loop = commandLoopFor(name, this.options.sideDescriptor, LINK_CHANNEL)
    const exitTag = this.reader.listen(([exitCode]) => {
      this.fatalExitCode = Number(exitCode)
    })
    const setTag = `${EXIT_TAG_VARIABLE}=${exitTag}`
    // A shell that was started with `-a` would export the tag.
    const command = name === 'fish' ? ':' : `case $- in *a*) set +a; ${setTag}; set -a;; *) ${setTag};; esac`
    this.exchange(this.loop.encode(command), (_exitCode, shellPid) => {
      const { state } = this
      if (state.kind !== 'loggingIn') return
      this.request(REQUEST.shell, shellPid)
      this.state = { kind: 'idle' }
      state.done()
    })
  }

  private noteShellExit(exitCode: number): void {
    const { state } = this
    if (state.kind === 'loggingIn') return this.link!.disconnect(`its shell exited with code ${exitCode}`)
    this.hasShellEnded = true
    // `finish` ends the supervisor. The host then replies `finished`, upon which `noteReply` closes the link.
    this.request(REQUEST.finish)
    if (state.kind === 'closing' && !this.interruption) {
      this.exitAfterClose = { exitCode, output: this.recorder.toOutput(PIPE_COLS) }
    }
    if (state.kind === 'running') this.finishStep(this.fatalExitCode ?? exitCode, { kind: 'closing' })
    else this.dropOut(`its shell exited with code ${exitCode}`, { kind: 'closing' })
  }

  private noteLinkEnd(link: Link, end: LinkEnd): void {
    const { state } = this
    if (state.kind !== 'loggingIn') return this.dropOut(`the connection was lost: ${end.cause}`, { kind: 'gone' })
    link.killGroup()
    this.state = { kind: 'new' }
    state.done({ ...end, errorText: link.errorText })
  }

  /**
   * Takes the host out of the run, because its shell or link has gone. The step that is running, if any, ends with this
   * reason.
   */
  private dropOut(reason: string, next: HostState): void {
    const { state } = this
    this.state = next
    const ending = this.interruption ?? { state: 'failed', reason, runExitCode: LINK_FAILURE_EXIT_CODE }
    const wasStartingBlock = this.childBlocks?.isStarting
    this.childBlocks?.noteShellEnding(ending)
    if (state.kind === 'running') state.ended({ ...ending, output: this.recorder.toOutput(PIPE_COLS) })
    else if (state.kind === 'idle' && !wasStartingBlock && !this.interruption) this.noteProblem(reason)
  }

  private noteProblem(reason: string): void {
    this.emit('problem', { reason, exitCode: LINK_FAILURE_EXIT_CODE })
  }

  private finishStep(exitCode: number, next: HostState): void {
    const { state } = this
    if (state.kind !== 'running') return
    this.state = next
    // A command that tidies up on a signal may well exit with 0, although it has not done its work.
    const ending = this.interruption ?? { state: exitCode === 0 ? 'ok' : 'failed', exitCode }
    state.ended({ ...ending, output: this.recorder.toOutput(PIPE_COLS) })
  }
}
