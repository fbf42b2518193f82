/** A program and its screen: this joins the pty, the emulator, and all that follows or answers the program's output. */
import { EventEmitter } from 'node:events'
import { Failure } from '../base/errors.ts'
import { BYTES_PER_MB } from '../base/units.ts'
import { isSameSize, type PixelSize } from '../images/picture.ts'
import type { InputModes } from '../input/events.ts'
import { BEL, CSI, OSC, ST } from '../text/control-codes.ts'
import type { Size } from '../text/geometry.ts'
import type { Cursor, Palette } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import type { Exit } from './exit.ts'
import { Graphics } from './graphics/graphics.ts'
import type { ProgramState, Reaper } from './handover/inherited-program.ts'
import { describeModes, watchModes } from './handover/modes.ts'
import { RedrawRequest } from './handover/redraw.ts'
import { describeScreen, restoreSavedText, restoreScreen } from './handover/screen-state.ts'
import type { HandoverCause, InheritedText, TerminalState } from './handover/terminal-state.ts'
import { integrate, shellOf, type IntegratedShell } from './integration.ts'
import { checkLaunch, type Launch } from './launch.ts'
import { OutputQueue } from './output-queue.ts'
import { workingDirectoryOf, foregroundProcessOf, type ProcessInfo } from './processes.ts'
import { ProgramColors } from './program-colors.ts'
import { ProgramModes } from './program-modes.ts'
import { Pty, type PtyListener } from './pty.ts'
import { answerQueries } from './queries.ts'
import { clampRepeats } from './repeat-limits.ts'
import { Replies } from './replies.ts'
import { ReportedDirectory } from './reported-directory.ts'
import { MAX_COPY_BYTES, listenForRequests, OSC_CLIPBOARD, type Progress } from './requests.ts'
import { Screen } from './screen.ts'
import { HANDLED, MODE } from './sequences.ts'
import { ShellState } from './shell/shell-state.ts'
import type { Snapshot } from './snapshot.ts'
import { END_OF_STRAY_INPUT, raiseStrayInputFlag, removeStrayInputFlag } from './stray-input.ts'
import { SynchronizedUpdates } from './synchronized-updates.ts'
import { classifyInput, isInterruptKey, isTerminalReport } from './typed-input.ts'

export interface TerminalOptions {
  /** How many rows history keeps. */
  readonly historySize: number
  /** Returns the colours that the terminal is shown in, for programs that ask. */
  colors(): Palette
  /** Returns whether the host terminal is about to report its colours, so that `colors` is worth waiting for. */
  readonly awaitsHostColors?: () => boolean
  /**
   * Returns the tokens (unique random ids) of this terminal's session and of the sessions that it is shown inside. A
   * wtx client that runs in this terminal asks for them, and refuses to attach to those, which would show themselves.
   */
  enclosing(): readonly string[]
  /** This is absent if programs may not read the clipboard. */
  readonly readClipboard?: () => string | undefined
  /** Whether programs may write to the clipboard. */
  readonly allowOSC52: boolean
  /** Whether programs may send notifications by OSC 777. */
  readonly allowOSC777: boolean
  /** Whether programs may use the kitty keyboard protocol. */
  readonly kittyKeyboard: boolean
  /** Whether Enter marks its row as a prompt, where there is no shell integration to do so. */
  readonly autoMarkPrompts: boolean
  /** The size of a cell in pixels, if a host terminal has reported it. */
  readonly cellSize?: PixelSize
  /** The reply to the control character ENQ. */
  readonly answerback?: string
  /** Whether bash, zsh and fish are started with wtx's scripts, which make them print shell marks. */
  readonly shellIntegration: boolean
}

