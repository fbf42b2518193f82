/** The state of one shell, as its marks and the Enter keys sent to it tell it. */
import { randomBytes } from 'node:crypto'
import { toSharedClock } from '../../base/shared-clock.ts'
import type { Color } from '../../text/style.ts'
import type { EnteredLine } from './entered-lines.ts'
import type { BoundaryKind, BoundaryMark, ShellIdentity } from './shell-marks.ts'

/** One command line of a shell, from its prompt to its end. The row markers of that command carry its id. */
export interface ShellCommand {
  readonly id: number
  /** The command as the screen showed it when it began to run. */
  text?: string
  exitCode?: number
  /** When it began to run, in milliseconds on the clock that a later daemon shares. */
  startedAt?: number
  /** The colour of a bookmark that the user added. */
  color?: Color
}

/** The news that a command has begun to run, or has finished. */
export interface CommandReport {
  readonly command: ShellCommand
  /** This is absent for the pane's own shell. */
  readonly host?: string
  /** How long it ran. This is absent while it runs. */
  readonly milliseconds?: number
}

/**
 * - `none`: the shell prints no marks of wtx's own.
 * - `starting`: the shell is loading, or is about to draw a prompt.
 * - `prompt`, `continuation`: it waits for a command, or for the rest of one.
 * - `running`: Enter was pressed, and the command has not finished.
 */
export type ShellPhase = 'none' | 'starting' | 'prompt' | 'continuation' | 'running'

/** What a shell needs from the terminal that it runs in. */
export interface ShellSurroundings {
  newCommand(): ShellCommand
  addRowMarker(kind: BoundaryKind | 'more', command: ShellCommand): void
  /** Returns the text between the last prompt and the cursor. */
  typedCommand(): string | undefined
  textBeforeCursor(): string
  reportCommand(report: CommandReport): void
  changed(): void
}

/** How an inner shell was reached. */
export interface ShellEntry {
  readonly outer: MarkedShell
  /** The outer shell's command that led here, such as `ssh db1`. It is absent if the outer shell has no marks. */
  readonly openedBy: ShellCommand | undefined
  /** The logins that lie between the outer shell and this one, as they were typed. */
  readonly logins: readonly string[]
  /** The lines that were entered between the outer shell's last mark and this shell's set-up. */
  readonly enteredLines: readonly EnteredLine[]
  /** The prompts of the shells without marks that lie in between. No mark tells when this shell returns to one. */
  readonly unmarkedPrompts: readonly string[]
  /** Whether this shell took the outer one's place, as after `exec`, so that both end together. */
  readonly replacesOuter: boolean
  /** The process on this machine that has the keyboard while this shell is at its prompt, such as `ssh`. */
  readonly foregroundPid: number | undefined
  /** How long the shell took to answer the first line of its set-up. */
  readonly roundTripMs: number
}

/** A shell as one daemon describes it to the next. Commands are named by their ids. */
export interface MarkedShellState extends Pick<
  MarkedShell,
  'nonce' | 'phase' | 'identity' | 'promptText' | 'hasCommandBegun' | 'hasMissedEndMark' | 'mayBeBehind'
> {
  readonly current: number
  readonly variableNames?: string
  readonly finished?: number
  readonly entry?: Omit<ShellEntry, 'outer' | 'openedBy'> & { readonly openedBy?: number }
  readonly typedAhead: number
  readonly hasPrompted: boolean
  readonly lastPromptNumber: number
  readonly mayHaveEndedUnseen: boolean
}

/** How long a line that was typed ahead gets to show that the shell, and not the last command, read it. */
const TYPEAHEAD_GRACE_MS = 400
const NONCE_BYTES = 8

