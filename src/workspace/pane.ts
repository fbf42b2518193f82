import type { Dialogs } from '../input/dialogs.ts'
import type { InputEvent } from '../input/events.ts'
import { MIN_PANE_SIZE } from '../layout/arrange.ts'
import type { Floating } from '../layout/floating.ts'
import type { Rect, Size } from '../text/geometry.ts'
import { setAttention } from './attention.ts'
import type { Attention, ContentFactory, Pane, Session, Tab, Workspace } from './model.ts'
import type { PaneContent, View } from './pane-content.ts'

/** A terminal's cells are about twice as tall as they are wide. */
const CELL_ASPECT_RATIO = 2

/**
 * A rectangle in a tab, which passes sizes and input on to its content (a terminal or a notebook, say). A mode, such as
 * copy mode, may cover the content for a while. `Pane` in model.ts describes each public member.
 */
export class PaneImpl implements Pane {
  readonly id: number
  tab: Tab
  index: number
  rect: Rect
  floating: Floating | undefined
  readOnly = false
  unvisited = true
  attention: Attention | undefined
  closed = false
  readonly content: PaneContent
  private activeMode: View | undefined

  constructor(position: Pick<Pane, 'id' | 'tab' | 'index' | 'rect'>, createContent: ContentFactory) {
    this.id = position.id
    this.tab = position.tab
    this.index = position.index
    this.rect = position.rect
    // The content is made last, because it reads the pane's size and session.
    this.content = createContent(this)
  }

  get session(): Session {
    return this.tab.session
  }

  get workspace(): Workspace {
    return this.session.workspace
  }

  /** The content keeps a usable size even when the screen has no room for it. */
  get size(): Size {
    return {
      cols: Math.max(this.rect.cols, MIN_PANE_SIZE.cols),
      rows: Math.max(this.rect.rows, MIN_PANE_SIZE.rows),
    }
  }

  /** A pane that looks wide is split to the right, and any other downwards. */
  get roomiestSide(): 'right' | 'down' {
    const looksWide = this.rect.cols >= CELL_ASPECT_RATIO * this.rect.rows
    return looksWide ? 'right' : 'down'
  }

  get mode(): View | undefined {
    return this.activeMode
  }

  set mode(mode: View | undefined) {
    const previous = this.activeMode
    this.activeMode = mode
    previous?.dispose()
    this.redraw()
  }

  get view(): View {
    return this.activeMode ?? this.content
  }

  redraw(): void {
    if (this.session.activeTab === this.tab) this.session.redraw()
  }

  input(event: InputEvent, user: Dialogs): void | Promise<void> {
    // The content always hears of focus changes, even under a mode or in a read-only pane.
    if (event.type === 'focus') return this.content.input(event, user)
    // A mode still works in a read-only pane, so that its text can be searched and copied.
    if (this.activeMode || !this.readOnly) return this.view.input(event, user)
    if (event.type !== 'mouse') user.notify(`pane %${this.id} is read-only`, 'error')
  }

  moveTo(rect: Rect): void {
    const oldSize = this.size
    this.rect = rect
    const newSize = this.size
    if (newSize.cols === oldSize.cols && newSize.rows === oldSize.rows) return
    this.content.resize(newSize)
    this.activeMode?.resize(newSize)
  }

  close(signal?: number): void {
    if (this.closed) return
    // Listeners are told first, while they can still read the content.
    this.workspace.emit('paneClose', this, signal)
    this.closed = true
    setAttention(this, undefined)
    this.activeMode?.dispose()
    this.content.dispose()
    this.tab.removePane(this)
  }
}
