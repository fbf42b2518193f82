import { quoteWord } from '../base/shell-words.ts'
import { encodeInput } from '../input/encode.ts'
import type { InputEvent } from '../input/events.ts'
import { appearanceOf, type Appearance } from '../settings/appearance.ts'
import type { Profile } from '../settings/profile-layers.ts'
import type { Exit } from '../terminal/pty.ts'
import { Terminal, type TerminalOptions } from '../terminal/terminal.ts'
import type { Size } from '../text/geometry.ts'
import type { Color, Cursor, Palette } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import { visible } from '../text/visible.ts'
import { applyAppearance } from './appearance.ts'
import type { Pane } from './pane.ts'
import type { CaptureOptions, Look, PaneContent } from './pane-content.ts'
import type { Session } from './session.ts'
import type { TerminalPlan } from './terminal-plan.ts'

export const SHELL_NAME = /^-?((a|ba|da|z|fi|k|mk|t?c|pw|xon)?sh|nu|elvish)$/

interface Extras {
  /** Shown above whatever the program prints. */
  readonly history?: string
  /** A command that had been running in its shell. Up, as the first key, types it again. */
  readonly offer?: string
  /** The program waits for Enter before it starts. */
  readonly held?: boolean
  /** What to do when the program ends, in place of what the profile says. */
  readonly onExit?: () => void
}

/** A terminal as a pane's content: it applies the profile, and passes on what the program asks of the workspace. */
export class TerminalPane implements PaneContent {
  readonly type = 'terminal'
  readonly terminal: Terminal
  /** As the settings now have it. */
  profile: Profile
  /** Chosen for this pane alone, over its profile's. */
  colorScheme: string | undefined
  /** Whether the program in the foreground runs as root. */
  elevated = false
  /** What Up would type, until the first key. */
  offer: string | undefined
  private elevationCheck: NodeJS.Timeout | undefined

  constructor(
    private readonly pane: Pane,
    readonly plan: TerminalPlan,
    private readonly extras: Extras = {},
  ) {
    this.profile = plan.profile
    this.colorScheme = plan.request.colorScheme
    this.terminal = new Terminal(pane.size, this.options())
    if (extras.history) this.terminal.feed(extras.history)
    this.offer = extras.offer
    const offered = extras.held ? plan.launch.argv.map(quoteWord).join(' ') : extras.offer
    const how = extras.held ? 'Enter starts it, Ctrl+D closes the pane' : 'Up types it again'
    if (offered) this.terminal.feed(`\x1b[0;2m[was running: ${visible(offered)}] ${how}\x1b[m\r\n`)
    try {
      if (!extras.held) this.start()
    } catch (error) {
      this.terminal.dispose()
      throw error
    }

    const { workspace } = pane
    workspace.store.on('change', this.reconfigure)
    workspace.on('hostColors', this.recolor)
    this.terminal
      .on('change', () => this.showOutput())
      .on('title', () => pane.session.redraw())
      .on('cwd', () => workspace.emit('cwd', pane))
      .on('shell', () => workspace.emit('command', pane))
      .on('bell', () => this.ring())
      .on('clipboard', (text) => workspace.emit('clipboard', pane, text))
      .on('notification', (notification) => workspace.emit('notification', pane, notification))
      .on('fault', (error) => workspace.emit('fault', pane, error))
      .on('exit', (exit) => this.ended(exit))
  }

  get title(): string {
    const suppressed = this.plan.request.suppressApplicationTitle ?? this.profile.suppressApplicationTitle
    return (!suppressed && this.terminal.title) || this.plan.title(this.profile)
  }

  get icon(): string | undefined {
    return this.profile.icon
  }

  get tabColor(): Color | undefined {
    return this.plan.request.tabColor ?? this.profile.tabColor
  }

  get cwd(): string {
    return this.terminal.pid === undefined && !this.terminal.exit ? this.plan.launch.cwd : this.terminal.cwd
  }

  get job(): string | undefined {
    const process = this.terminal.foreground()
    if (!process) return undefined
    const { phase } = this.terminal.shell
    const plainShell = SHELL_NAME.test(process.name) && !this.plan.launch.argv.includes('-c')
    return (phase === 'none' ? process.pid === this.terminal.pid && plainShell : phase !== 'running')
      ? undefined
      : process.name
  }

  appearance({ focused, host }: Look): Appearance {
    const { elevated, colorScheme } = this
    const appearance = appearanceOf(this.pane.session.settings, this.profile, { focused, elevated, host, colorScheme })
    return { ...appearance, palette: this.terminal.colors.over(appearance.palette) }
  }

  draw(surface: Surface, look: Look): Cursor | undefined {
    const appearance = this.appearance(look)
    const cursor = this.terminal.draw(surface)
    applyAppearance(surface, appearance)
    if (!cursor || this.terminal.pid === undefined) return undefined
    return {
      ...cursor,
      shape: cursor.shape || appearance.cursorShape,
      color: cursor.color ?? appearance.palette.cursor,
    }
  }