export class MarkedShell {
  /** The command that is being typed or run. */
  current: ShellCommand
  /** The last command that finished. */
  finished: ShellCommand | undefined
  /** This is absent for a pane's own shell, unless that had to be set up as an inner one is. */
  identity: ShellIdentity | undefined
  /** The names of the variables that it had at its latest prompt, joined by commas. A `posix` shell does not say. */
  variableNames: string | undefined
  hasEnded = false
  /** The last row of its latest prompt. */
  promptText = ''
  /** Whether the current command has begun to run, rather than only been entered. */
  hasCommandBegun = false
  /** Whether a prompt has come without the mark that ends the command before it, because a hook has been removed. */
  hasMissedEndMark = false
  /**
   * Whether the shell may be running a line that was typed ahead. A `posix` shell does not mark a command's start, so
   * this holds until it has answered a request to catch up.
   */
  mayBeBehind = false
  /** How many lines have been entered that the shell may not have read yet. */
  private typedAhead = 0
  private typeaheadTimer: NodeJS.Timeout | undefined
  private hasPrompted = false
  private lastPromptNumber = 0
  /** Whether the current command's end mark may have been read by a daemon that then crashed. */
  private mayHaveEndedUnseen = false

  constructor(
    private readonly surroundings: ShellSurroundings,
    public phase: ShellPhase,
    /** This is absent for the pane's own shell. */
    readonly entry?: ShellEntry,
    /** Only marks that carry this are believed, so that printed text cannot finish a command. */
    readonly nonce = randomBytes(NONCE_BYTES).toString('hex'),
  ) {
    this.current = { id: 0 }
  }

  /** Whether the shell is at a prompt, with nothing entered that is still to run. */
  get idle(): boolean {
    return this.phase === 'prompt' && this.typedAhead === 0
  }

  /** Notes that Enter was sent while this was the innermost shell. */
  noteEnter(): void {
    if (this.phase === 'none') return
    if (this.phase === 'prompt' || this.phase === 'continuation') {
      this.phase = 'running'
      return
    }
    this.typedAhead++
    if (this.identity?.dialect === 'posix') this.mayBeBehind = true
  }

  /** A `posix` shell has no mark for a command's start, so the echo of Enter stands for it. */
  noteLineFeed(): void {
    if (this.identity?.dialect !== 'posix' || this.phase !== 'running' || this.hasCommandBegun) return
    this.surroundings.addRowMarker('output', this.current)
    this.beginCommand()
  }

  /** Notes that the shell has read every line up to wtx's request to catch up. */
  noteCaughtUp(): void {
    this.mayBeBehind = false
    this.forgetTypeahead()
    this.phase = 'running'
  }

  /** Takes over the lines that an inner shell did not read before it ended. */
  inheritTypeahead(inner: MarkedShell): void {
    for (let count = 0; count < inner.typedAhead; count++) this.noteEnter()
  }

  /** The lines that were entered since the prompt have all been read, by a program that has shown a prompt since. */
  forgetTypeahead(): void {
    clearTimeout(this.typeaheadTimer)
    this.typedAhead = 0
  }

  /** Ends the current command, whose end mark never came, and waits for the marks that are about to be put back. */
  expectMarksAgain(exitCode: number | undefined): void {
    this.finishCommand(exitCode)
    this.forgetTypeahead()
    this.hasPrompted = false
  }

  /** Stops waiting for marks. One that comes after all is followed as usual. */
  giveUpOnMarks(): void {
    this.phase = 'none'
    this.forgetTypeahead()
    this.surroundings.changed()
  }

  follow({ kind, exitCode, continuation, promptNumber }: BoundaryMark): void {
    if (promptNumber !== undefined) {
      if (promptNumber === this.lastPromptNumber) return
      this.lastPromptNumber = promptNumber
    }
    // A new prompt or a second start shows that the command has ended. A later code is not its own.
    const isPastCommand = kind === 'output' ? this.hasCommandBegun : kind !== 'end' && !continuation
    if (this.mayHaveEndedUnseen && isPastCommand) this.finishCommand(undefined)

    if (continuation === 'shown') this.surroundings.addRowMarker('more', this.current)
    if (!continuation) this.surroundings.addRowMarker(kind, this.current)

    if (kind === 'end') this.finishCommand(exitCode)
    if (kind === 'output') this.followOutputMark()
    if (kind === 'input') this.followInputMark(continuation !== undefined)
    this.surroundings.changed()
  }

  describe(): MarkedShellState {
    const { nonce, phase, identity, promptText, hasCommandBegun, hasMissedEndMark, mayBeBehind } = this
    const { typedAhead, hasPrompted, lastPromptNumber, mayHaveEndedUnseen } = this
    return {
      nonce,
      phase,
      identity,
      promptText,
      hasCommandBegun,
      hasMissedEndMark,
      mayBeBehind,
      variableNames: this.variableNames,
      current: this.current.id,
      finished: this.finished?.id,
      entry: this.entry && describeEntry(this.entry),
      typedAhead,
      hasPrompted,
      lastPromptNumber,
      mayHaveEndedUnseen,
    }
  }

