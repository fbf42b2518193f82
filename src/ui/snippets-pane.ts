import type { Choice, Dialogs } from '../input/dialogs.ts'
import type { InputEvent } from '../input/events.ts'
import { actionSnippets, directorySnippets } from '../settings/snippets.ts'
import type { Cursor } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import { sendableTerminal } from '../workspace/notebook-pane.ts'
import { captureDrawn, type CaptureOptions, type PaneContent } from '../workspace/pane-content.ts'
import type { Pane } from '../workspace/pane.ts'
import type { Session } from '../workspace/session.ts'
import { terminalOf } from '../workspace/terminal-pane.ts'
import { PickList } from './pick-list.ts'

export function snippetChoices(session: Session, directory: string, warn: (message: string) => void): Choice<string>[] {
  const snippets = [...directorySnippets(directory, warn), ...actionSnippets(session.settings.commands)]
  return snippets.map(({ name, input, icon }) => ({ label: name, detail: input, icon, value: input }))
}

/** The snippets as a pane that stays open. Choosing one sends it to the tab's most recently focused terminal. */
export class SnippetsPane implements PaneContent {
  readonly type = 'snippets'
  readonly title = 'Snippets'
  private list!: PickList<string>

  constructor(
    private readonly pane: Pane,
    private readonly startedIn: string,
  ) {
    this.reload()
    pane.workspace.on('cwd', this.reload).store.on('change', this.reload)
  }

  get cwd(): string {
    return this.pane.tab.recent.find(terminalOf)?.content.cwd ?? this.startedIn
  }

  draw(surface: Surface): Cursor {
    return this.list.draw(surface)
  }

  resize(): void {}

  input(event: InputEvent, user: Dialogs): void {
    if (event.type === 'focus' && event.focused && !this.list.query)
      this.reload(undefined, (message) => user.notify(message, 'error'))
    const choice = this.list.input(event)
    this.pane.redraw()
    if (choice) sendableTerminal(this.pane.tab.recent.find(terminalOf)).write(choice.value)
  }

  capture(options: CaptureOptions): string {
    return captureDrawn(this, this.pane.size, options)
  }

  dispose(): void {
    this.pane.workspace.off('cwd', this.reload).store.off('change', this.reload)
  }

  private readonly reload = (moved?: Pane, warn: (message: string) => void = () => {}): void => {
    if (moved && moved.tab !== this.pane.tab) return
    this.list = new PickList({ items: snippetChoices(this.pane.session, this.cwd, warn), query: this.list?.query })
    this.pane.redraw()
  }
}
