/**
 * A terminal as a pane's content. It applies the pane's profile, and passes the program's events to the workspace. A
 * profile is the group of settings that says what a terminal runs and how it looks.
 */
import { constants } from 'node:os'
import { quoteWord } from '../base/shell-words.ts'
import { encodeInput } from '../input/encode.ts'
import type { InputEvent } from '../input/events.ts'
import { appearanceOf, type Appearance } from '../settings/appearance.ts'
import { MAX_HISTORY_ROWS } from '../settings/definitions.ts'
import type { Profile } from '../settings/profile-layers.ts'
import { isUserFileUnusable } from '../settings/settings.ts'
import type { Exit } from '../terminal/exit.ts'
import { Terminal, type TerminalOptions } from '../terminal/terminal.ts'
import { SHORT_STYLE_RESET } from '../text/control-codes.ts'
import type { Size } from '../text/geometry.ts'
import type { Color, Cursor, Palette } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import { visible } from '../text/visible.ts'
import { applyAppearance } from './appearance.ts'
import { attentionForExit, callForAttention } from './attention.ts'
import { CommandTimer, type EndedCommand } from './command-timer.ts'
import { ForegroundWatcher } from './foreground-watcher.ts'
import { seemsHungUp } from './hang-up.ts'
import type { Pane, Session } from './model.ts'
import type { CaptureOptions, DrawContext, PaneContent } from './pane-content.ts'
import { isShellName } from './shell-names.ts'
import { daemonRunsAsRoot, type TerminalPlan } from './terminal-plan.ts'

/** How long a client is given to attach to a session that it has just opened. */
const ATTACH_GRACE_MS = 300
/**
 * The most session tokens that are reported to a wtx client which runs inside the pane. A token is a random string that
 * identifies a session among those of all daemons.
 */
const MAX_ENCLOSING_SESSIONS = 32
const ROOT_UID = 0
/** These keys close a popup whose program is not running, as they do in tmux. */
const POPUP_CLOSING_KEYS = ['escape', 'ctrl+c']

const SGR_RESET_AND_DIM = '\x1b[0;2m'

/** Formats a message from wtx itself, dimmed so that it stands apart from the program's output. */
export const dimLine = (text: string): string => `${SGR_RESET_AND_DIM}${text}${SHORT_STYLE_RESET}\r\n`

/** What a pane says when its program has ended or, with no exit, has yet to be started. */
export function stoppedPaneHint({ floating }: Pane, exit: Exit | undefined): string {
  if (!exit) return 'Enter starts the program, Ctrl+D closes the pane'
  const outcome = exit.isUnknown ? 'exited; its code was lost with the daemon' : `exited with code ${exit.code}`
  if (floating?.popup) return `[${outcome}] Escape closes the popup`
  return `[${outcome}] Enter restarts it, Ctrl+D closes the pane`
}

export interface TerminalPaneOptions {
  /** A restored pane's earlier text, which is shown above whatever the program prints. */
  readonly history?: string
  /** A message that is shown below the history, such as why a restored pane is not quite as it was. */
  readonly note?: string
  /** The command that a restored pane's shell had been running. Pressing Up as the first key types it again. */
  readonly interruptedCommand?: string
  /** Do not start the program until the user presses Enter. */
  readonly waitsForEnter?: boolean
  /** Start no program, because the terminal is about to take one over from an earlier daemon. */
  readonly isInherited?: boolean
  /** Called when the program ends, in place of what the profile's `closeOnExit` says. */
  readonly onExit?: () => void
}

export class TerminalPane implements PaneContent {
  readonly type = 'terminal'
  readonly terminal: Terminal
  /** The pane's profile, which is kept up to date when the settings change. */
  profile: Profile
  /** A colour scheme that was chosen for this pane alone, and overrides its profile's. */
  colorScheme: string | undefined
  /** Whether the program in the foreground runs as root. */
  elevated = false
  /** The command that Up would type. It is forgotten at the first key. */
  interruptedCommand: string | undefined
  /** Until this time, by `performance.now()`, the client that opened the pane may be on its way to attaching. */
  private readonly attachDeadline = performance.now() + ATTACH_GRACE_MS
  /** This keeps track of the program in the foreground. `lookSoon` has it check again after a moment. */
  readonly foreground: ForegroundWatcher
  private readonly commandTimer = new CommandTimer((command) => this.onCommandEnd(command))

