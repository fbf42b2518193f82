import { Failure } from '../base/errors.ts'
import type { Dialogs } from '../input/dialogs.ts'
import type { InputEvent } from '../input/events.ts'
import { adjoins, arrange, MIN_PANE_SIZE, type Divider } from '../layout/arrange.ts'
import { isLeaf, leavesOf, mapLeaves, removeLeaf, splitLeaf, type Direction, type Layout } from '../layout/tree.ts'
import type { Rect } from '../text/geometry.ts'
import type { Color } from '../text/style.ts'
import type { ContentFactory, Pane, Session, SplitPlacement, Tab } from './model.ts'
import { PaneImpl } from './pane.ts'

/** The layout of a tab that has no pane yet: one leaf, with an id that no pane has. */
const EMPTY_LAYOUT: Layout = -1

const isTooSmall = ({ cols, rows }: Rect): boolean => cols < MIN_PANE_SIZE.cols || rows < MIN_PANE_SIZE.rows
const holdsTerminal = (pane: Pane): boolean => pane.content.type === 'terminal'

/**
 * A tab keeps its panes in two ways: a split tree of their ids says where each one is, and a list in order of use
 * says which has the focus. `Tab` in model.ts describes each public member.
 */
export class TabImpl implements Tab {
  name: string | undefined
  userColor: Color | undefined
  broadcast = false
  unseenEvent: 'activity' | 'bell' | undefined
  /** The panes, most recently focused first. */
  recentPanes: readonly Pane[] = []
  dividers: readonly Divider[] = []
  nextPaneIndex = 0
  private tree = EMPTY_LAYOUT
  /** Whether the focused pane fills the tab and hides the others. */
  private isZoomed = false

  constructor(public session: Session) {}

  get index(): number {
    return this.session.tabs.indexOf(this)
  }

  get closed(): boolean {
    return !this.session.tabs.includes(this)
  }

  get focusedPane(): Pane {
    return this.recentPanes[0]!
  }

  get title(): string {
    return this.name ?? this.focusedPane.content.title
  }

  get color(): Color | undefined {
    return this.userColor ?? this.focusedPane.content.tabColor
  }

  get panes(): Pane[] {
    return leavesOf(this.tree).flatMap((id) => this.recentPanes.find((pane) => pane.id === id) ?? [])
  }

  get visiblePanes(): readonly Pane[] {
    return this.isZoomed ? [this.focusedPane] : this.recentPanes
  }

  get showsPaneTitles(): boolean {
    return !this.isZoomed && !isLeaf(this.tree)
  }

  get area(): Rect {
    return this.areaFor(this.tree)
  }

  get layout(): Layout {
    return this.tree
  }

  set layout(layout: Layout) {
    this.tree = layout
    this.isZoomed = false
    this.rearrange()
  }

  get zoomed(): boolean {
    return this.isZoomed
  }

  set zoomed(zoomed: boolean) {
    this.isZoomed = zoomed && !isLeaf(this.tree)
    this.rearrange()
  }

  /** Opens a pane, or takes one from another tab. Nothing changes until the pane is known to fit and has opened. */
  addPane(source: ContentFactory | Pane, placement?: SplitPlacement): Pane {
    const isNewPane = typeof source === 'function'
    const id = isNewPane ? this.session.workspace.newPaneId() : source.id
    const layout = placement ? splitLeaf(this.tree, placement.target.id, id, placement.direction, placement.share) : id
    const { rects } = arrange(layout, this.areaFor(layout))
    if (placement && [...rects.values()].some(isTooSmall)) {
      const { cols, rows } = placement.target.rect
      throw new Failure(`pane %${placement.target.id} is too small to split (${cols}×${rows})`)
    }

    const place = { tab: this, id, index: this.nextPaneIndex, rect: rects.get(id)! }
    const pane = isNewPane ? new PaneImpl(place, source) : source
    const previousTab = pane.tab
    pane.tab = this
    pane.index = place.index
    this.nextPaneIndex++
    this.recentPanes = [pane, ...this.recentPanes]
    this.layout = layout
    if (previousTab !== this) previousTab.removePane(pane)
    return pane
  }

  /** The given layout has pane indexes as its leaves. The tab's own has the ids of the panes that this opens. */
  openPanes(layout: Layout, factoryFor: (index: number) => ContentFactory, idFor?: (index: number) => number): void {
    const { rects } = arrange(layout, this.areaFor(layout))
    this.layout = mapLeaves(layout, (index) => {
      const id = idFor?.(index) ?? this.session.workspace.newPaneId()
      const pane = new PaneImpl({ tab: this, id, index, rect: rects.get(index)! }, factoryFor(index))
      this.recentPanes = [...this.recentPanes, pane]
      this.nextPaneIndex = Math.max(this.nextPaneIndex, index + 1)
      return id
    })
  }

  removePane(pane: Pane): void {
    const remainingLayout = removeLeaf(this.tree, pane.id)
    if (remainingLayout === undefined) return this.session.removeTab(this)
    // The zoom lasts only while the zoomed pane is still there and has others to hide.
    if (pane === this.focusedPane || isLeaf(remainingLayout)) this.isZoomed = false
    this.recentPanes = this.recentPanes.filter((other) => other !== pane)
    this.tree = remainingLayout
    this.rearrange()
  }

  focus(pane: Pane): void {
    if (pane === this.focusedPane) return
    this.recentPanes = [pane, ...this.recentPanes.filter((other) => other !== pane)]
    this.zoomed = false
  }

  neighbour(pane: Pane, direction: Direction): Pane | undefined {
    // The panes' own rectangles will not do, since a zoomed pane's covers the whole tab.
    const { rects } = arrange(this.tree, this.area)
    return this.recentPanes.find((other) => adjoins(rects.get(pane.id)!, rects.get(other.id)!, direction))
  }

  /** Gives a user's key or paste to the focused pane and, while broadcasting, to the other terminals too. */
  sendUserInput(event: InputEvent, user: Dialogs): void | Promise<void> {
    const { focusedPane } = this
    if (this.broadcast && !focusedPane.mode && holdsTerminal(focusedPane)) {
      const receivers = this.recentPanes.filter((pane) => pane !== focusedPane && holdsTerminal(pane) && !pane.readOnly)
      for (const pane of receivers) void pane.content.input(event, user)
    }
    return focusedPane.input(event, user)
  }

  close(): void {
    for (const pane of this.recentPanes) pane.close()
  }

  rearrange(): void {
    const { rects, dividers } = arrange(this.tree, this.area)
    this.dividers = this.isZoomed ? [] : dividers
    for (const pane of this.recentPanes) {
      const fillsTab = this.isZoomed && pane === this.focusedPane
      pane.moveTo(fillsTab ? this.session.area : rects.get(pane.id)!)
    }
    this.session.notifyChanged()
  }

  /** Returns the area that a layout may divide up. A split layout leaves the first row for its top panes' titles. */
  private areaFor(layout: Layout): Rect {
    const { area } = this.session
    const hasTitleRow = !isLeaf(layout) && area.rows > 1
    return hasTitleRow ? { ...area, y: area.y + 1, rows: area.rows - 1 } : area
  }
}
