import { EventEmitter } from 'node:events'
import { realpathSync } from 'node:fs'
import { Failure } from '../base/errors.ts'
import type { InputModes } from '../input/events.ts'
import type { Size } from '../text/geometry.ts'
import { Grid } from '../text/grid.ts'
import type { Cursor, Palette } from '../text/style.ts'
import { Surface } from '../text/surface.ts'
import { Intake } from './intake.ts'
import { integrate, shellOf, type IntegratedShell } from './integration.ts'
import { checkLaunch, type Launch } from './launch.ts'
import { directoryOf, foregroundOf, type ProcessInfo } from './processes.ts'
import { ProgramColors } from './program-colors.ts'
import { ProgramModes } from './program-modes.ts'
import { Pty, type Exit } from './pty.ts'
import { answerQueries, clampRepeats } from './queries.ts'
import { LARGEST_COPY, listenForRequests, type Progress } from './requests.ts'
import { Screen } from './screen.ts'
import { ShellState } from './shell-state.ts'
import type { Snapshot } from './snapshot.ts'

export interface TerminalOptions {
  readonly historySize: number
  /** The colours that its output is shown in, for programs that ask. */
  colors(): Palette
  /** For a wtx client inside it: the sessions that this terminal is shown in, so that none shows itself. */
  enclosing(): readonly string[]
  /** Absent if programs may not read the clipboard. */
  readonly readClipboard?: () => string | undefined
  readonly allowOSC52: boolean
  readonly allowOSC777: boolean
  readonly kittyKeyboard: boolean
  readonly autoMarkPrompts: boolean
  readonly answerback?: string
  readonly shellIntegration: boolean
}

interface TerminalEvents {
  /** The screen looks different. Held back while the program is in the middle of a synchronized update. */
  change: []
  /** Its title or progress changed. */
  title: []
  cwd: []
  /** The shell moved on, or the program ended. */
  shell: []
  bell: []
  clipboard: [text: string]
  notification: [{ title: string; body: string }]
  fault: [error: unknown]
  exit: [Exit]
  dispose: []
}

const LONGEST_TITLE = 256
/** A program that asks and never reads gets no more answers once this much waits for it. */
const LARGEST_REPLY_QUEUE = 64 * 1024
const LONGEST_SYNC_MS = 500

/** Leaves whatever state a program died in, but keeps the text. */
const BETWEEN_PROGRAMS = '\x18\x1b[?47l\x1b[?1000;1004;1006;2004;2026l\x1b]8;;\x07\x1b[!p'

/** A program and its screen. */
export class Terminal extends EventEmitter<TerminalEvents> {
  readonly screen: Screen
  readonly shell: ShellState
  readonly modes: ProgramModes
  readonly colors: ProgramColors
  title = ''
  progress: Progress | undefined
  /** Absent while the program runs. */
  exit: Exit | undefined
  /** The shell whose integration is loaded, if any. */
  integration: IntegratedShell | undefined
  /** What stood before the cursor when the user began the line that is now half typed. */
  promptBeforeTyping: string | undefined
  /** The directories that its shell has been in, most recent first. */
  visited: readonly string[] = []
  private readonly intake: Intake
  private pty: Pty | undefined
  private knownCwd = '/'
  private settledAt = 0
  /** What shows while the program is in the middle of a synchronized update. */
  private frozen: { grid: Grid; cursor: Cursor | undefined } | undefined
  private syncTimeout: NodeJS.Timeout | undefined

  constructor(
    size: Size,
    private options: TerminalOptions,
  ) {
    super()
    this.setMaxListeners(0)
    const screen = (this.screen = new Screen(size, options.historySize))
    const reply = (text: string): void => {
      if (this.pty && this.pty.queued < LARGEST_REPLY_QUEUE) this.pty.write(text)
    }
    const wasReplaced = (): boolean => {
      const { pid, name } = this.foreground() ?? {}
      return pid === this.pid && name !== this.integration
    }
    this.shell = new ShellState(screen, () => queueMicrotask(() => this.emit('shell')), wasReplaced)
    this.modes = new ProgramModes(screen, reply, () => this.options.kittyKeyboard)
    this.colors = new ProgramColors(screen, reply, () => this.options.colors())
    this.intake = new Intake(screen, {
      changed: () => this.changed(),
      congested: (congested) => {
        if (this.pty) this.pty.paused = congested
      },
      failed: (error) => this.emit('fault', error),
    })
    answerQueries(screen, reply)
    clampRepeats(screen)
    screen.xterm.parser.registerCsiHandler({ prefix: '?', final: 'h' }, (modes) => {
      if (modes.includes(2026) && !screen.core.coreService.decPrivateModes.synchronizedOutput) this.freeze()
      return false
    })
    screen.xterm.parser.registerOscHandler(9001, (data) => {
      if (data === '?') reply(`\x1b]9001;${this.options.enclosing().join(' ')}\x1b\\`)
      return true
    })
    screen.xterm.onData(reply)
    screen.xterm.onBell(() => this.emit('bell'))
    screen.xterm.onTitleChange((title) => {
      this.title = title.slice(0, LONGEST_TITLE)
      this.emit('title')
    })
    screen.core._inputHandler._parser.setExecuteHandler('\x05', () => reply(this.options.answerback ?? ''))
    listenForRequests(screen, {
      copy: (text) => {
        if (text === undefined)
          this.emit('fault', new Failure(`nothing was copied: the limit is ${LARGEST_COPY / 2 ** 20} MB`))
        else if (this.options.allowOSC52) this.emit('clipboard', text)
      },
      askClipboard: () =>
        reply(`\x1b]52;c;${Buffer.from(this.options.readClipboard?.() ?? '').toString('base64')}\x1b\\`),
      notify: (title, body, sequence) => {
        if (sequence === 9 || this.options.allowOSC777) this.emit('notification', { title, body })
      },
      progress: (progress) => {
        this.progress = progress
        this.emit('title')
      },
      directory: (path) => {
        if (path === this.knownCwd) return
        this.knownCwd = path
        this.visited = [path, ...this.visited.filter((each) => each !== path).slice(0, 49)]
        this.emit('cwd')
      },
    })
  }