  constructor(
    private readonly pane: Pane,
    /** `plan.request` is what the user asked for. `plan.launch` is the resulting program, directory and variables. */
    readonly plan: TerminalPlan,
    private readonly options: TerminalPaneOptions = {},
  ) {
    this.profile = plan.profile
    this.colorScheme = plan.request.colorScheme
    this.interruptedCommand = options.interruptedCommand
    this.terminal = new Terminal(pane.size, this.terminalOptions())
    this.foreground = new ForegroundWatcher(this.terminal, () => this.onForegroundChange())
    this.showRestoredText()
    try {
      if (!options.waitsForEnter && !options.isInherited) this.startProgram()
    } catch (error) {
      this.terminal.dispose()
      throw error
    }
    this.subscribe()
    this.foreground.lookSoon()
    this.onStateChange()
  }

  get title(): string {
    const ignoresProgramTitle = this.plan.request.suppressApplicationTitle ?? this.profile.suppressApplicationTitle
    if (this.terminal.title && !ignoresProgramTitle) return this.terminal.title
    return this.plan.defaultTitle(this.profile)
  }

  get icon(): string | undefined {
    return this.profile.icon
  }

  get tabColor(): Color | undefined {
    return this.plan.request.tabColor ?? this.profile.tabColor
  }

  get cwd(): string {
    const hasStarted = this.isRunning || this.terminal.exit !== undefined
    return hasStarted ? this.terminal.cwd : this.plan.launch.cwd
  }

  /** The name of the program in the foreground, unless that is only a shell waiting at its prompt. */
  get job(): string | undefined {
    const foreground = this.terminal.foreground()
    if (!foreground) return undefined

    // A shell that prints shell marks says when it is running a command. Any other shell has the phase `none`.
    const { phase } = this.terminal.shell
    if (phase !== 'none') return phase === 'running' ? foreground.name : undefined

    // Any other shell counts as idle while it is in the foreground itself, unless it was started to run a command.
    const isIdleShell =
      foreground.pid === this.terminal.pid && isShellName(foreground.name) && !this.plan.launch.argv.includes('-c')
    return isIdleShell ? undefined : foreground.name
  }

  /** Returns the profile's appearance, with any colours that the program has set laid over it. */
  appearance(drawContext: DrawContext): Appearance {
    const appearance = this.profileAppearance(drawContext)
    return { ...appearance, palette: this.terminal.colors.applyTo(appearance.palette) }
  }

  draw(surface: Surface, drawContext: DrawContext): Cursor | undefined {
    const appearance = this.appearance(drawContext)
    const { screen } = this.terminal
    const cursor = drawContext.onlyCursorRow ? screen.draw(surface, screen.cursor.y) : this.terminal.draw(surface)
    applyAppearance(surface, appearance)
    // This keeps render/legibility.ts from correcting the colours that the program has chosen.
    surface.markAsProgramOutput()
    if (!cursor || !this.isRunning) return undefined
    return {
      ...cursor,
      shape: cursor.shape || appearance.cursorShape,
      color: cursor.color ?? appearance.palette.cursor,
    }
  }

  resize(size: Size): void {
    this.terminal.resize(size)
  }

  input(userEvent: InputEvent): void {
    const event = this.recallInterruptedCommand(userEvent) ?? userEvent
    if (this.isRunning) {
      this.terminal.write(encodeInput(event, this.terminal.inputModes))
    } else if (event.type === 'key' && event.action === 'press') {
      const isPopup = this.pane.floating?.popup === true
      // A popup's command is meant to run once, and a user may press Enter only to dismiss its output.
      const isFinishedPopup = isPopup && this.terminal.exit !== undefined
      if (event.chord === 'enter' && !isFinishedPopup) this.restart()
      else if (event.chord === 'ctrl+d' || (isPopup && POPUP_CLOSING_KEYS.includes(event.chord))) this.pane.close()
    }
  }

  capture(options: CaptureOptions): string {
    const snapshot = this.terminal.snapshot()
    return snapshot.text(0, snapshot.lastRow, options)
  }

  /** Runs the program again, below what it printed before. */
  restart(): void {
    this.startProgram()
    this.pane.session.notifyChanged()
  }

  dispose(): void {
    this.foreground.dispose()
    this.pane.workspace.store.off('change', this.onSettingsChange)
    this.pane.workspace.off('hostColors', this.onHostColorsChange)
    this.pane.workspace.off('cellSize', this.onCellSizeChange)
    this.terminal.dispose()
    this.onStateChange()
  }

  private get isRunning(): boolean {
    return this.terminal.pid !== undefined
  }

