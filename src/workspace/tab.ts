import { Failure } from '../base/errors.ts'
import type { Dialogs } from '../input/dialogs.ts'
import type { InputEvent } from '../input/events.ts'
import { adjoins, arrange, MIN_PANE_SIZE, type Divider } from '../layout/arrange.ts'
import { contentRectOf, type Floating } from '../layout/floating.ts'
import {
  EMPTY_LAYOUT,
  isLeaf,
  leavesOf,
  mapLeaves,
  removeLeaf,
  splitLeaf,
  splitWhole,
  type Direction,
  type Layout,
} from '../layout/tree.ts'
import type { Rect } from '../text/geometry.ts'
import type { Color } from '../text/style.ts'
import { forgetLastPaneWith, markActivePaneVisited } from './last-visited.ts'
import type { ContentFactory, OpenOptions, Pane, Session, SplitPlacement, Tab } from './model.ts'
import { PaneImpl } from './pane.ts'

const HALF = 0.5

const isTooSmall = ({ cols, rows }: Rect): boolean => cols < MIN_PANE_SIZE.cols || rows < MIN_PANE_SIZE.rows
const isHidden = (pane: Pane): boolean => pane.floating?.hidden === true

/** Popups and the scratch shell come and go, so they only borrow the numbers after those of the other panes. */
const borrowsIndex = (floating: Floating | undefined): boolean => Boolean(floating?.popup || floating?.scratch)

/** Only the tiled terminals share what is typed. A popup neither sends it to them nor gets theirs. */
const joinsBroadcast = (pane: Pane): boolean => pane.content.type === 'terminal' && !pane.floating

/**
 * A tab keeps its panes in two ways: a split tree of their ids says where each one is, and a list in order of use
 * says which has the focus. A floating pane is only in the list, whose order also says which one lies on top.
 * `Tab` in model.ts describes each public member.
 */
export class TabImpl implements Tab {
  name: string | undefined
  fixedNumber: number | undefined
  userColor: Color | undefined
  broadcast = false
  hasUnseenOutput = false
  unvisited = true
  /** The panes, most recently focused first. */
  panesByLastFocus: readonly Pane[] = []
  dividers: readonly Divider[] = []
  nextPaneIndex = 0
  private tree: Layout = EMPTY_LAYOUT
  /** Whether the tiled pane last focused fills the tab and hides the other tiled ones. */
  private isZoomed = false

  constructor(public session: Session) {}

  get index(): number {
    return this.session.tabs.indexOf(this)
  }

  get closed(): boolean {
    return !this.session.tabs.includes(this)
  }

  get focusedPane(): Pane {
    return this.panesByLastFocus[0]!
  }

  get title(): string {
    return this.name ?? this.focusedPane.content.title
  }

  get color(): Color | undefined {
    return this.userColor ?? this.focusedPane.content.tabColor
  }

  get tiledPanes(): Pane[] {
    return leavesOf(this.tree).flatMap((id) => this.panesByLastFocus.find((pane) => pane.id === id) ?? [])
  }

  get panes(): Pane[] {
    const floatingPanes = this.panesByLastFocus.filter(({ floating }) => floating).sort((a, b) => a.index - b.index)
    return [...this.tiledPanes, ...floatingPanes]
  }