interface TerminalEvents {
  /** The screen looks different. This is held back while the program is in the middle of a synchronized update. */
  change: []
  /** The title or the progress changed. */
  title: []
  /** The shell reported a new working directory. */
  cwd: []
  /** The shell's state changed, or the program ended. */
  shell: []
  /** The program printed these bytes, which have not been parsed yet. Their memory is reused after the event. */
  output: [bytes: Buffer]
  /**
   * Some state that the next daemon would need after a crash, such as a mode, has changed or is about to. This covers
   * the parts of `describe`'s result that have no event of their own.
   */
  state: []
  /** The program has been started, for the first time or again. */
  start: []
  /** This was typed, or is the terminal's report of the mouse or the focus. */
  input: [input: string]
  /** Enter is about to be sent. `shell` has already been updated as if the program had got it. */
  beforeEnter: []
  /** Ctrl+C, Ctrl+Z or Ctrl+\ was typed. */
  interrupt: []
  bell: []
  /** The program copied this text, to the targets that OSC 52 names by these letters. */
  clipboard: [text: string, targets: string]
  notification: [{ title: string; body: string }]
  /** Some output could not be dealt with. The terminal carries on. */
  fault: [error: unknown]
  exit: [Exit]
  dispose: []
}

const MAX_TITLE_LENGTH = 256
const MAX_VISITED_DIRECTORIES = 50
/** A program that asks and never reads gets no more replies once this much input waits for it. */
const MAX_UNREAD_REPLY_BYTES = 64 * 1024
/**
 * A new program starts in the daemon's directory, and changes to its own just after the fork. wtx takes that as done
 * once the program prints something, or after this long.
 */
const CHDIR_GRACE_MS = 1000
/** How long a program gets to print the rest of an escape sequence, before its terminal is handed over. */
const SEQUENCE_END_TIMEOUT_MS = 50

/** The control character that asks for the answerback text. */
const ENQ = '\x05'
/** wtx's own query, which `TerminalOptions.enclosing` answers. */
const OSC_ENCLOSING_SESSIONS = 9001

/** The control character CAN, which abandons an escape sequence that is half printed. */
const CANCEL_SEQUENCE = '\x18'
/** This ends an OSC 8 hyperlink that was left open. */
const END_LINK = `${OSC}8;;${BEL}`
const SOFT_RESET = `${CSI}!p`
const MODES_TO_RESET = [MODE.mouseClicks, MODE.focusEvents, MODE.sgrMouse, MODE.bracketedPaste, MODE.synchronizedOutput]
/** Printing this leaves whatever state a program died in, but keeps the text. */
const RESET_BETWEEN_PROGRAMS = [
  CANCEL_SEQUENCE,
  `${CSI}?${MODE.alternateScreen}l`,
  `${CSI}?${MODES_TO_RESET.join(';')}l`,
  END_LINK,
  SOFT_RESET,
].join('')

export class Terminal extends EventEmitter<TerminalEvents> {
  readonly screen: Screen
  readonly shell: ShellState
  readonly modes: ProgramModes
  readonly colors: ProgramColors
  title = ''
  /** The progress that the program last reported by OSC 9;4, unless it has removed that. */
  progress: Progress | undefined
  /** How the program ended. This is absent while it runs. */
  exit: Exit | undefined
  /** The command that the shell was running when it ended, if it had reported one. */
  commandAtExit: string | undefined
  /** The shell whose integration is loaded, if any. */
  integration: IntegratedShell | undefined
  /** The text that stood before the cursor when the user began the line that is now half typed. */
  promptBeforeTyping: string | undefined
  /** Whether any key has been pressed since the last one that ended a line. An arrow key can recall a whole command. */
  hasUnenteredKeys = false
  /** When the program last printed something, by `performance.now()`. */
  lastOutputAt = 0
  /** When something was last typed, by `performance.now()`. */
  lastTypedAt = -Infinity
  /** How many notebook runs still have steps to send here. While one has, an idle prompt is only a pause. */
  pendingRunCount = 0
  /** The directories that the shell has been in, most recent first. */
  visitedDirectories: readonly string[] = []
  private readonly output: OutputQueue
  private readonly updates: SynchronizedUpdates
  private readonly graphics: Graphics
  private pty: Pty | undefined
  /** Whether the output queue has fallen behind. */
  private isCongested = false
  /** The directory that the shell last reported, or else the one that the program was started in. */
  private reportedDirectory: ReportedDirectory | undefined
  /** Until this time, by `performance.now()`, a new child may still be in the daemon's directory. */
  private chdirDeadline = 0
  /** What has been typed while `holdTyping` is in force. */
  private heldTyping: string[] | undefined
  /** Whether input waits for the end of this task. See `delayInput`. */
  private isInputDelayed = false
  /** After a daemon's crash, this gives the pty a false width to get a redraw. `finish` restores the true one. */
  private redrawRequest: RedrawRequest | undefined