  /** Takes on what `describe` gave, apart from what the constructor takes. */
  restore(state: MarkedShellState, commandWithId: (id: number) => ShellCommand, cause: 'crash' | 'restart'): void {
    this.current = commandWithId(state.current)
    this.finished = state.finished === undefined ? undefined : commandWithId(state.finished)
    this.identity = state.identity
    this.variableNames = state.variableNames
    this.promptText = state.promptText
    this.hasCommandBegun = state.hasCommandBegun
    this.hasMissedEndMark = state.hasMissedEndMark
    this.mayBeBehind = state.mayBeBehind
    this.typedAhead = state.typedAhead
    this.hasPrompted = state.hasPrompted
    this.lastPromptNumber = state.lastPromptNumber
    this.mayHaveEndedUnseen = state.mayHaveEndedUnseen || (cause === 'crash' && state.phase === 'running')
    const isAtPrompt = this.phase === 'prompt' || this.phase === 'continuation'
    if (isAtPrompt && this.typedAhead > 0) this.waitForTypeahead()
  }

  end(): void {
    this.hasEnded = true
    clearTimeout(this.typeaheadTimer)
  }

  private finishCommand(exitCode: number | undefined): void {
    // The end mark before the first prompt belongs to no command.
    if (this.hasPrompted) {
      this.current.exitCode = exitCode
      this.finished = this.current
    }
    const { startedAt } = this.current
    if (startedAt !== undefined) this.reportCommand(Math.round(toSharedClock(performance.now()) - startedAt))
    this.current = this.surroundings.newCommand()
    this.phase = 'starting'
    this.hasCommandBegun = false
    this.hasMissedEndMark = false
    this.mayHaveEndedUnseen = false
  }

  private beginCommand(): void {
    this.hasCommandBegun = true
    this.current.text ??= this.surroundings.typedCommand()
    // In a `posix` shell every Enter comes here, even on an empty line.
    const isEmptyLine = this.identity?.dialect === 'posix' && !this.current.text
    if (this.current.startedAt !== undefined || isEmptyLine) return
    this.current.startedAt = toSharedClock(performance.now())
    this.reportCommand()
  }

  private reportCommand(milliseconds?: number): void {
    this.surroundings.reportCommand({ command: this.current, host: this.entry && this.identity?.host, milliseconds })
  }

  private followOutputMark(): void {
    const wasTypedAhead = this.phase !== 'running' && this.typedAhead > 0
    if (wasTypedAhead) this.typedAhead--
    clearTimeout(this.typeaheadTimer)
    this.phase = 'running'
    this.beginCommand()
  }

  private followInputMark(isContinuation: boolean): void {
    if (isContinuation) {
      this.hasCommandBegun = false
      this.current.text = undefined
      this.reachPrompt('continuation')
    } else if (this.phase === 'starting') {
      this.promptText = this.surroundings.textBeforeCursor()
      this.reachPrompt('prompt')
    } else if (this.hasCommandBegun && this.identity?.dialect !== 'posix') {
      this.hasMissedEndMark = true
    }
  }

  private reachPrompt(phase: 'prompt' | 'continuation'): void {
    const isFirstPrompt = !this.hasPrompted
    this.hasPrompted = true
    this.phase = phase
    clearTimeout(this.typeaheadTimer)
    if (this.typedAhead === 0) return
    if (isFirstPrompt) {
      // No command has run yet, so only the shell itself can have read the line.
      this.phase = 'running'
      this.typedAhead--
      return
    }
    this.waitForTypeahead()
  }

  private waitForTypeahead(): void {
    const graceMs = TYPEAHEAD_GRACE_MS + (this.entry?.roundTripMs ?? 0)
    this.typeaheadTimer = setTimeout(() => {
      this.typedAhead = 0
      this.surroundings.changed()
    }, graceMs)
  }
}

function describeEntry({ outer, openedBy, ...facts }: ShellEntry): MarkedShellState['entry'] {
  return { ...facts, openedBy: openedBy?.id }
}