  private subscribe(): void {
    const { pane } = this
    const { workspace } = pane
    workspace.store.on('change', this.onSettingsChange)
    workspace.on('hostColors', this.onHostColorsChange)
    workspace.on('cellSize', this.onCellSizeChange)
    this.terminal
      .on('change', () => this.onOutput())
      .on('title', () => pane.session.redraw())
      .on('title', this.onStateChange)
      .on('state', this.onStateChange)
      .on('beforeEnter', () => workspace.emit('beforeEnter', pane))
      .on('cwd', () => workspace.emit('cwd', pane))
      .on('shell', () => this.onShellChange())
      .on('bell', () => this.onBell())
      .on('clipboard', (text, targets) => workspace.emit('clipboard', pane, text, targets))
      .on('notification', () => callForAttention(pane, 'called'))
      .on('notification', (notification) => workspace.emit('notification', pane, notification))
      .on('fault', (error) => workspace.emit('fault', pane, error))
      .on('exit', (exit) => this.onExit(exit))
  }

  /** Shows a restored pane's history, and says what it was running and how to run that again. */
  private showRestoredText(): void {
    const { history, note, waitsForEnter, interruptedCommand } = this.options
    if (history) this.terminal.feed(history)
    if (note) this.terminal.feed(dimLine(`[${visible(note)}]`))

    const command = waitsForEnter ? this.plan.launch.argv.map(quoteWord).join(' ') : interruptedCommand
    const hint = waitsForEnter ? 'Enter starts it, Ctrl+D closes the pane' : 'Up types it again'
    if (command) this.terminal.feed(dimLine(`[was running: ${visible(command)}] ${hint}`))
  }

  /** Forgets the interrupted command at the first key. If that key is Up, this returns a paste of the command. */
  private recallInterruptedCommand(event: InputEvent): InputEvent | undefined {
    const command = this.interruptedCommand
    if (event.type !== 'key' || command === undefined) return undefined
    this.interruptedCommand = undefined
    if (event.chord !== 'up') return undefined
    // Without bracketed paste, the shell would take a line feed for Enter and run the command unasked.
    const text = this.terminal.inputModes.bracketedPaste ? command : command.replaceAll('\n', ' ')
    return { type: 'paste', text }
  }

  private startProgram(): void {
    const { launch, profile } = this.plan
    const paneEnv = this.pane.workspace.surroundings.paneEnv(launch.env, this.pane)
    // The variables that the profile sets win over those that wtx gives every pane.
    const profileVariables = Object.entries(launch.env).filter(([name]) => name in (profile.environment ?? {}))
    this.terminal.start({ ...launch, env: { ...paneEnv, ...Object.fromEntries(profileVariables) } })
    // The program starts as the daemon's user. `onForegroundChange` keeps this up to date from then on.
    this.elevated = daemonRunsAsRoot()
  }

  private terminalOptions(): TerminalOptions {
    const { profile } = this
    return {
      // If the user's settings file could not be read, their `historySize` is not known. Keep as many rows as possible
      // meanwhile, since rows that are dropped are gone for good.
      historySize: isUserFileUnusable(this.pane.session.settings) ? MAX_HISTORY_ROWS : profile.historySize,
      colors: () => this.displayedColors(),
      awaitsHostColors: () => this.awaitsHostColors(),
      enclosing: () => this.enclosingSessionTokens(),
      readClipboard: profile['compatibility.allowOSC52Read'] ? () => this.pane.workspace.pasteBuffer : undefined,
      allowOSC52: profile['compatibility.allowOSC52'],
      allowOSC777: profile['compatibility.allowOSC777'],
      kittyKeyboard: profile['compatibility.kittyKeyboardMode'],
      autoMarkPrompts: profile.autoMarkPrompts,
      cellSize: this.pane.session.cellSize,
      answerback: profile.answerbackMessage,
      shellIntegration: profile.shellIntegration,
    }
  }

  /** Lists the sessions that show this pane, so that a wtx client inside it can refuse to attach to one of them. */
  private enclosingSessionTokens(): string[] {
    const { token, clients } = this.pane.session
    return [token, ...clients.flatMap((client) => client.enclosing)].slice(0, MAX_ENCLOSING_SESSIONS)
  }

  private profileAppearance({ focused, host }: DrawContext): Appearance {
    const { elevated, colorScheme } = this
    return appearanceOf(this.pane.session.settings, this.profile, { focused, elevated, host, colorScheme })
  }

  /**
   * Returns the colours that the program's output is really shown in: those of the colour scheme, or else the host
   * terminal's.
   */
  private displayedColors(): Palette {
    const host = this.pane.session.hostColors
    const { palette } = this.profileAppearance({ focused: true, host })
    return {
      foreground: palette.foreground ?? host.foreground,
      background: palette.background ?? host.background,
      cursor: palette.cursor ?? host.cursor,
      indexed: palette.indexed ?? host.indexed,
    }
  }