  constructor(
    size: Size,
    private options: TerminalOptions,
  ) {
    super()
    this.setMaxListeners(0)
    this.screen = new Screen(size, options.historySize)
    this.shell = new ShellState(
      this.screen,
      () => queueMicrotask(() => this.emit('shell')),
      () => this.wasShellReplaced(),
      () => this.emit('state'),
      () => this.integration,
    )
    // The shell is throwing input away (see `guardAgainstStrayInput`), and goes on until it reads this reply.
    this.shell.onDroppingInput = () => {
      this.forgetHalfTypedLine()
      this.reply(END_OF_STRAY_INPUT)
    }
    this.graphics = new Graphics(this.screen, {
      reply: this.reply,
      failed: (error) => this.emit('fault', error),
      // This is called when parsing stops to wait for a picture's file to be read, and again when it goes on.
      waiting: () => {
        this.pauseWhileBehind()
        this.updates.noteOutput()
      },
    })
    if (options.cellSize) this.graphics.cellSize = options.cellSize
    this.modes = new ProgramModes(
      this.screen,
      this.reply,
      () => this.options.kittyKeyboard,
      () => this.graphics.cellSize,
    )
    this.colors = new ProgramColors(
      this.screen,
      (makeReply) => this.replies.sendAboutColors(makeReply),
      () => this.options.colors(),
    )
    this.updates = new SynchronizedUpdates(this.screen, () => this.emit('change'))
    this.output = new OutputQueue(this.screen, {
      changed: () => this.updates.noteOutput(),
      congested: (isCongested) => {
        this.isCongested = isCongested
        this.pauseWhileBehind()
      },
      failed: (error) => this.emit('fault', error),
    })
    clampRepeats(this.screen)
    this.handleQueries()
    this.handleRequests()
    watchModes(this.screen, () => this.emit('state'))
  }

  get pid(): number | undefined {
    return this.pty?.pid
  }

  /** The path of the program's terminal device, such as `/dev/pts/3`. */
  get tty(): string | undefined {
    return this.pty?.path
  }

  /** The text before the cursor, without what the user has half typed. */
  get shownPrompt(): string {
    return this.promptBeforeTyping ?? this.screen.textBeforeCursor
  }

  /** Whether the profile lets wtx add its marks to shells. */
  get allowsShellMarks(): boolean {
    return this.options.shellIntegration
  }

  get inputModes(): InputModes {
    return this.modes.input
  }

  /**
   * The foreground program's working directory, as the system gives it. If the shell has reported the same directory,
   * the shell's spelling is used, because it keeps the symbolic links that the user came through.
   */
  get cwd(): string {
    const actual = this.askSystemForCwd()
    if (actual === undefined) return this.reportedCwd
    const isStillStarting = actual === process.cwd() && performance.now() < this.chdirDeadline
    if (isStillStarting) return this.reportedCwd
    return this.reportedDirectory?.spellingOf(actual) ?? actual
  }

  /** Returns the leader of the job that has the keyboard. */
  foreground(): ProcessInfo | undefined {
    return this.pty && foregroundProcessOf(this.pty.pid)
  }

