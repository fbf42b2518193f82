/** Types commands into a live terminal, each only when the one before it is known to have finished. */
import { keysForLine } from '../../terminal/integration.ts'
import type { ShellCommand } from '../../terminal/shell-state.ts'
import type { Terminal } from '../../terminal/terminal.ts'
import type { NotebookCommand } from '../parse/model.ts'
import { endsInPrompt, looksLikePrompt, looksLikeQuestion, looksLikeShellPrompt } from './prompts.ts'
import { keystrokes, pythonStatements, replWaits } from './repl.ts'
import { shellLine, type Step } from './steps.ts'

export interface Result {
  /** `sent` is all that can be said where no marks come. */
  readonly state: 'queued' | 'running' | 'ok' | 'failed' | 'sent'
  readonly exitCode?: number
  /** Since the epoch. */
  readonly started?: number
  readonly milliseconds?: number
  /** The number of its marks in the terminal. */
  readonly mark?: number
}

export interface RunListener {
  /** Without a result, the command was dropped from the queue. */
  result(command: NotebookCommand, result: Result | undefined): void
  /** What it waits for has changed. */
  changed(): void
  failed(error: unknown): void
}

interface Job extends Step {
  /** Already one statement for a REPL. */
  readonly statement?: boolean
  /** Called with 0 when this step is through, or with the code that stopped the run. */
  readonly done?: (exitCode: number) => void
}

const INTERRUPTED = 130
/** A wait is only spoken of after this long, so that stepping quickly never forces a command into the one before. */
const PATIENCE_MS = 600

export class Runner {
  private queue: Job[] = []
  /** Sent to a shell with marks, which will say when it ends. */
  private active: { jobs: Job[]; command: ShellCommand; started: number } | undefined
  /** Sent with no marks: it is through when this prompt is back, below everything that was typed. */
  private awaited: { job: Job; prompt: string; lineFeeds: number; within: ShellCommand } | undefined
  /** The shell's command, such as `ssh`, that the user has chosen to type into. */
  private entered: ShellCommand | undefined
  private lastPrompt = ''
  private sentToFullScreen = false
  private cancelled: ShellCommand | undefined
  private patience: NodeJS.Timeout | undefined
  private impatient = false

  constructor(
    private readonly terminal: Terminal,
    private readonly listener: RunListener,
  ) {
    terminal.on('shell', this.advance).on('change', this.advance).on('dispose', this.abandon)
  }

  get busy(): boolean {
    return this.queue.length > 0 || this.active !== undefined
  }

  /** What holds up the next command, once that has lasted a moment. */
  get waitingFor(): string | undefined {
    if (!this.impatient) return undefined
    const { phase } = this.terminal.shell
    if (phase === 'continuation') return 'the rest of the command'
    if (this.awaited) return this.awaited.prompt ? `the prompt "${this.awaited.prompt.trim()}"` : 'a prompt'
    if (phase === 'none' && looksLikeQuestion(this.terminal.shownPrompt)) return 'your answer'
    return phase === 'running' || (phase === 'none' && this.asking)
      ? (this.terminal.foreground()?.name ?? 'the command')
      : 'a prompt'
  }

  /**
   * Resolves to 0 when all are through, else to the code that stopped them. `byHand` is for a single Enter:
   * it goes straight to the prompt of a program that the user started, where a run would wait.
   */
  run(steps: readonly Step[], byHand: boolean): Promise<number> {
    const atOnce = byHand && this.takesOneByHand
    return new Promise((done) => {
      this.queue = this.queue.concat(steps.slice(0, -1), { ...steps.at(-1)!, done })
      for (const { command } of steps) this.listener.result(command, { state: 'queued' })
      if (atOnce) this.sendAnyway()
      else this.advance()
    })
  }

  sendAnyway(): void {
    this.entered = this.terminal.shell.current
    this.awaited?.job.done?.(0)
    this.awaited = undefined
    this.guarded(() => this.sendUnmarked())
    this.advance()
  }

  /** Drops what is queued. If nothing is, it interrupts the command that is running. */
  stop(): void {
    if (this.queue.length === 0 && this.active) this.terminal.write('\x03')
    this.drop(INTERRUPTED)
    this.advance()
  }

  /** Drops the first queued command that is `stale`, and all after it. Returns whether there was one. */
  dropFrom(stale: (command: NotebookCommand) => boolean): boolean {
    const from = this.queue.findIndex(({ command }) => stale(command))
    if (from >= 0) this.unqueue(from, 1)
    this.advance()
    return from >= 0
  }

  dispose(): void {
    this.terminal.off('shell', this.advance).off('change', this.advance).off('dispose', this.abandon)
    this.abandon()
  }

  /** What is there may be a question or an editor: it is unlike a prompt, and unlike what was last sent to. */
  private get asking(): boolean {
    const [shown, lastPrompt] = [this.terminal.shownPrompt, this.lastPrompt]
    if (this.terminal.screen.alternate && !this.sentToFullScreen) return true
    if (!lastPrompt) return looksLikeQuestion(shown)
    return !endsInPrompt(shown, lastPrompt) && !looksLikePrompt(shown)
  }

  private get takesOneByHand(): boolean {
    const { terminal, awaited } = this
    const shown = terminal.shownPrompt
    if (this.queue.length > 0 || this.asking || terminal.exit) return false
    if (awaited?.prompt) return terminal.screen.lineFeeds >= awaited.lineFeeds && looksLikePrompt(shown)
    if (this.unmarked) return true
    // In the shell's own process, only a shell that it has become has a prompt. Anything else is its `read`.
    const prompts = terminal.foreground()?.pid === terminal.pid ? looksLikeShellPrompt(shown) : looksLikePrompt(shown)
    return terminal.shell.phase === 'running' && !this.active && prompts
  }

