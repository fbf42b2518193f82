import { join } from 'node:path'
import { Failure } from '../base/errors.ts'
import { homeOf, stateFolder } from '../base/xdg.ts'
import { DEFAULT_CELL_SIZE } from '../images/picture.ts'
import type { Dialogs } from '../input/dialogs.ts'
import type { InputEvent } from '../input/events.ts'
import type { Opened } from '../notebook/render/open-notebook.ts'
import type { NotebookHost } from '../notebook/view/host.ts'
import type { Notebook, NotebookState } from '../notebook/view/notebook.ts'
import { NotebookHistory } from '../notebook/view/notebook-history.ts'
import { pageArea } from '../notebook/view/page-area.ts'
import type { StartOptions } from '../notebook/view/run-starter.ts'
import { sendAtCursor } from '../notebook/view/sending.ts'
import { inksFor, shadesOn } from '../notebook/view/shades.ts'
import { NotebookView } from '../notebook/view/view.ts'
import { appearanceOf } from '../settings/appearance.ts'
import { editorArgv } from '../settings/programs.ts'
import type { Terminal } from '../terminal/terminal.ts'
import type { Size } from '../text/geometry.ts'
import type { Cursor } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import { truncate } from '../text/width.ts'
import { applyAppearance } from './appearance.ts'
import { callForAttention } from './attention.ts'
import type { Tab, Pane } from './model.ts'
import { hostOfPane, NotebookTargets } from './notebook-targets.ts'
import { paneNumber } from './numbering.ts'
import { captureDrawn, type CaptureOptions, type DrawContext, type PaneContent } from './pane-content.ts'
import { TerminalPane, type TerminalPaneOptions } from './terminal-pane.ts'
import { planTerminal, type Origin, type TerminalPlan } from './terminal-plan.ts'
import { isTour } from './tour-paths.ts'

/** The title names the target in at most this many columns. */
const MAX_TARGET_NAME_COLS = 24

/** A notebook as a pane's content. It knows which terminal the commands go to. */
export class NotebookPane implements PaneContent {
  readonly type = 'notebook'
  private readonly view: NotebookView
  /** What the notebook may ask of the workspace around it. It is neither a host terminal nor a machine. */
  private readonly host: NotebookHost
  /** The notebooks that links have led through, as in a browser's history. */
  private readonly history: NotebookHistory
  /** The terminal panes that the notebook's commands go to. */
  private readonly targets: NotebookTargets

  constructor(
    readonly pane: Pane,
    opened: Opened,
    readonly origin: Origin,
    state?: NotebookState,
  ) {
    const { workspace } = pane
    const targets = new NotebookTargets(pane)
    this.targets = targets
    this.host = {
      renderer: workspace.surroundings.renderer,
      target: () => sendableTerminal(this.target),
      // With no target, `sendableTerminal(undefined)` throws the failure that says so.
      targets: () => (this.target ? targets.panes.map(sendableTerminal) : [sendableTerminal(undefined)]),
      hostNameOf: (terminal) => hostOfPane(targets.paneOf(terminal)),
      paneIdOf: (terminal) => `%${targets.paneOf(terminal).id}`,
      nameOf: (terminal) => targets.nameOf(terminal),
      openBeside: (terminal, request) => targets.openBeside(terminal, request),
      goToTerminal: (terminal) => targets.goTo(terminal),
      chooseTarget: (user) => targets.choose(user),
      showOutput: (terminal, markerId) => workspace.surroundings.showOutput(targets.paneOf(terminal), markerId),
      runEditor: (path, line) => this.runEditor(path, line),
      workingFolder: () => this.workingFolder,
      followShells: () => pane.session.settings.globals['notebook.followShells'],
      confirm: (question) => this.view.footer.confirm(question),
      recordFolder: join(stateFolder(workspace.store.env), 'records'),
      secrets: workspace.secrets,
      keepsText: () => pane.session.settings.globals['restore.history'],
      // The first warning can come before there is a view to show it.
      warn: (message) => queueMicrotask(() => this.view.footer.warn(message)),
      cellSize: () => pane.session.cellSize ?? DEFAULT_CELL_SIZE,
      announceRun: (run) => workspace.emit('run', pane, run),
      // `called` is the tab bar's `!` mark, which says neither success nor failure.
      runEnded: (outcome) => callForAttention(pane, outcome === 'unknown' ? 'called' : outcome),
      redraw: () => pane.redraw(),
      // Unlike `redraw`, this also has the session saved.
      changed: () => {
        pane.redraw()
        workspace.emit('state', pane.session)
      },
      close: () => pane.close(),
    }
    this.history = new NotebookHistory(this.host, opened, pageArea(pane.size), state)
    this.view = new NotebookView(this.host, this.history, pane.size)
    workspace.on('cellSize', this.onCellSizeChange)
  }

  /** The notebook that shows. Following a link changes it. */
  get notebook(): Notebook {
    return this.history.current
  }

  /** The terminal that commands go to, or the first of several. */
  get target(): Pane | undefined {
    return this.targets.panes[0]
  }

  /** The file's path or address. */
  get location(): string {
    return this.notebook.source.name
  }

  /** The cursor's position in the file and the results, as a saved session keeps them. */
  get savedState(): NotebookState {
    return this.notebook.state
  }