  /** Starts a program, in place of the one that is running, if any. */
  start(launch: Launch): void {
    checkLaunch(launch)
    this.stopProgram()
    // The last program may have left the cursor after its prompt, so the new one is given a fresh row.
    if (this.screen.cursor.x > 0) this.feed('\r\n')
    this.integration = this.options.shellIntegration ? shellOf(launch) : undefined
    this.shell.reset({ expectsMarks: this.integration !== undefined })
    const finalLaunch = this.integration ? integrate(launch, this.integration, this.shell.own.nonce) : launch
    this.pty = new Pty(finalLaunch, this.screen, this.ptyListener)
    this.reportPixelSize()
    this.exit = undefined
    this.forgetHalfTypedLine()
    // `isTrusted` lets `cwd` give this path at once, before its symbolic links have been followed to check it.
    this.reportedDirectory = new ReportedDirectory(launch.cwd, { isTrusted: true })
    this.chdirDeadline = performance.now() + CHDIR_GRACE_MS
    this.emit('start')
    this.emit('state')
  }

  /** Shows text as if the program had printed it. */
  feed(text: string): void {
    this.output.push(Buffer.from(text))
    this.output.flush()
  }

  /** Sends input to the program. A string counts as typing, whereas a buffer is only passed on. */
  write(data: string | Buffer): void {
    if (!this.pty || data.length === 0) return
    this.redrawRequest?.finish()
    if (typeof data !== 'string') return this.pty.write(data)
    this.emit('input', data)
    if (this.heldTyping) {
      this.heldTyping.push(data)
    } else {
      this.followTyping(data)
      this.pty.write(data)
    }
    if (isInterruptKey(data)) this.emit('interrupt')
  }

  /**
   * Keeps what is written from now on from reaching the program until the calling code has returned, and puts
   * `beforeEnter` off until then too. So a caller can record that it has sent a command before the command can run.
   */
  delayInput(): void {
    const { pty } = this
    if (!pty || this.isInputDelayed) return
    this.isInputDelayed = true
    pty.cork()
    queueMicrotask(() => {
      this.isInputDelayed = false
      try {
        this.emit('beforeEnter')
      } finally {
        pty.uncork()
      }
    })
  }

  /**
   * Call this before typing for the program that the pane's own shell is running. If the program ends without reading
   * it, the shell then throws it away. Returns false if the program turns out to have ended already.
   */
  guardAgainstStrayInput(): boolean {
    const { own } = this.shell
    const command = own.current
    // The flag is a file. If the shell finds it before its next prompt, it throws its unread input away.
    if (!this.integration || own.phase !== 'running' || !raiseStrayInputFlag(own.nonce)) return true
    // The shell prints its end mark first, and then looks for the flag. So if it has missed the flag, the mark is here.
    this.pty?.catchUp()
    this.output.flush()
    if (own.current === command) return true
    removeStrayInputFlag(own.nonce)
    return false
  }

  /** Notes that the line which the user had begun has been dropped. */
  forgetHalfTypedLine(): void {
    this.promptBeforeTyping = undefined
    this.hasUnenteredKeys = false
  }

  /** Holds back what the user types until the returned function is called, so that it cannot mix with wtx's input. */
  holdTyping(): () => void {
    const held: string[] = []
    this.heldTyping = held
    return () => {
      this.heldTyping = undefined
      for (const keys of held) this.write(keys)
    }
  }

  resize(size: Size): void {
    // What has been printed so far was meant for the old size. So `catchUp` reads the output that is waiting in the
    // pty, and `flush` parses it, before the screen changes.
    this.pty?.catchUp()
    this.pty?.resize(size)
    this.output.flush()
    this.screen.resize(size, { atPrompt: this.shell.innermost.phase === 'prompt' && !this.screen.isAlternate })
    this.modes.reportSize()
  }