  resize(size: Size): void {
    this.terminal.resize(size)
  }

  input(event: InputEvent): void {
    if (event.type === 'key' && this.offer !== undefined) {
      const text = this.offer
      this.offer = undefined
      if (event.chord === 'up')
        event = { type: 'paste', text: this.terminal.inputModes.bracketedPaste ? text : text.replaceAll('\n', ' ') }
    }
    if (this.terminal.pid !== undefined) {
      this.terminal.write(encodeInput(event, this.terminal.inputModes))
    } else if (event.type === 'key' && event.action === 'press') {
      if (event.chord === 'enter') this.restart()
      else if (event.chord === 'ctrl+d') this.pane.close()
    }
  }

  capture(options: CaptureOptions): string {
    const snapshot = this.terminal.snapshot()
    return snapshot.text(options.history ? -Infinity : 0, snapshot.last, options)
  }

  /** Runs the program again, below what it printed before. */
  restart(): void {
    this.start()
    this.pane.session.changed()
  }

  dispose(): void {
    clearTimeout(this.elevationCheck)
    this.pane.workspace.store.off('change', this.reconfigure)
    this.pane.workspace.off('hostColors', this.recolor)
    this.terminal.dispose()
  }

  private start(): void {
    const { launch } = this.plan
    const ownVariables = Object.entries(launch.env).filter(([name]) => name in (this.plan.profile.environment ?? {}))
    const env = {
      ...this.pane.workspace.surroundings.paneEnv(launch.env, this.pane),
      ...Object.fromEntries(ownVariables),
    }
    this.terminal.start({ ...launch, env })
    this.elevated = process.getuid?.() === 0
  }

  private options(): TerminalOptions {
    const { profile } = this
    return {
      historySize: profile.historySize,
      colors: () => this.colors(),
      enclosing: () =>
        [this.pane.session.token, ...this.pane.session.clients.flatMap(({ enclosing }) => enclosing)].slice(0, 32),
      readClipboard: profile['compatibility.allowOSC52Read'] ? () => this.pane.workspace.buffer : undefined,
      allowOSC52: profile['compatibility.allowOSC52'],
      allowOSC777: profile['compatibility.allowOSC777'],
      kittyKeyboard: profile['compatibility.kittyKeyboardMode'],
      autoMarkPrompts: profile.autoMarkPrompts,
      answerback: profile.answerbackMessage,
      shellIntegration: profile.shellIntegration,
    }
  }

  /** The colours that the program's output is really shown in. */
  private colors(): Palette {
    const host = this.pane.session.hostColors
    const { palette } = appearanceOf(this.pane.session.settings, this.profile, {
      focused: true,
      elevated: this.elevated,
      host,
      colorScheme: this.colorScheme,
    })
    return {
      foreground: palette.foreground ?? host.foreground,
      background: palette.background ?? host.background,
      cursor: palette.cursor ?? host.cursor,
      indexed: palette.indexed ?? host.indexed,
    }
  }

  private readonly reconfigure = (): void => {
    const { profiles, profileDefaults } = this.pane.session.settings
    this.profile = [...profiles, profileDefaults].find(({ guid }) => guid === this.profile.guid) ?? this.profile
    this.terminal.configure(this.options())
  }

  private readonly recolor = (session: Session): void => {
    if (session === this.pane.session) this.terminal.colorsChanged()
  }

  private showOutput(): void {
    const { tab, session } = this.pane
    if (tab !== session.activeTab && !tab.unseen) {
      tab.unseen = 'activity'
      session.redraw()
    }
    if (tab === session.activeTab) this.pane.workspace.emit('redraw', session, true)
    this.pane.workspace.emit('output', this.pane)
    // Asking the system on every echo would slow typing, and a program that changes user soon prints something.
    this.elevationCheck ??= setTimeout(() => this.checkElevation(), 400)
  }

  private checkElevation(): void {
    this.elevationCheck = undefined
    const elevated = this.terminal.foreground()?.uid === 0
    if (elevated === this.elevated) return
    this.elevated = elevated
    this.pane.session.redraw()
  }

  private ring(): void {
    const { tab, session, workspace } = this.pane
    if (tab !== session.activeTab || session.clients.length === 0) tab.unseen = 'bell'
    workspace.emit('bell', this.pane)
    session.redraw()
  }

  private ended({ code, signal }: Exit): void {
    if (this.extras.onExit) return this.extras.onExit()
    const { closeOnExit } = this.profile
    if (closeOnExit === 'always' || (closeOnExit !== 'never' && code === 0)) {
      this.pane.workspace.exits.add(this.pane, code)
      return this.pane.close(signal)
    }
    this.terminal.feed(`\r\n\x1b[0;2m[exited with code ${code}] Enter restarts it, Ctrl+D closes the pane\x1b[m\r\n`)
    this.pane.session.changed()
  }
}

export const terminalOf = (pane: Pane): TerminalPane | undefined =>
  pane.content instanceof TerminalPane ? pane.content : undefined