  /** The title has the file, and the number and name of the pane that commands go to: `deploy.md → 0 root@db1`. */
  get title(): string {
    const { notebook } = this
    const { panes } = this.targets
    const [target] = panes
    if (!target) return notebook.title
    const noun = panes.every((pane) => hostOfPane(pane) !== undefined) ? 'hosts' : 'terminals'
    if (panes.length > 1) return `${notebook.title} → ${panes.length} ${noun}`
    const { identity, entry } = target.content.terminal!.shell.innermost
    // Only an inner shell, such as one behind `ssh`, has an `entry`.
    const name = identity && entry ? `${identity.user}@${identity.host}` : target.content.title
    return `${notebook.title} → ${paneNumber(target)} ${truncate(name, MAX_TARGET_NAME_COLS)}`
  }

  get cwd(): string {
    return this.workingFolder ?? this.origin.cwd ?? '/'
  }

  /** The file's folder. The tour lies among wtx's own files, so it takes the folder that it was opened from. */
  private get workingFolder(): string | undefined {
    const { env } = this.pane.workspace.store
    return isTour(this.location, env) ? (this.origin.cwd ?? homeOf(env)) : this.notebook.folder
  }

  get unfinishedInput(): string | undefined {
    return this.view.unfinishedInput
  }

  /** Names what closing the pane now would interrupt, if anything. */
  get job(): string | undefined {
    // A pane's `mode` is a view that covers its content. Over a notebook, only the editor has a terminal.
    if (this.pane.mode?.terminal) return 'an editor'
    return this.notebook.runs.isBusy ? 'a run' : undefined
  }

  /** The terminal to send to. Throws a `Failure` if there is none, or if it is read-only. */
  targetTerminal(): Terminal {
    return this.host.target()
  }

  /** Sends the selection or the command at the cursor, as Enter does. */
  sendAtCursor(user: Dialogs, options: Pick<StartOptions, 'terminals' | 'isUnattended' | 'values'>): Promise<void> {
    return sendAtCursor(this.notebook, this.host, user, options)
  }

  draw(surface: Surface, { focused, host, colorRange }: DrawContext): Cursor | undefined {
    const { settings } = this.pane.session
    const appearance = appearanceOf(settings, settings.defaultProfile, { focused, host, elevated: false })
    const background = appearance.palette.background ?? host.background
    // Shades are the background colours of the page's parts. Inks are the colours of the text that is drawn on them.
    const shades = colorRange === 'full' ? shadesOn({ background }) : undefined
    const cursor = this.view.draw(surface, { focused, shades })
    const palette = shades ? inksFor(appearance.palette, host) : appearance.palette
    // Without `intense`, the host terminal decides how bold text looks.
    if (colorRange !== 'none') applyAppearance(surface, { ...appearance, palette, intense: undefined })
    return cursor
  }

  resize(size: Size): void {
    this.view.resize(size)
  }

  input(event: InputEvent, user: Dialogs): Promise<void> {
    return this.view.input(event, user)
  }

  runKey(chord: string, user: Dialogs): Promise<void> {
    return this.view.runKey(chord, user)
  }

  capture(options: CaptureOptions): string {
    return captureDrawn(this.pane.view, this.pane.size, options)
  }

  dispose(): void {
    this.pane.workspace.off('cellSize', this.onCellSizeChange)
    this.view.dispose()
    this.history.dispose()
  }

  /** Covers the notebook with an editor, until that ends. */
  showEditor(plan: TerminalPlan, options: Pick<TerminalPaneOptions, 'isInherited'> = {}): TerminalPane {
    const { pane } = this
    const onExit = (): void => {
      pane.mode = undefined
      void this.notebook.refresh()
    }
    const editor = new TerminalPane(pane, plan, { ...options, onExit })
    pane.mode = editor
    return editor
  }

  /** Lays the page out again, since a picture covers more or fewer cells when the cells change size. */
  private readonly onCellSizeChange = (): void => this.notebook.forgetLayout()

  private runEditor(path: string, line: number): void {
    const { pane, origin } = this
    const plan = planTerminal(
      pane.session.settings,
      { commandline: editorArgv(origin.env, [path], line), startingDirectory: this.cwd },
      origin,
    )
    this.showEditor(plan)
  }
}

/** Returns the pane's terminal. Throws a `Failure` if it has none, or if nothing may be typed into it. */
export function sendableTerminal(pane: Pane | undefined): Terminal {
  if (!pane) throw new Failure('this tab has no terminal to send to')
  const { terminal } = pane.content
  if (!terminal) throw new Failure(`pane %${pane.id} is not a terminal`)
  if (pane.readOnly) throw new Failure(`pane %${pane.id} is read-only`)
  return terminal
}

export const notebookOf = (pane: Pane): NotebookPane | undefined =>
  pane.content instanceof NotebookPane ? pane.content : undefined

/** A tab's notebook is its last focused one. */
export const notebookPaneOf = (tab: Tab): Pane | undefined => tab.panesByLastFocus.find(notebookOf)

/** The tab's terminal that had the focus last. A hidden one is passed over, so that nothing runs out of sight. */
export function lastUsedTerminal({ panesByLastFocus }: Tab): Pane | undefined {
  return panesByLastFocus.find(({ content, floating }) => content.terminal && !floating?.hidden)
}