  /** Draws the screen. Returns the cursor, unless it is hidden. */
  draw(surface: Surface): Cursor | undefined {
    const cursor = this.updates.draw(surface)
    // In kitty's graphics protocol, a program can print a placeholder character in each cell where a picture should
    // show. This turns those cells into parts of the picture.
    this.graphics.drawPlaceholders(surface)
    return cursor
  }

  /** Captures the text. With `preferMain`, it captures the main screen even while the alternate one shows. */
  snapshot(preferMain?: boolean): Snapshot {
    this.output.flush()
    return this.screen.snapshot(preferMain)
  }

  /** Applies changed options to a terminal that is already running. */
  configure(options: TerminalOptions): void {
    this.options = options
    this.screen.history.limit = options.historySize
    if (options.cellSize && !isSameSize(options.cellSize, this.graphics.cellSize)) {
      this.graphics.cellSize = options.cellSize
      this.reportPixelSize()
      this.modes.reportSize()
    }
    this.colorsChanged()
  }

  /** Tells the program of a change between a dark and a light theme, if it has asked to be told. */
  colorsChanged(): void {
    if (this.modes.reportsTheme) this.colors.reportThemeIfChanged()
  }

  dispose(): void {
    this.emit('dispose')
    this.removeAllListeners()
    this.closePty()
    this.updates.dispose()
    this.output.dispose()
    this.graphics.dispose()
    this.shell.dispose()
    this.screen.xterm.dispose()
  }

  /** What another daemon needs to take the program over, while one runs. */
  get program(): ProgramState | undefined {
    return this.pty?.program
  }

  /** Whether wtx is in the middle of typing something of its own, which another daemon could not finish. */
  get isHoldingTyping(): boolean {
    return this.heldTyping !== undefined
  }

  /**
   * Prepares for a hand-over. It parses all the output that has been read. If that stops in the middle of an escape
   * sequence or a character, it reads the rest, so that the next daemon does not start with half of one.
   */
  settle(): void {
    this.redrawRequest?.finish()
    // `drain` parses the whole backlog, whereas `flush` parses only what one turn has time for.
    this.output.drain()
    this.replies.flush()
    const deadline = performance.now() + SEQUENCE_END_TIMEOUT_MS
    while (this.pty && this.output.isMidSequence && performance.now() < deadline) {
      this.pty.readByte()
      this.output.drain()
    }
  }

  /** Describes the terminal, without its history, to the daemon that will take it over. */
  describe(cause: HandoverCause): TerminalState {
    const { program, exit, title, progress, integration, reportedCwd, visitedDirectories } = this
    // The description that is held ready for a crash is written at every change, so it leaves out the large parts.
    const isRestart = cause === 'restart'
    return {
      program,
      exit,
      title,
      progress,
      integration,
      reportedCwd,
      visitedDirectories,
      promptBeforeTyping: this.promptBeforeTyping,
      hasUnenteredKeys: this.hasUnenteredKeys,
      modes: describeModes(this.screen, this.modes, this.colors),
      shells: this.shell.describe(cause),
      graphics: isRestart ? this.graphics.describe() : undefined,
      screen: isRestart ? describeScreen(this.screen) : undefined,
      unreadInput: isRestart ? this.pty?.unreadInput.toString('base64') : undefined,
    }
  }