  /** No mark will come, and it is all right to type. */
  private get unmarked(): boolean {
    const { phase, current } = this.terminal.shell
    return phase === 'none' || (phase !== 'prompt' && phase !== 'continuation' && this.entered === current)
  }

  private readonly abandon = (): void => {
    this.finish(this.terminal.exit?.code ?? 129)
    this.drop(this.terminal.exit?.code || 1)
    this.setWaiting(false)
  }

  private readonly advance = (): void => {
    if (!this.busy && !this.awaited) return this.setWaiting(false)
    const { screen, exit } = this.terminal
    if (exit) return this.abandon()
    if (this.active?.command.exitCode !== undefined) this.finish(this.active.command.exitCode)

    const { awaited } = this
    const back =
      awaited?.prompt && screen.lineFeeds >= awaited.lineFeeds && endsInPrompt(screen.textBeforeCursor, awaited.prompt)
    if (awaited && (back || awaited.within.exitCode !== undefined)) {
      this.awaited = undefined
      awaited.job.done?.(0)
    }
    if (this.queue[0] && !this.awaited) this.guarded(() => this.sendIfReady(this.queue[0]!))
    this.setWaiting(this.queue.length > 0)
  }

  private sendIfReady({ block, directory }: Job): void {
    const { shell } = this.terminal
    if (shell.idle && !this.active) return this.sendMarked()
    if (shell.phase === 'continuation' && !this.active && this.cancelled !== shell.current) {
      // The user left a command of several lines half typed.
      this.cancelled = shell.current
      return this.terminal.write('\x03')
    }
    const inRepl = block.repl && !directory && shell.phase !== 'prompt' && replWaits(block.repl, this.terminal)
    if (inRepl || (this.unmarked && this.terminal.shownPrompt !== '' && !this.asking)) this.sendUnmarked()
  }

  private sendMarked(): void {
    const { terminal } = this
    const { text, count } = shellLine(this.queue, terminal.integration, true)
    const keys = keysForLine(terminal.integration!, terminal.shell.nonce, text)
    const active = (this.active = {
      jobs: this.queue.splice(0, count),
      command: terminal.shell.current,
      started: Date.now(),
    })
    for (const piece of [...keys, '\r']) terminal.write(piece)
    for (const { command } of active.jobs)
      this.listener.result(command, { state: 'running', started: active.started, mark: active.command.id })
    this.setWaiting(false)
  }

  private sendUnmarked(): void {
    const { terminal, queue } = this
    const head = queue[0]!
    const repl =
      head.block.repl && !head.directory && (head.statement || replWaits(head.block.repl, terminal))
        ? head.block.repl
        : undefined
    if (repl === 'python' && !head.statement) {
      const statements = pythonStatements(head.text)
      queue.splice(
        0,
        1,
        ...(statements.length > 0 ? statements : ['']).map((text, at, all) => ({
          ...head,
          text,
          statement: true,
          done: at === all.length - 1 ? head.done : undefined,
        })),
      )
    }
    const { text, count } = repl ? { text: queue[0]!.text, count: 1 } : shellLine(queue, terminal.foreground()?.name)
    const { keys, lines } = keystrokes(text, repl, terminal.inputModes.bracketedPaste)
    const jobs = queue.splice(0, count)
    const shown = terminal.shownPrompt
    this.sentToFullScreen = terminal.screen.alternate
    // Second prompts, or output with no line end, may stand before the prompt on its row.
    const prompt = (this.lastPrompt = this.lastPrompt && shown.endsWith(this.lastPrompt) ? this.lastPrompt : shown)
    if (terminal.promptBeforeTyping !== undefined) terminal.write('\x05\x15')
    this.awaited = {
      job: jobs.at(-1)!,
      prompt,
      lineFeeds: terminal.screen.lineFeeds + lines,
      within: terminal.shell.current,
    }
    terminal.write(keys)
    for (const { command, directory } of jobs) if (!directory) this.listener.result(command, { state: 'sent' })
    // With no prompt to come back, there is nothing more to learn about it.
    if (!prompt) jobs.at(-1)!.done?.(0)
    this.setWaiting(false)
  }

  private finish(exitCode: number): void {
    if (!this.active) return
    const {
      jobs,
      command: { id: mark },
      started,
    } = this.active
    this.active = undefined
    if (exitCode !== 0) this.drop(exitCode)
    // Backwards, so that after a failure the cursor ends on the first of those that went together.
    for (const { command, directory, done } of jobs.toReversed()) {
      if (!directory || exitCode !== 0)
        this.listener.result(command, {
          state: exitCode ? 'failed' : 'ok',
          exitCode,
          mark,
          milliseconds: Date.now() - started,
        })
      done?.(exitCode)
    }
  }

  private drop(exitCode: number): void {
    this.awaited?.job.done?.(exitCode)
    this.awaited = undefined
    this.unqueue(0, exitCode)
  }

  private unqueue(from: number, exitCode: number): void {
    for (const { command, done } of this.queue.splice(from)) {
      this.listener.result(command, undefined)
      done?.(exitCode)
    }
  }

  private guarded(send: () => void): void {
    try {
      send()
    } catch (error) {
      this.drop(1)
      this.listener.failed(error)
    }
  }

  private setWaiting(waiting: boolean): void {
    const setImpatient = (impatient: boolean): void => {
      if (this.impatient === impatient) return
      this.impatient = impatient
      this.listener.changed()
    }
    if (waiting) {
      this.patience ??= setTimeout(setImpatient, PATIENCE_MS, true)
      return
    }
    clearTimeout(this.patience)
    this.patience = undefined
    setImpatient(false)
  }
}