  get pid(): number | undefined {
    return this.pty?.pid
  }

  get tty(): string | undefined {
    return this.pty?.path
  }

  /** What stands before the cursor, less what the user has half typed. */
  get shownPrompt(): string {
    return this.promptBeforeTyping ?? this.screen.textBeforeCursor
  }

  get inputModes(): InputModes {
    return this.modes.input
  }

  /** The system knows best, but the shell's own spelling keeps the links that the user came through. */
  get cwd(): string {
    const real = this.pty && (directoryOf(this.foreground()?.pid ?? this.pty.pid) ?? directoryOf(this.pty.pid))
    // Just after the fork, the child is still in the daemon's directory.
    if (real === process.cwd() && performance.now() < this.settledAt) return this.knownCwd
    try {
      return real === undefined || realpathSync(this.knownCwd) === real ? this.knownCwd : real
    } catch {
      return real!
    }
  }

  foreground(): ProcessInfo | undefined {
    return this.pty && foregroundOf(this.pty.pid)
  }

  /** Starts a program, in place of the one that is running, if any. */
  start(launch: Launch): void {
    checkLaunch(launch)
    this.stop()
    this.integration = this.options.shellIntegration ? shellOf(launch) : undefined
    this.shell.reset(this.integration !== undefined)
    this.pty = new Pty(this.integration ? integrate(launch, this.integration, this.shell.nonce) : launch, this.screen, {
      output: (chunk) => {
        this.settledAt = 0
        this.shell.heard()
        this.intake.push(chunk)
      },
      exited: (exit) => this.intake.afterAll(() => this.ended(exit)),
    })
    this.exit = this.promptBeforeTyping = undefined
    this.knownCwd = launch.cwd
    this.settledAt = performance.now() + 1000
  }

  /** Shows text as if the program had printed it. */
  feed(text: string): void {
    this.intake.push(Buffer.from(text))
    this.intake.settle()
  }

  write(data: string | Buffer): void {
    if (!this.pty || data.length === 0) return
    this.pty.write(data)
    if (typeof data !== 'string') return
    // A line end inside a bracketed paste enters nothing.
    const typed = data.startsWith('\x1b[200~') ? 'x' + data.slice(data.lastIndexOf('\x1b[201~') + 6) : data
    for (let count = typed.match(/\r\n?|\n|\x1b\[13u/g)?.length ?? 0; count > 0; count--) {
      if (this.shell.phase === 'none' && this.options.autoMarkPrompts) this.shell.addMark('prompt')
      this.shell.entered()
    }
    if (/[\r\n\x03\x04\x15]$/.test(typed)) this.promptBeforeTyping = undefined
    else if (typed[0] !== '\x1b') this.promptBeforeTyping ??= this.screen.textBeforeCursor
  }

  resize(size: Size): void {
    // What has been printed was meant for the old size.
    this.pty?.catchUp()
    this.pty?.resize(size)
    this.intake.settle()
    this.screen.resize(size, this.shell.phase === 'prompt' && !this.screen.alternate)
  }

  draw(surface: Surface): Cursor | undefined {
    if (!this.frozen) return this.screen.draw(surface)
    surface.copy(this.frozen.grid)
    return this.frozen.cursor
  }

  snapshot(main?: boolean): Snapshot {
    this.intake.settle()
    return this.screen.snapshot(main)
  }

  configure(options: TerminalOptions): void {
    this.options = options
    this.screen.history.limit = options.historySize
    this.colorsChanged()
  }

  colorsChanged(): void {
    if (this.modes.reportsTheme) this.colors.reportThemeIfChanged()
  }

  dispose(): void {
    this.emit('dispose')
    this.removeAllListeners()
    this.pty?.close(this.foreground()?.pid)
    this.pty = undefined
    clearTimeout(this.syncTimeout)
    this.intake.dispose()
    this.shell.dispose()
    this.screen.xterm.dispose()
  }

  private stop(): void {
    if (!this.pty) return
    this.pty.close(this.foreground()?.pid)
    this.pty = undefined
    this.progress = undefined
    this.modes.reset()
    this.feed(BETWEEN_PROGRAMS)
  }

  private ended(exit: Exit): void {
    this.exit = exit
    this.stop()
    this.shell.reset(false)
    this.emit('shell')
    this.emit('exit', exit)
  }

  private freeze(): void {
    const grid =
      this.frozen?.grid.cols === this.screen.cols && this.frozen.grid.rows === this.screen.rows
        ? this.frozen.grid
        : new Grid(this.screen)
    // The update before this one ended within the same read, and has yet to be shown.
    if (this.frozen) this.emit('change')
    grid.clear()
    this.frozen = { grid, cursor: this.screen.draw(new Surface(grid)) }
    this.syncTimeout?.refresh()
  }

  private changed(): void {
    if (this.screen.core.coreService.decPrivateModes.synchronizedOutput) {
      this.syncTimeout ??= setTimeout(() => {
        this.screen.core.coreService.decPrivateModes.synchronizedOutput = false
        this.changed()
      }, LONGEST_SYNC_MS)
      return
    }
    clearTimeout(this.syncTimeout)
    this.syncTimeout = this.frozen = undefined
    this.emit('change')
  }
}