  /** Reports a change in what a new daemon would need to take the pane over, such as its title or its modes. */
  private readonly onStateChange = (): void => {
    this.pane.workspace.emit('paneState', this.pane)
  }

  private readonly onSettingsChange = (): void => {
    const { profiles, profileDefaults } = this.pane.session.settings
    const updated = [...profiles, profileDefaults].find(({ guid }) => guid === this.profile.guid)
    // If the profile has been deleted, the pane keeps it as it last was.
    if (updated) this.profile = updated
    this.terminal.configure(this.terminalOptions())
  }

  /** Whether a host is about to report its colours. A session's first program starts before its client attaches. */
  private awaitsHostColors(): boolean {
    const { clients, hostColors } = this.pane.session
    if (clients[0]) return clients[0].awaitsColors
    return hostColors.background === undefined && performance.now() < this.attachDeadline
  }

  private readonly onHostColorsChange = (session: Session): void => {
    if (session === this.pane.session) this.terminal.colorsChanged()
  }

  private readonly onCellSizeChange = (session: Session): void => {
    if (session === this.pane.session) this.terminal.configure(this.terminalOptions())
  }

  private onOutput(): void {
    const { tab, session, workspace } = this.pane
    if (tab === session.activeTab) {
      const isOnlyOutput = true
      workspace.emit('redraw', session, isOnlyOutput)
    } else if (!tab.hasUnseenOutput) {
      tab.hasUnseenOutput = true
      session.redraw()
    }
    workspace.emit('output', this.pane)
    this.foreground.lookSoon()
  }

  private onForegroundChange(): void {
    const { job } = this.foreground
    this.elevated = job?.uid === ROOT_UID
    // A shell in the phase `none` prints no marks, so its commands are timed by what is in the foreground.
    if (job && this.terminal.shell.innermost.phase === 'none') {
      this.commandTimer.followJob({ isShellInForeground: job.pid === this.terminal.pid })
    }
    this.pane.session.redraw()
  }

  private onShellChange(): void {
    this.commandTimer.followMarks(this.terminal.shell)
    // At a prompt the tab takes its directory's name again, whether or not the foreground job was seen to change.
    this.pane.session.redraw()
    this.pane.workspace.emit('command', this.pane)
  }

  private onCommandEnd({ seconds, exitCode }: EndedCommand): void {
    const isLong = seconds >= this.pane.session.settings.globals['tabBar.longCommand']
    // During a notebook's run the pane is not marked. The notebook's pane is, when the whole run has ended.
    if (isLong && this.terminal.pendingRunCount === 0) callForAttention(this.pane, attentionForExit(exitCode))
  }

  /** `called` is the tab bar's `!` mark, which says neither success nor failure. */
  private onBell(): void {
    callForAttention(this.pane, 'called')
    this.pane.workspace.emit('bell', this.pane)
    this.pane.session.redraw()
  }

  private onExit(exit: Exit): void {
    const { code, signal } = exit
    if (this.options.onExit) return this.options.onExit()

    const closeOnExit = this.plan.request.closeOnExit ?? this.profile.closeOnExit
    const closesPane = closeOnExit === 'always' || (closeOnExit !== 'never' && code === 0)
    // A pane whose exit code was lost stays open, to say so.
    if (closesPane && !exit.isUnknown) {
      this.recordExit(code)
      // The signal tells the saving of sessions whether the machine may be shutting down. 0 means that there was none.
      this.pane.close(signal || this.caughtSignal())
    } else {
      this.terminal.feed('\r\n' + dimLine(stoppedPaneHint(this.pane, exit)))
      callForAttention(this.pane, attentionForExit(exit.isUnknown ? undefined : code))
      this.pane.session.notifyChanged()
    }
  }

  /** The signal that the program seems to have caught before it exited, or 0. */
  private caughtSignal(): number {
    const { terminal, plan } = this
    const wasHungUp = seemsHungUp({
      argv: plan.launch.argv,
      msSinceTyping: performance.now() - terminal.lastTypedAt,
      runningCommand: terminal.commandAtExit,
    })
    return wasHungUp ? constants.signals.SIGHUP : 0
  }

  /** Keeps the exit code for a script that asks for it after the pane has closed. */
  private recordExit(code: number): void {
    const { id, index, tab, session, workspace } = this.pane
    workspace.exitRecords.add({
      code,
      pane: { id, index, tab: tab.index },
      session: { id: session.id, name: session.name },
      wasAttached: session.clients.length > 0,
    })
  }
}

/** Returns a pane's content if that is a terminal. Code that needs only what `PaneContent` offers should use that. */
export function terminalOf(pane: Pane): TerminalPane | undefined {
  return pane.content instanceof TerminalPane ? pane.content : undefined
}
