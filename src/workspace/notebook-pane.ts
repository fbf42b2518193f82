import { Failure } from '../base/errors.ts'
import type { Dialogs } from '../input/dialogs.ts'
import type { InputEvent } from '../input/events.ts'
import type { NotebookHost, NotebookState, Opened } from '../notebook/view/notebook.ts'
import { NotebookView } from '../notebook/view/view.ts'
import { appearanceOf } from '../settings/appearance.ts'
import { editorArgv } from '../settings/programs.ts'
import type { Terminal } from '../terminal/terminal.ts'
import type { Size } from '../text/geometry.ts'
import type { Cursor } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import { truncate } from '../text/width.ts'
import { applyAppearance } from './appearance.ts'
import type { Pane } from './pane.ts'
import { captureDrawn, type CaptureOptions, type Look, type PaneContent } from './pane-content.ts'
import type { Tab } from './tab.ts'
import { terminalOf, TerminalPane } from './terminal-pane.ts'
import { planTerminal, type Origin } from './terminal-plan.ts'

/** A notebook as a pane's content: it knows which terminal of its tab the commands go to. */
export class NotebookPane implements PaneContent {
  readonly type = 'notebook'
  readonly view: NotebookView
  private chosenTarget: Pane | undefined

  constructor(
    private readonly pane: Pane,
    opened: Opened,
    private readonly origin: Origin,
    state?: NotebookState,
  ) {
    const { workspace } = pane
    const host: NotebookHost = {
      renderer: workspace.surroundings.renderer,
      target: () => sendableTerminal(this.target),
      chooseTarget: (user) => this.chooseTarget(user),
      showOutput: async (terminal, mark) => {
        const shown = workspace.panes.find(({ content }) => content.terminal === terminal)
        if (!shown) throw new Failure('the pane that ran this command has closed')
        await workspace.surroundings.showOutput(shown, mark)
      },
      runEditor: (path, line) => this.runEditor(path, line),
      redraw: () => pane.redraw(),
      changed: () => {
        pane.redraw()
        workspace.emit('state', pane.session)
      },
      close: () => pane.close(),
    }
    this.view = new NotebookView(host, opened, pane.size, state)
  }

  /** The terminal that the user chose, else the tab's most recently focused. */
  get target(): Pane | undefined {
    return this.chosenTarget?.closed === false ? this.chosenTarget : this.pane.tab.recent.find(terminalOf)
  }

  /** The file's path or address. */
  get location(): string {
    return this.view.notebook.source.name
  }

  /** The place in the file and the results, as a saved session keeps them. */
  get savedState(): NotebookState {
    return this.view.notebook.state
  }

  get title(): string {
    const { target } = this
    return this.view.notebook.title + (target ? ` → ${target.index} ${truncate(target.content.title, 24)}` : '')
  }

  get cwd(): string {
    return this.view.notebook.folder ?? this.origin.cwd ?? '/'
  }

  get job(): string | undefined {
    return this.pane.mode?.terminal ? 'an editor' : this.view.runs.busy ? 'a run' : undefined
  }

  draw(surface: Surface, { focused, host }: Look): Cursor | undefined {
    const { settings } = this.pane.session
    const cursor = this.view.draw(surface, focused)
    applyAppearance(surface, {
      ...appearanceOf(settings, settings.defaultProfile, { focused, host, elevated: false }),
      intense: undefined,
    })
    return cursor
  }

  resize(size: Size): void {
    this.view.resize(size)
  }

  input(event: InputEvent, user: Dialogs): Promise<void> {
    return this.view.input(event, user)
  }

  capture(options: CaptureOptions): string {
    return captureDrawn(this.pane.view, this.pane.size, options)
  }

  dispose(): void {
    this.view.dispose()
  }

  private async chooseTarget(user: Dialogs): Promise<void> {
    const { session } = this.pane
    const terminals = [...this.pane.tab.panes, ...session.panes.filter(({ tab }) => tab !== this.pane.tab)].filter(
      terminalOf,
    )
    const items = terminals.map((pane) => ({
      label: `${pane.tab.index}.${pane.index} ${pane.content.title}`,
      detail: pane.content.cwd,
      value: pane,
    }))
    const chosen = await user.pick<Pane | 'recent'>({
      title: 'Send commands to',
      items: [...items, { label: 'The terminal last focused', value: 'recent' }],
    })
    if (chosen) this.chosenTarget = chosen === 'recent' ? undefined : chosen
    session.redraw()
  }

  private runEditor(path: string, line: number): void {
    const { pane, origin } = this
    const plan = planTerminal(
      pane.session.settings,
      { commandline: editorArgv(origin.env, [path], line), startingDirectory: this.cwd },
      origin,
    )
    const onExit = (): void => {
      pane.mode = undefined
      void this.view.notebook.refresh()
    }
    pane.mode = new TerminalPane(pane, plan, { onExit })
  }
}

export function sendableTerminal(pane: Pane | undefined): Terminal {
  const terminal = pane && terminalOf(pane)?.terminal
  if (!terminal) throw new Failure(pane ? `pane %${pane.id} is not a terminal` : 'this tab has no terminal to send to')
  if (pane.readOnly) throw new Failure(`pane %${pane.id} is read-only`)
  return terminal
}

export const notebookOf = (pane: Pane): NotebookPane | undefined =>
  pane.content instanceof NotebookPane ? pane.content : undefined

/** A tab's notebook is its last focused one. */
export const notebookPaneOf = (tab: Tab): Pane | undefined => tab.recent.find(notebookOf)
