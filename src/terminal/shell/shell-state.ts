/**
 * Follows the shells of one terminal: the pane's own, and the inner ones that wtx has set up behind ssh, sudo and the
 * like. Each has a nonce of its own, so a mark from an outer shell shows that the shells inside it have gone.
 *
 * A shell's phase is `none` (it prints no marks), `starting`, `prompt`, `continuation` (it waits for the rest of a
 * command) or `running`. Only an inner shell has an `entry`: a `ShellEntry`, which says how it was reached, such as
 * from which `outer` shell and by which command (`openedBy`).
 */
import type { Color } from '../../text/style.ts'
import type { Screen } from '../screen.ts'
import { HANDLED, MODE, PASS_ON, SET_PRIVATE_MODES } from '../sequences.ts'
import { EnteredLines, type EnteredLine } from './entered-lines.ts'
import {
  MarkedShell,
  type CommandReport,
  type MarkedShellState,
  type ShellCommand,
  type ShellEntry,
  type ShellPhase,
  type ShellSurroundings,
} from './marked-shell.ts'
import { OSC_SHELL_MARK, parseShellMark, type BoundaryMark, type SetUpAnswer } from './shell-marks.ts'

const MAX_REMEMBERED_COMMANDS = 2000
/** After this much silence with no mark yet, wtx checks whether the shell's start-up files have run `exec`. */
const FIRST_MARK_SILENCE_MS = 1000

/**
 * The state that is kept in case of a crash is written often, so of the entered lines it holds only this many of the
 * oldest, and this many of the newest.
 */
const ENTERED_LINES_PER_END = 25

/**
 * A terminal's shells, as one daemon describes them to the next. A field with no comment here is explained at the field
 * of the same name in `ShellState`, below.
 */
export interface ShellStackState {
  /** The pane's own shell comes first, and the innermost last. */
  readonly shells: readonly MarkedShellState[]
  readonly commands: readonly ShellCommand[]
  /** The id of the newest command. Ids count up from 1. */
  readonly lastCommandId: number
  /** The id of the command that another terminal's shell integration is marking, if any. */
  readonly foreignCommand?: number
  readonly firstUnclearedId: number
  readonly clearedIds: readonly number[]
  readonly enteredLines: readonly EnteredLine[]
  /** The prompts at which Enter has been sent, but whose lines the program has not echoed yet, oldest first. */
  readonly promptsAwaitingEcho: readonly string[]
  readonly lineFeedsAtLastMark: number
  /** Whether the pane's own shell was started with wtx's integration, and has yet to print a mark. */
  readonly awaitsFirstMark: boolean
}

export class ShellState {
  /** The pane's own program. Its phase is `none` unless it is a shell with wtx's integration. */
  own: MarkedShell
  /** The shell that was set up last and has not ended, or else the pane's own. */
  innermost: MarkedShell
  /** The recent commands of every shell, by id. */
  readonly commands = new Map<number, ShellCommand>()
  /**
   * The user has cleared the row markers of all commands before this id. The markers stay on their rows in history, but
   * a jump to the next or previous marker passes over them.
   */
  firstUnclearedId = 0
  /** The ids of single commands whose row markers the user has cleared. */
  readonly clearedIds = new Set<number>()
  /** What has been entered into the program that the innermost shell is running. */
  readonly enteredLines = new EnteredLines()
  /** An inner shell's latest reply to its set-up, which is the code that wtx types to make it print marks. */
  lastAnswer: SetUpAnswer | undefined
  /** The screen's count of line feeds when the innermost shell last printed a mark. */
  lineFeedsAtLastMark = 0
  /** This is called as each command of any of the shells begins and finishes. */
  onCommand: ((report: CommandReport) => void) | undefined
  /** This is called when the pane's own shell has begun to throw its input away, and waits to be told where to stop. */
  onDroppingInput: (() => void) | undefined
  /** What each `MarkedShell` may ask of this terminal. */
  private readonly surroundings: ShellSurroundings
  private firstMarkTimer: NodeJS.Timeout | undefined
  private lastCommandId = 0
  /**
   * The current command of foreign marks: those without a known nonce, as another terminal's shell integration prints.
   * The user can jump to their rows, but wtx never takes them as the result of a command that it has sent.
   */
  private foreignCommand: ShellCommand | undefined

