/** A snippet is saved text to send to a shell. Snippets come from `sendInput` actions and from `.wt.json` files. */
import { probePaths } from '../base/hanging-paths.ts'
import type { Choice, Dialogs } from '../input/dialogs.ts'
import type { InputEvent } from '../input/events.ts'
import { actionSnippets, directorySnippets } from '../settings/snippets.ts'
import type { Cursor } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import type { Session, Pane } from '../workspace/model.ts'
import { lastUsedTerminal, sendableTerminal } from '../workspace/notebook-pane.ts'
import { captureDrawn, type CaptureOptions, type PaneContent } from '../workspace/pane-content.ts'
import { PickList } from './overlays/pick-list.ts'

/** Is told about a snippets file that cannot be read. */
type Warn = (message: string) => void

/** Lists the snippets of a directory, and then those of the settings. Each choice's value is the text to send. */
export function snippetChoices(session: Session, directory: string, warn: Warn): Choice<string>[] {
  const snippets = [...directorySnippets(directory, warn), ...actionSnippets(session.settings.commands)]
  return snippets.map(({ name, input, icon }) => ({ label: name, detail: input, icon, value: input }))
}

/** A pane that lists the snippets and stays open. Choosing one sends it to the tab's most recently focused terminal. */
export class SnippetsPane implements PaneContent {
  readonly type = 'snippets'
  readonly title = 'Snippets'
  private list = new PickList<string>({ items: [] })

  constructor(
    private readonly pane: Pane,
    /** The directory whose snippets are listed while the tab has no terminal. */
    private readonly startingDirectory: string,
  ) {
    this.showSnippets(this.cwd)
    pane.workspace.on('cwd', this.onDirectoryChange)
    pane.workspace.store.on('change', this.onSettingsChange)
  }

  get cwd(): string {
    return this.targetPane?.content.cwd ?? this.startingDirectory
  }

  draw(surface: Surface): Cursor {
    return this.list.draw(surface)
  }

  /** The list fits itself to the surface each time it is drawn, so a resize needs no work. */
  resize(): void {}

  input(event: InputEvent, user: Dialogs): void {
    // Snippet files are not watched, so they are read again whenever the user comes to this pane afresh.
    const gainedFocus = event.type === 'focus' && event.focused
    if (gainedFocus && !this.list.query) this.reload((message) => user.notify(message, 'error'))

    const choice = this.list.input(event)
    this.pane.redraw()
    if (choice) sendableTerminal(this.targetPane).write(choice.value)
  }

  capture(options: CaptureOptions): string {
    return captureDrawn(this, this.pane.size, options)
  }

  dispose(): void {
    this.pane.workspace.off('cwd', this.onDirectoryChange)
    this.pane.workspace.store.off('change', this.onSettingsChange)
  }

  /** The tab's most recently focused terminal. */
  private get targetPane(): Pane | undefined {
    return lastUsedTerminal(this.pane.tab)
  }

  private readonly onDirectoryChange = (changedPane: Pane): void => {
    if (changedPane.tab === this.pane.tab) this.reload()
  }

  private readonly onSettingsChange = (): void => this.reload()

  /**
   * Reads the snippets again, and keeps the text that the user has typed to filter them. Without `warn`, a file that
   * cannot be read is passed over.
   */
  private reload(warn?: Warn): void {
    const directory = this.cwd
    // Probing finds out in the background whether the directory hangs, so that `directorySnippets` can skip it.
    void probePaths([directory]).then(() => {
      if (!this.pane.closed && this.cwd === directory) this.showSnippets(directory, warn)
    })
  }

  private showSnippets(directory: string, warn: Warn = () => {}): void {
    const items = snippetChoices(this.pane.session, directory, warn)
    this.list = new PickList({ items, query: this.list.query })
    this.pane.redraw()
  }
}