  /**
   * Fills this newly made terminal with the `state` that the old daemon's `describe` returned and with the old `text`,
   * and takes the program over. The terminal keeps its present size.
   */
  restore(state: TerminalState, text: InheritedText): void {
    const { screen } = this
    const size = { cols: screen.cols, rows: screen.rows }
    if (text.cause === 'restart') {
      restoreScreen(screen, state.screen!, text.history, state.modes)
    } else {
      restoreSavedText(screen, text.saved)
      screen.parse(state.modes)
    }
    if (state.graphics) this.graphics.restore(state.graphics)
    this.shell.restore(state.shells, text.cause)
    this.exit = state.exit
    this.title = state.title
    this.progress = state.progress
    this.integration = state.integration
    this.reportedDirectory = new ReportedDirectory(state.reportedCwd, { isTrusted: false })
    this.visitedDirectories = state.visitedDirectories
    this.promptBeforeTyping = state.promptBeforeTyping
    this.hasUnenteredKeys = state.hasUnenteredKeys
    this.lastOutputAt = performance.now()

    this.pty = state.program && new Pty(state.program, screen, this.ptyListener)
    if (this.pty) this.pty.cellSize = this.graphics.cellSize
    if (screen.cols !== size.cols || screen.rows !== size.rows) this.resize(size)
    if (state.unreadInput) this.pty?.writeLater(Buffer.from(state.unreadInput, 'base64'))
    if (this.pty && text.cause === 'crash') this.redrawRequest = new RedrawRequest(this.pty, screen)
  }

  /** Says which old daemon is still the program's parent, and so will learn its exit code. See `Pty.nameReaper`. */
  nameReaper(reaper: Reaper | undefined): void {
    this.pty?.nameReaper(reaper)
  }

  /** Lets go of the program without ending it. See `Pty.release`. */
  async release(): Promise<void> {
    const { pty } = this
    this.pty = undefined
    await pty?.release()
  }

  private readonly ptyListener: PtyListener = {
    output: (bytes) => {
      this.chdirDeadline = 0
      this.lastOutputAt = performance.now()
      this.shell.noteOutput()
      this.redrawRequest?.noteOutput()
      this.emit('output', bytes)
      this.output.push(bytes)
    },
    exited: (exit) => this.output.whenDrained(() => this.handleExit(exit)),
  }

  private readonly replies = new Replies(
    (text) => {
      if (this.pty && this.pty.queuedBytes < MAX_UNREAD_REPLY_BYTES) this.pty.write(text)
    },
    () => this.options.awaitsHostColors?.() ?? false,
  )

  /** Sends the program the answer to one of its queries. */
  private readonly reply = this.replies.send

  /** Answers what the program asks about its terminal. */
  private handleQueries(): void {
    const { xterm, emulator } = this.screen
    answerQueries(this.screen, this.reply)
    // xterm.js answers some queries by itself, such as the one for the cursor's position.
    xterm.onData(this.reply)
    emulator.onControlCharacter(ENQ, () => this.reply(this.options.answerback ?? ''))
    xterm.parser.registerOscHandler(OSC_ENCLOSING_SESSIONS, (payload) => {
      if (payload === '?') this.reply(`${OSC}${OSC_ENCLOSING_SESSIONS};${this.options.enclosing().join(' ')}${ST}`)
      return HANDLED
    })
  }

  /** Turns what the program asks of the world outside its pane into events. */
  private handleRequests(): void {
    const { xterm } = this.screen
    xterm.onBell(() => this.emit('bell'))
    xterm.onTitleChange((title) => {
      this.title = title.slice(0, MAX_TITLE_LENGTH)
      this.emit('title')
    })
    listenForRequests(this.screen, {
      copy: (text, targets) => {
        if (this.options.allowOSC52) this.emit('clipboard', text, targets)
      },
      copyTooLarge: () => {
        this.emit('fault', new Failure(`nothing was copied: the limit is ${MAX_COPY_BYTES / BYTES_PER_MB} MB`))
      },
      askClipboard: (targets) => {
        const base64 = Buffer.from(this.options.readClipboard?.() ?? '').toString('base64')
        this.reply(`${OSC}${OSC_CLIPBOARD};${targets};${base64}${ST}`)
      },
      notify: (title, body, protocol) => {
        if (protocol === 'osc9' || this.options.allowOSC777) this.emit('notification', { title, body })
      },
      setProgress: (progress) => {
        this.progress = progress
        this.emit('title')
      },
      setDirectory: (path) => this.recordDirectory(path),
    })
  }