  constructor(
    private readonly screen: Screen,
    /** This is called when something about the shells has changed, such as a phase. */
    private readonly changed: () => void,
    /** Tells whether `exec` has put another program in the place of the pane's own shell. */
    private readonly wasOwnShellReplaced: () => boolean,
    /** This is called when `enteredLines` has gained a line. */
    private readonly lineEntered: () => void = () => {},
    /** Gives the kind of the pane's own shell, such as `bash`. */
    ownDialect: () => string | undefined = () => undefined,
  ) {
    this.surroundings = {
      newCommand: () => this.newCommand(),
      addRowMarker: (kind, command) => screen.addRowMarker(kind, command.id),
      typedCommand: (command) => screen.typedCommand(command.id),
      textBeforeCursor: () => screen.textBeforeCursor,
      reportCommand: (report) => this.onCommand?.(report),
      changed,
    }
    this.own = new MarkedShell(this.surroundings, 'none')
    this.innermost = this.own
    screen.xterm.onLineFeed(() => this.followLineFeed())
    screen.xterm.parser.registerCsiHandler(SET_PRIVATE_MODES, (modes) => {
      // bash's line editor turns bracketed paste on each time that it starts to read a line.
      const isBash = (this.innermost.identity?.dialect ?? ownDialect()) === 'bash'
      if (isBash && modes.includes(MODE.bracketedPaste)) this.innermost.noteEditorStart()
      return PASS_ON
    })
    screen.xterm.parser.registerOscHandler(OSC_SHELL_MARK, (payload) => {
      this.readMark(payload)
      return HANDLED
    })
  }

  /** The phase of the pane's own shell, which is `running` for as long as an inner shell lasts. */
  get phase(): ShellPhase {
    return this.own.phase
  }

  /** The command that the pane's own shell is reading or running. */
  get current(): ShellCommand {
    return this.own.current
  }

  /** The last command that the pane's own shell finished. */
  get finished(): ShellCommand | undefined {
    return this.own.finished
  }

  /** Whether the pane's own shell is at a prompt, with nothing entered that is still to run. */
  get idle(): boolean {
    return this.own.idle
  }

  /** Forgets every shell, because the pane's program has ended or a new one is about to start. */
  reset({ expectsMarks }: { expectsMarks: boolean }): void {
    this.dispose()
    this.own = new MarkedShell(this.surroundings, expectsMarks ? 'starting' : 'none')
    this.innermost = this.own
    this.enteredLines.clear()
    if (expectsMarks) this.firstMarkTimer = setTimeout(() => this.checkForExec(), FIRST_MARK_SILENCE_MS)
  }

  /** Notes that the program has printed something. */
  noteOutput(): void {
    this.firstMarkTimer?.refresh()
  }

  /** Notes that Enter was sent, on a line that began after this prompt. */
  noteEnter(prompt: string): void {
    const { phase } = this.innermost
    // While a shell runs a command, the line goes to that command, such as `ssh`, whose prompts have no marks.
    const isUnmarked = phase === 'none' || phase === 'running'
    if (isUnmarked && !this.screen.isAlternate) this.enteredLines.noteEnter(prompt)
    this.innermost.noteEnter()
  }

  /** Starts to follow a shell that is about to be set up inside the innermost one. */
  addInnerShell(entry: Omit<ShellEntry, 'outer'>): MarkedShell {
    const outer = this.innermost
    // Lines that were typed ahead have been read by now, so the outer shell is no longer expected to run them.
    outer.forgetTypeahead()
    this.innermost = new MarkedShell(this.surroundings, 'starting', { ...entry, outer })
    return this.innermost
  }