  get visiblePanes(): readonly Pane[] {
    const tiled = this.isZoomed ? [this.lastTiledPane!] : this.panesByLastFocus.filter(({ floating }) => !floating)
    return [...tiled, ...this.panesByLastFocus.filter((pane) => pane.floating && !isHidden(pane)).reverse()]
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

  get layoutOfAllPanes(): Layout {
    const floatingIds = this.panes.filter(({ floating }) => floating).map(({ id }) => id)
    // A tab with no tiled pane has `EMPTY_LAYOUT` as its one leaf, which is taken out again afterwards.
    const withFloating = floatingIds.reduce((layout, id) => splitWhole(layout, id, 'right', HALF), this.tree)
    return removeLeaf(withFloating, EMPTY_LAYOUT) ?? EMPTY_LAYOUT
  }

  get zoomed(): boolean {
    return this.isZoomed
  }

  set zoomed(zoomed: boolean) {
    this.isZoomed = zoomed && !isLeaf(this.tree)
    this.rearrange()
  }

  /** Opens a pane, or moves one here. Nothing changes until the pane is known to fit and has opened. */
  addPane(source: ContentFactory | Pane, placement?: SplitPlacement, options?: OpenOptions): Pane {
    const isNewPane = typeof source === 'function'
    const id = isNewPane ? this.session.workspace.newPaneId() : source.id
    const layout = this.layoutWith(id, placement)
    const rect = arrange(layout, this.areaFor(layout)).rects.get(id)!
    const pane: Pane = isNewPane ? new PaneImpl({ tab: this, id, index: this.nextPaneIndex, rect }, source) : source
    const previousTab = pane.tab
    // A pane that moves within its tab keeps its number.
    if (isNewPane || previousTab !== this || borrowsIndex(pane.floating)) this.adopt(pane)
    pane.floating = undefined
    this.putInOrder(pane, options)
    this.layout = layout
    if (previousTab !== this) previousTab.removePane(pane)
    return pane
  }

  addFloatingPane(source: ContentFactory | Pane, floating: Floating, options?: OpenOptions): Pane {
    const isNewPane = typeof source === 'function'
    const id = isNewPane ? this.session.workspace.newPaneId() : source.id
    const rect = contentRectOf(floating, this.session.area)
    const pane: Pane = isNewPane ? new PaneImpl({ tab: this, id, index: this.nextPaneIndex, rect }, source) : source
    const previousTab = pane.tab
    this.adopt(pane, floating)
    pane.floating = floating
    this.putInOrder(pane, options)
    this.rearrange()
    if (previousTab !== this) previousTab.removePane(pane)
    return pane
  }

  /** The given layout has pane indexes as its leaves. The tab's own has the ids of the panes that this opens. */
  openPanes(
    layout: Layout,
    factoryFor: (index: number) => ContentFactory,
    idFor?: (index: number) => number,
    floatingFor?: (index: number) => Floating | undefined,
  ): void {
    const indexes = leavesOf(layout)
    const floatingIndexes = indexes.filter((index) => floatingFor?.(index))
    const tiled = floatingIndexes.reduce<Layout>((rest, index) => removeLeaf(rest, index) ?? EMPTY_LAYOUT, layout)
    const { rects } = arrange(tiled, this.areaFor(tiled))
    for (const index of indexes) {
      const id = idFor?.(index) ?? this.session.workspace.newPaneId()
      const floating = floatingFor?.(index)
      const rect = floating ? contentRectOf(floating, this.session.area) : rects.get(index)!
      const pane: Pane = new PaneImpl({ tab: this, id, index, rect }, factoryFor(index))
      pane.floating = floating
      this.putInOrder(pane, { noFocus: true })
      if (!borrowsIndex(floating)) this.nextPaneIndex = Math.max(this.nextPaneIndex, index + 1)
    }
    this.layout = mapLeaves(
      tiled,
      (index) => this.panesByLastFocus.find((pane) => pane.index === index)?.id ?? EMPTY_LAYOUT,
    )
  }

  floatPane(pane: Pane, floating: Floating): void {
    this.untile(pane)
    pane.floating = floating
    // `putInOrder` sorts hidden panes last, so a pane that is being hidden loses the focus.
    if (floating.hidden) this.putInOrder(pane)
    this.rearrange()
  }

  tilePane(pane: Pane): void {
    const target = this.lastTiledPane
    const layout = this.layoutWith(pane.id, target && { target, direction: target.roomiestSide, share: HALF })
    if (borrowsIndex(pane.floating)) this.adopt(pane)
    pane.floating = undefined
    this.layout = layout
  }

  replacePane(leaving: Pane, arriving: Pane): void {
    this.adopt(arriving)
    arriving.unvisited = true
    this.panesByLastFocus = this.panesByLastFocus.map((pane) => (pane === leaving ? arriving : pane))
    this.tree = mapLeaves(this.tree, (id) => (id === leaving.id ? arriving.id : id))
    this.isZoomed = false
  }

  removePane(pane: Pane): void {
    const others = this.panesByLastFocus.filter((other) => other !== pane)
    if (others.length === 0) return this.session.removeTab(this)
    forgetLastPaneWith(pane, this)
    this.untile(pane)
    this.panesByLastFocus = others
    if (isHidden(this.focusedPane)) this.keepHiddenPane(this.focusedPane)
    if (!this.closed) this.rearrange()
  }

  /**
   * Deals with a hidden pane that would get the focus, because its tab has no other kind left. Closing the tab would
   * end its program unseen. So the pane moves to another tab or, if there is none, is shown.
   */
  private keepHiddenPane(pane: Pane): void {
    const otherTab = this.session.recentTabs.find((tab) => tab !== this)
    if (otherTab) otherTab.addFloatingPane(pane, pane.floating!, { noFocus: true })
    else pane.floating = { ...pane.floating!, hidden: false }
  }

  focus(pane: Pane): void {
    if (pane === this.focusedPane && !isHidden(pane)) return
    if (isHidden(pane)) pane.floating = { ...pane.floating!, hidden: false }
    if (!pane.floating && pane !== this.lastTiledPane) this.isZoomed = false
    this.putInOrder(pane)
    this.rearrange()
  }

  neighbour(pane: Pane, direction: Direction): Pane | undefined {
    // The panes' own rectangles will not do, since a zoomed pane's covers the whole tab.
    const { rects } = arrange(this.tree, this.area)
    if (pane.floating) return undefined
    return this.panesByLastFocus.find(
      (other) => !other.floating && adjoins(rects.get(pane.id)!, rects.get(other.id)!, direction),
    )
  }

  /** Gives a user's key or paste to the focused pane and, while broadcasting, to the other visible terminals too. */
  sendUserInput(event: InputEvent, user: Dialogs): void | Promise<void> {
    const { focusedPane } = this
    // Keys for a `mode`, such as copy mode, are not typing, so they are not broadcast.
    if (this.broadcast && !focusedPane.mode && joinsBroadcast(focusedPane)) {
      const receivers = this.visiblePanes.filter(
        (pane) => pane !== focusedPane && joinsBroadcast(pane) && !pane.readOnly,
      )
      for (const pane of receivers) void pane.content.input(event, user)
    }
    return focusedPane.input(event, user)
  }

  close(): void {
    for (const pane of this.panesByLastFocus) pane.close()
  }

  rearrange(): void {
    markActivePaneVisited(this)
    const { rects, dividers } = arrange(this.tree, this.area)
    this.dividers = this.isZoomed ? [] : dividers
    for (const pane of this.panesByLastFocus) {
      const fillsTab = this.isZoomed && pane === this.lastTiledPane
      if (pane.floating) pane.moveTo(contentRectOf(pane.floating, this.session.area))
      else pane.moveTo(fillsTab ? this.session.area : rects.get(pane.id)!)
    }
    this.session.notifyChanged()
  }

  /** The tiled pane that had the focus last. */
  private get lastTiledPane(): Pane | undefined {
    return this.panesByLastFocus.find(({ floating }) => !floating)
  }

  /** Returns the split tree with one more pane. If the target floats, the tiled pane last used is split instead. */
  private layoutWith(id: number, placement: SplitPlacement | undefined): Layout {
    if (!placement || !this.lastTiledPane) return id
    const { direction, share, spansTab } = placement
    const target = placement.target.floating ? this.lastTiledPane : placement.target
    const rest = removeLeaf(this.tree, id) ?? EMPTY_LAYOUT
    const layout = spansTab ? splitWhole(rest, id, direction, share) : splitLeaf(rest, target.id, id, direction, share)
    if ([...arrange(layout, this.areaFor(layout)).rects.values()].some(isTooSmall)) {
      throw new Failure(`pane %${target.id} is too small to split (${target.rect.cols}×${target.rect.rows})`)
    }
    return layout
  }

  /** Makes a pane this tab's own, with the next index. `floating` says how it is going to float, if it is. */
  private adopt(pane: Pane, floating?: Floating): void {
    pane.tab = this
    const borrowers = this.panes.filter((other) => other !== pane && borrowsIndex(other.floating))
    if (borrowsIndex(floating)) {
      borrowers.push(pane)
    } else {
      pane.index = this.nextPaneIndex
      this.nextPaneIndex++
    }
    for (const [position, borrower] of borrowers.entries()) borrower.index = this.nextPaneIndex + position
  }

  /** Puts a pane first in the order of use or, with `noFocus`, last. Hidden panes always come after the others. */
  private putInOrder(pane: Pane, { noFocus }: OpenOptions = {}): void {
    const others = this.panesByLastFocus.filter((other) => other !== pane)
    if (noFocus) pane.unvisited = true
    const panes = noFocus ? [...others, pane] : [pane, ...others]
    this.panesByLastFocus = panes.sort((a, b) => Number(isHidden(a)) - Number(isHidden(b)))
  }

  /** Takes a pane out of the split tree. A zoom ends if that was the zoomed pane, or if only one is left. */
  private untile(pane: Pane): void {
    this.tree = removeLeaf(this.tree, pane.id) ?? EMPTY_LAYOUT
    if (pane === this.lastTiledPane || isLeaf(this.tree)) this.isZoomed = false
  }

  /** Returns the area that a layout may divide up. A split layout leaves the first row for its top panes' titles. */
  private areaFor(layout: Layout): Rect {
    const { area } = this.session
    const hasTitleRow = !isLeaf(layout) && area.rows > 1
    return hasTitleRow ? { ...area, y: area.y + 1, rows: area.rows - 1 } : area
  }
}
