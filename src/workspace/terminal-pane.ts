import type { Dialogs } from '../input/dialogs.ts'
import { encodeInput } from '../input/encode.ts'
import type { InputEvent } from '../input/events.ts'
import { appearanceOf, type Appearance } from '../settings/appearance.ts'
import type { Profile } from '../settings/settings.ts'
import { resolveLaunch } from '../terminal/launch.ts'
import { Terminal, type Exit, type TerminalOptions } from '../terminal/terminal.ts'
import type { Size } from '../text/geometry.ts'
import { isLight, type Color, type Cursor, type Palette } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import { applyAppearance } from './appearance.ts'
import type { CaptureOptions, Look, PaneContent } from './pane-content.ts'
import type { Pane } from './pane.ts'
import type { Session } from './session.ts'
import type { TerminalPlan } from './terminal-plan.ts'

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
  private elevationCheck: NodeJS.Timeout | undefined

  /** `history` is shown above whatever the program prints. */
  constructor(
    private readonly pane: Pane,
    readonly plan: TerminalPlan,
    history?: string,
  ) {
    this.profile = plan.profile
    this.colorScheme = plan.request.colorScheme
    this.terminal = new Terminal({ size: pane.size, ...this.options() })
    if (history) this.terminal.feed(history)
    try {
      this.start()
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
      .on('bell', () => this.ring())
      .on('clipboard', (text) => workspace.emit('clipboard', pane, text))
      .on('notification', (notification) => workspace.emit('notification', pane, notification))
      .on('error', (error) => workspace.emit('fault', pane, error))
      .on('exit', (exit) => this.ended(exit))
  }

  get title(): string {
    const suppressed = this.plan.request.suppressApplicationTitle ?? this.profile.suppressApplicationTitle
    return (!suppressed && this.terminal.title) || this.plan.title
  }

  get icon(): string | undefined {
    return this.profile.icon
  }

  get tabColor(): Color | undefined {
    return this.plan.request.tabColor ?? this.profile.tabColor
  }

  get cwd(): string {
    return this.terminal.cwd
  }

  get job(): string | undefined {
    const process = this.terminal.foreground()
    if (!process) return undefined
    const { state } = this.terminal.shell
    const idleShell = state === 'none' ? /^-?(a|ba|da|z|fi|k|mk|t?c)?sh$/.test(process.name) : state !== 'running'
    return process.pid === this.terminal.pid && idleShell ? undefined : process.name
  }

  appearance({ focused, host }: Look): Appearance {
    const hostIsLight = host.background !== undefined && isLight(host.background)
    const { elevated, colorScheme } = this
    return appearanceOf(this.pane.session.settings, this.profile, { focused, elevated, hostIsLight, colorScheme })
  }

  draw(surface: Surface, look: Look): Cursor | undefined {
    const appearance = this.appearance(look)
    const cursor = this.terminal.draw(surface)
    applyAppearance(surface, appearance)
    if (!cursor || this.terminal.exit) return undefined
    return {
      ...cursor,
      shape: cursor.shape || appearance.cursorShape,
      color: cursor.color ?? appearance.palette.cursor,
    }
  }

  resize(size: Size): void {
    this.terminal.resize(size)
  }

  input(event: InputEvent, _user: Dialogs): void {
    if (!this.terminal.exit) {
      const bytes = encodeInput(event, this.terminal.modes)
      if (bytes) this.terminal.write(bytes)
    } else if (event.type === 'key' && event.action === 'press') {
      if (event.chord === 'enter') this.restart()
      else if (event.chord === 'ctrl+d') this.pane.close()
    }
  }

  capture(options: CaptureOptions): string {
    return this.terminal.capture(options)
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
    const env = this.pane.workspace.surroundings.paneEnv(launch.env, this.pane)
    this.terminal.start(resolveLaunch({ ...launch, env }))
    this.elevated = process.getuid?.() === 0
  }

  private options(): TerminalOptions {
    const { profile } = this
    return {
      historySize: profile.historySize,
      colors: () => this.colors(),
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
    const { palette } = this.appearance({ focused: true, host })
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
    this.pane.redraw()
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

  private ended({ code }: Exit): void {
    const { closeOnExit } = this.profile
    if (closeOnExit === 'always' || (closeOnExit !== 'never' && code === 0)) {
      this.pane.workspace.exits.add(this.pane, code)
      return this.pane.close()
    }
    this.terminal.feed(`\r\n\x1b[0;2m[exited with code ${code}] Enter restarts it, Ctrl+D closes the pane\x1b[m\r\n`)
    this.pane.session.changed()
  }
}

export const terminalOf = (pane: Pane): TerminalPane | undefined =>
  pane.content instanceof TerminalPane ? pane.content : undefined