  /** Stops following the innermost shell, which has gone without a mark from an outer one to say so. */
  removeInnerShell(): void {
    const { entry } = this.innermost
    if (!entry) return
    this.returnTo(entry.outer)
    // Shells with no marks may lie between the outer shell and this one, as the remote user's does after `ssh db1` and
    // then `sudo -i`. One of those now has the keyboard, so the lines that led to it are put back.
    this.enteredLines.restore(entry.enteredLines)
    this.changed()
  }

  /** Puts a row marker on the cursor's row, as a command of its own. */
  addRowMarker(kind: 'user' | 'prompt', color?: Color): void {
    const command = this.newCommand()
    command.color = color
    this.screen.addRowMarker(kind, command.id)
  }

  /** Clears the row markers of all commands so far. */
  clearRowMarkers(): void {
    this.firstUnclearedId = this.lastCommandId + 1
  }

  /** The pane's own shell first, and the innermost last. */
  get stack(): MarkedShell[] {
    const shells = [this.innermost]
    while (shells[0]!.entry) shells.unshift(shells[0]!.entry.outer)
    return shells
  }

  /** Returns the state for the next daemon: all of it for a restart, and only the essentials in case of a crash. */
  describe(cause: 'crash' | 'restart'): ShellStackState {
    const { stack, lastCommandId, firstUnclearedId } = this
    const { lines, promptsAwaitingEcho } = this.enteredLines
    // These are the commands that the shells refer to. `flat` drops each `[]`, and so leaves out those that are absent.
    const inUse = stack.flatMap(({ current, finished, entry }) =>
      [current, finished ?? [], entry?.openedBy ?? []].flat(),
    )
    const isWhole = cause === 'restart'
    const droppedLineCount = isWhole ? 0 : Math.max(0, lines.length - 2 * ENTERED_LINES_PER_END)
    return {
      shells: stack.map((shell) => shell.describe()),
      commands: isWhole ? [...this.commands.values(), ...inUse] : inUse,
      lastCommandId,
      foreignCommand: isWhole ? this.foreignCommand?.id : undefined,
      firstUnclearedId,
      clearedIds: isWhole ? [...this.clearedIds] : [],
      enteredLines: lines.toSpliced(ENTERED_LINES_PER_END, droppedLineCount),
      promptsAwaitingEcho: isWhole ? promptsAwaitingEcho : [],
      // After a crash, something may have been printed since the last mark, such as an outer shell's prompt. -1 is
      // below any real count, so the next daemon assumes that something has.
      lineFeedsAtLastMark: isWhole ? this.lineFeedsAtLastMark : -1,
      awaitsFirstMark: this.firstMarkTimer !== undefined,
    }
  }

  restore(state: ShellStackState, cause: 'crash' | 'restart'): void {
    this.dispose()
    for (const command of state.commands) this.commands.set(command.id, { ...command })
    const commandWithId = (id: number): ShellCommand => this.commands.get(id) ?? { id }
    const optionalCommand = (id: number | undefined): ShellCommand | undefined =>
      id === undefined ? undefined : commandWithId(id)

    for (const described of state.shells) {
      const { phase, nonce, entry: facts } = described
      const entry = facts && { ...facts, outer: this.innermost, openedBy: optionalCommand(facts.openedBy) }
      this.innermost = new MarkedShell(this.surroundings, phase, entry, nonce)
      this.innermost.restore(described, commandWithId, cause)
      if (!entry) this.own = this.innermost
    }
    this.lastCommandId = state.lastCommandId
    this.foreignCommand = optionalCommand(state.foreignCommand)
    this.firstUnclearedId = state.firstUnclearedId
    for (const id of state.clearedIds) this.clearedIds.add(id)
    this.enteredLines.restore(state.enteredLines)
    for (const prompt of state.promptsAwaitingEcho) this.enteredLines.noteEnter(prompt)
    this.lineFeedsAtLastMark = state.lineFeedsAtLastMark
    if (state.awaitsFirstMark) this.firstMarkTimer = setTimeout(() => this.checkForExec(), FIRST_MARK_SILENCE_MS)
  }

