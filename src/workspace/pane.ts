import type { Dialogs } from '../input/dialogs.ts'
import type { InputEvent } from '../input/events.ts'
import { SMALLEST_PANE } from '../layout/arrange.ts'
import type { Rect, Size } from '../text/geometry.ts'
import type { PaneContent, View } from './pane-content.ts'
import type { Session } from './session.ts'
import type { Tab } from './tab.ts'
import type { Workspace } from './workspace.ts'

/** Makes a pane's content, at `pane.size`. If it throws, no pane opens. */
export type ContentFactory = (pane: Pane) => PaneContent

interface Place {
  readonly tab: Tab
  readonly id: number
  readonly index: number
  readonly rect: Rect
}

/** A place in a tab, and the content that fills it. */
export class Pane {
  /** Unique in the daemon; users write it `%ID`. */
  readonly id: number
  tab: Tab
  /** In its tab, in order of arrival, and never reused. */
  index: number
  /** On the session's screen, without borders. */
  rect: Rect
  readOnly = false
  closed = false
  readonly content: PaneContent
  private cover: View | undefined

  constructor(place: Place, create: ContentFactory) {
    this.id = place.id
    this.tab = place.tab
    this.index = place.index
    this.rect = place.rect
    this.content = create(this)
  }

  get session(): Session {
    return this.tab.session
  }

  get workspace(): Workspace {
    return this.session.workspace
  }

  /** The content's size, which stays usable when the screen has no room for it. */
  get size(): Size {
    return { cols: Math.max(this.rect.cols, SMALLEST_PANE.cols), rows: Math.max(this.rect.rows, SMALLEST_PANE.rows) }
  }

  /** Where a new pane goes if nobody says: cells are about twice as tall as wide. */
  get roomiestSide(): 'right' | 'down' {
    return this.rect.cols >= 2 * this.rect.rows ? 'right' : 'down'
  }

  /** What covers the content and takes its input for now, such as copy mode. The pane disposes of it. */
  get mode(): View | undefined {
    return this.cover
  }

  set mode(mode: View | undefined) {
    const previous = this.cover
    this.cover = mode
    previous?.dispose()
    this.redraw()
  }

  /** What to draw. */
  get view(): View {
    return this.cover ?? this.content
  }

  /** Content calls this whenever it would draw differently. */
  redraw(): void {
    if (this.session.activeTab === this.tab) this.session.redraw()
  }

  input(event: InputEvent, user: Dialogs): void | Promise<void> {
    if (event.type === 'focus') return this.content.input(event, user)
    if (this.cover || !this.readOnly) return this.view.input(event, user)
    if (event.type !== 'mouse') user.notify(`pane %${this.id} is read-only`, 'error')
  }

  moveTo(rect: Rect): void {
    const before = this.size
    this.rect = rect
    const { size } = this
    if (size.cols === before.cols && size.rows === before.rows) return
    this.content.resize(size)
    this.cover?.resize(size)
  }

  close(signal?: number): void {
    if (this.closed) return
    this.workspace.emit('paneClose', this, signal)
    this.closed = true
    this.cover?.dispose()
    this.content.dispose()
    this.tab.release(this)
  }
}