  private get reportedCwd(): string {
    return this.reportedDirectory?.path ?? '/'
  }

  private recordDirectory(path: string): void {
    // Only an inner shell has an `entry`. It may be on another machine, where the same path is another directory.
    if (path === this.reportedCwd || this.shell.innermost.entry) return
    // Any program can print the escape sequence that reports a directory, as ssh does for a shell on another machine.
    // So the path is used unchecked (`isTrusted`) only if it comes from the pane's own shell.
    const isFromShell = this.shell.own.phase !== 'running' || this.foreground()?.pid === this.pid
    this.reportedDirectory = new ReportedDirectory(path, { isTrusted: this.integration !== undefined && isFromShell })
    const others = this.visitedDirectories.filter((directory) => directory !== path)
    this.visitedDirectories = [path, ...others].slice(0, MAX_VISITED_DIRECTORIES)
    this.emit('cwd')
  }

  private askSystemForCwd(): string | undefined {
    if (!this.pty) return undefined
    // The foreground job's directory cannot be read if another user owns the job, as under sudo.
    return workingDirectoryOf(this.foreground()?.pid ?? this.pty.pid) ?? workingDirectoryOf(this.pty.pid)
  }

  /** Whether the shell has become another program by `exec`. */
  private wasShellReplaced(): boolean {
    const foreground = this.foreground()
    return foreground?.pid === this.pid && foreground?.name !== this.integration
  }

  /** Tells the shell's state of each Enter, and remembers the prompt while a line is half typed. */
  private followTyping(input: string): void {
    const { enterCount, line } = classifyInput(input)
    const { hasUnenteredKeys: hadUnenteredKeys, promptBeforeTyping: earlierPrompt } = this
    if (!isTerminalReport(input)) this.lastTypedAt = performance.now()
    for (let count = 0; count < enterCount; count++) {
      // The phase `none` means that the shell prints no marks.
      if (this.shell.innermost.phase === 'none' && this.options.autoMarkPrompts) this.shell.addRowMarker('prompt')
      this.shell.noteEnter(this.shownPrompt)
    }
    if (!isTerminalReport(input)) this.hasUnenteredKeys = line !== 'ended'
    if (line === 'ended') this.promptBeforeTyping = undefined
    if (line === 'halfTyped') this.promptBeforeTyping ??= this.screen.textBeforeCursor
    if (this.isInputDelayed) return
    if (enterCount > 0) this.emit('beforeEnter')
    else if (this.hasUnenteredKeys !== hadUnenteredKeys || this.promptBeforeTyping !== earlierPrompt) this.emit('state')
  }

  /** Keeps the program from printing more while earlier output waits to be parsed. */
  private pauseWhileBehind(): void {
    if (this.pty) this.pty.paused = this.isCongested || this.screen.emulator.graphics.isWaiting
  }

  /** Sets the pty's size again, because programs read the size in pixels from there. */
  private reportPixelSize(): void {
    if (!this.pty) return
    this.pty.cellSize = this.graphics.cellSize
    this.pty.resize(this.screen)
  }

  private closePty(): void {
    this.replies.flush()
    this.redrawRequest?.finish()
    if (this.pty && this.integration) removeStrayInputFlag(this.shell.own.nonce)
    this.pty?.close(this.foreground()?.pid)
    this.pty = undefined
  }

  /** Hangs up on the program, and undoes the modes that it set. */
  private stopProgram(): void {
    if (!this.pty) return
    this.closePty()
    this.progress = undefined
    this.modes.reset()
    this.feed(RESET_BETWEEN_PROGRAMS)
  }

  private handleExit(exit: Exit): void {
    this.exit = exit
    this.commandAtExit = this.shell.phase === 'running' ? this.shell.current.text : undefined
    this.stopProgram()
    this.shell.reset({ expectsMarks: false })
    this.emit('shell')
    this.emit('exit', exit)
  }
}