  dispose(): void {
    this.stopWaitingForFirstMark()
    this.returnTo(this.own)
    this.own.end()
  }

  /** Stops expecting marks if the shell's start-up files have replaced it with another program. */
  private checkForExec(): void {
    if (!this.wasOwnShellReplaced()) return
    this.stopWaitingForFirstMark()
    this.own.giveUpOnMarks()
  }

  private stopWaitingForFirstMark(): void {
    clearTimeout(this.firstMarkTimer)
    this.firstMarkTimer = undefined
  }

  private followLineFeed(): void {
    this.innermost.noteLineFeed()
    if (!this.enteredLines.isAwaitingEcho) return
    this.enteredLines.noteEcho(this.screen.lineAboveCursor)
    this.lineEntered()
  }

  private shellWithNonce(nonce: string | undefined): MarkedShell | undefined {
    let shell: MarkedShell | undefined = this.innermost
    while (shell && shell.nonce !== nonce) shell = shell.entry?.outer
    return shell
  }

  /** Ends every shell inside this one. */
  private returnTo(shell: MarkedShell): void {
    while (this.innermost !== shell) {
      const inner = this.innermost
      inner.end()
      this.innermost = inner.entry!.outer
      // The outer shell will read the entered lines that the inner one left unread.
      this.innermost.inheritTypeahead(inner)
    }
  }

  private readMark(payload: string): void {
    const mark = parseShellMark(payload)
    if (!mark) return
    if (mark.kind === 'answer') {
      this.lastAnswer = mark.answer
      return this.changed()
    }

    const shell = this.shellWithNonce(mark.nonce)
    if (shell) this.stopWaitingForFirstMark()
    switch (mark.kind) {
      case 'noMarks':
        return shell?.giveUpOnMarks()
      case 'caughtUp':
        // The shell has run every line that was entered ahead of the one that printed this mark.
        return shell?.noteCaughtUp()
      case 'droppingInput':
        if (shell !== this.own) return
        shell.forgetTypeahead()
        return this.onDroppingInput?.()
      case 'variables':
        if (shell) shell.variableNames = mark.names
        return
      case 'identity':
        // A shell that has just been set up reports its kind, such as bash, with its user and its machine's name.
        if (shell) shell.identity = mark.identity
        return
      default:
        return shell ? this.followBoundary(shell, mark) : this.followForeignBoundary(mark)
    }
  }

  /** Takes a mark that says where a prompt, a command or its output starts or ends. */
  private followBoundary(shell: MarkedShell, mark: BoundaryMark): void {
    // An outer shell's continuation prompt does not show that the inner shells have ended. A child shell can inherit
    // PS2 with the outer shell's nonce in it, and so print the same mark.
    if (mark.continuation && shell !== this.innermost) return
    this.returnTo(shell)
    this.lineFeedsAtLastMark = this.screen.lineFeedCount
    this.enteredLines.clear()
    if (mark.kind === 'end') this.foreignCommand = undefined
    shell.follow(mark)
  }

  private followForeignBoundary({ kind, exitCode, continuation }: BoundaryMark): void {
    const { phase } = this.innermost
    // While wtx's own marks surround the prompt, those of a second integration would only mark it twice.
    const isPromptAlreadyMarked = phase !== 'none' && phase !== 'running'
    // `shown` means a continuation prompt such as `> `, which starts no new command.
    if (isPromptAlreadyMarked || continuation === 'shown') return
    if (kind === 'prompt') this.foreignCommand = this.newCommand()
    if (!this.foreignCommand) return
    if (kind === 'end') this.foreignCommand.exitCode = exitCode
    this.screen.addRowMarker(kind, this.foreignCommand.id)
  }

  private newCommand(): ShellCommand {
    this.lastCommandId++
    const command = { id: this.lastCommandId }
    this.commands.set(command.id, command)
    this.commands.delete(command.id - MAX_REMEMBERED_COMMANDS)
    return command
  }
}
