/**
 * The state of one shell. wtx works it out from the marks that the shell prints, and the Enter keys that it is sent.
 * A prompt has an `input` mark at its end, and a command has an `output` mark at its start and an `end` mark after it.
 * A `posix` shell, such as dash, has only its prompt to carry marks, so it prints no `output` mark.
 */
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
  /** The machine that an inner shell runs on. This is absent for the pane's own shell. */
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
  /** The kind `more` marks a continuation prompt, such as `> `. */
  addRowMarker(kind: BoundaryKind | 'more', command: ShellCommand): void
  /** Returns the text between the command's prompt and the cursor, if the screen has it. */
  typedCommand(command: ShellCommand): string | undefined
  textBeforeCursor(): string
  reportCommand(report: CommandReport): void
  /** Tells the terminal that the shell's state has changed. */
  changed(): void
}

/** How an inner shell was reached. Its set-up is the few lines that wtx types into it to make it print marks. */
export interface ShellEntry {
  readonly outer: MarkedShell
  /** The outer shell's command that led here, such as `ssh db1`. It is absent if the outer shell has no marks. */
  readonly openedBy: ShellCommand | undefined
  /** The logins that lie between the outer shell and this one, as they were typed. */
  readonly logins: readonly string[]
  /** The lines that were entered between the outer shell's last mark and this shell's set-up. */
  readonly enteredLines: readonly EnteredLine[]
  /**
   * The prompts of any shells without marks that lie between the outer shell and this one. When this shell ends, no
   * mark says that one of those has the keyboard again, so wtx has to recognise its prompt.
   */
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

/**
 * A line that is entered while a command runs may be read by that command, or later by the shell. If the shell has not
 * started the line this long after its next prompt, wtx concludes that the command read it.
 */
const TYPEAHEAD_GRACE_MS = 400
const NONCE_BYTES = 8
/** bash gives no exit code for a line that it drops, so wtx gives this one. */
const DROPPED_LINE_EXIT_CODE = 1

export class MarkedShell {
  /** The command that is being typed or run. */
  current: ShellCommand
  /** The last command that finished. */
  finished: ShellCommand | undefined
  /** What the shell said about itself in its set-up. A pane's own shell usually needs no set-up, and then has none. */
  identity: ShellIdentity | undefined
  /** The names of the shell's variables at its latest prompt, joined by commas. A `posix` shell does not say. */
  variableNames: string | undefined
  hasEnded = false
  /** The last row of its latest prompt. */
  promptText = ''
  /** Whether the current command has begun to run, rather than only been entered. */
  hasCommandBegun = false
  /** Whether a prompt has come without the mark that ends the command before it, as when wtx's hook was removed. */
  hasMissedEndMark = false
  /**
   * Whether the shell may be running a line that was typed ahead. A `posix` shell does not mark a command's start, so
   * wtx cannot tell. To find out, wtx sends a request to catch up: a line that prints a mark once the shell reaches it.
   * This stays true until that mark comes.
   */
  mayBeBehind = false
  /** How many lines have been entered that the shell may not have read yet. */
  private typedAhead = 0
  private typeaheadTimer: NodeJS.Timeout | undefined
  private hasPrompted = false
  /** The number in the latest prompt's mark. A prompt that is only redrawn has the same number again. */
  private lastPromptNumber = 0
  /** Whether the current command's end mark may have been read by a daemon that then crashed. */
  private mayHaveEndedUnseen = false
  /** Whether bash's line editor has started anew since the last prompt. It does not for a prompt that is only redrawn. */
  private hasEditorRestarted = false

  constructor(
    private readonly surroundings: ShellSurroundings,
    public phase: ShellPhase,
    /** How this inner shell was reached. This is absent for the pane's own shell. */
    readonly entry?: ShellEntry,
    /** Only marks that carry this are believed, so that printed text cannot finish a command. */
    readonly nonce = randomBytes(NONCE_BYTES).toString('hex'),
  ) {
    // This stands in until the first end mark, at which `finishCommand` asks the terminal for a real command.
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

  /** Notes that bash's line editor has begun to read a line. */
  noteEditorStart(): void {
    this.hasEditorRestarted = true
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

  /** Stops expecting the shell to run lines that were typed ahead. Call this when they are known to have been read. */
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

  /** Stops waiting for marks. If a mark does come later, it is followed as usual. */
  giveUpOnMarks(): void {
    this.phase = 'none'
    this.forgetTypeahead()
    this.surroundings.changed()
  }

  /** Updates the state for one of the four standard marks. A mark from a prompt that is only redrawn is ignored. */
  follow({ kind, exitCode, continuation, promptNumber }: BoundaryMark): void {
    if (promptNumber !== undefined) {
      if (promptNumber === this.lastPromptNumber) return
      this.lastPromptNumber = promptNumber
    }
    // After a crash, the running command's end mark may have been lost. A new prompt, or the start of another command,
    // then shows that it has ended. It ends with no exit code, so that it cannot be given a later command's.
    const isPastCommand = kind === 'output' ? this.hasCommandBegun : kind !== 'end' && !continuation
    if (this.mayHaveEndedUnseen && isPastCommand) this.finishCommand(undefined)
    if (kind === 'prompt' && this.hasDroppedLine()) this.finishDroppedLine()

    // A `shown` continuation is a prompt such as `> `. A `hidden` one is fish going on to a new line with no prompt.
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

  /** Notes that the shell has gone. */
  end(): void {
    this.hasEnded = true
    clearTimeout(this.typeaheadTimer)
  }

  /**
   * Whether bash is back at a new prompt with neither a start nor an end mark for the line that was entered. It drops a
   * line in that way if history expansion fails, as with "event not found".
   */
  private hasDroppedLine(): boolean {
    const wasLineEntered = this.phase === 'running' || (this.phase === 'prompt' && this.typedAhead > 0)
    return wasLineEntered && this.hasEditorRestarted && !this.hasCommandBegun
  }

  private finishDroppedLine(): void {
    const wasTypedAhead = this.phase !== 'running'
    if (wasTypedAhead) this.typedAhead--
    this.finishCommand(DROPPED_LINE_EXIT_CODE)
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
    this.current.text ??= this.surroundings.typedCommand(this.current)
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
    this.hasEditorRestarted = false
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

  /** Notes that the shell waits for input, and works out what becomes of any lines that were typed ahead. */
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

  /** Gives the shell a while to start a line that was typed ahead, and then concludes that a command read it. */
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
