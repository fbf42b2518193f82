import { Failure } from '../base/errors.ts'
import type { Dialogs } from '../input/dialogs.ts'
import type { InputEvent } from '../input/events.ts'
import { adjoins, arrange, SMALLEST_PANE, type Divider } from '../layout/arrange.ts'
import { isLeaf, leavesOf, mapLeaves, remove, split, type Direction, type Layout } from '../layout/tree.ts'
import type { Rect } from '../text/geometry.ts'
import type { Color } from '../text/style.ts'
import { Pane, type ContentFactory } from './pane.ts'
import type { Session } from './session.ts'

export interface Beside {
  readonly target: Pane
  readonly direction: Direction
  /** The new pane's share of the target's space. */
  readonly share: number
}

/** A split tree of panes, one of which has the focus. Open one with `Session.openTab`. */
export class Tab {
  /** The name that the user gave it. */
  name: string | undefined
  /** The colour that the user gave it. */
  ownColor: Color | undefined
  /** Typing goes to all its terminals. */
  broadcast = false
  /** What happened in it since it was last shown. */
  unseen: 'activity' | 'bell' | undefined
  /** Its panes, most recently focused first. */
  recent: readonly Pane[] = []
  dividers: readonly Divider[] = []
  private tree: Layout = -1
  private zoom = false
  private nextIndex = 0

  constructor(public session: Session) {}

  get index(): number {
    return this.session.tabs.indexOf(this)
  }

  get focused(): Pane {
    return this.recent[0]!
  }

  get title(): string {
    return this.name ?? this.focused.content.title
  }

  get color(): Color | undefined {
    return this.ownColor ?? this.focused.content.tabColor
  }

  /** In the layout's reading order. */
  get panes(): Pane[] {
    return leavesOf(this.tree).flatMap((id) => this.recent.find((pane) => pane.id === id) ?? [])
  }

  get visiblePanes(): readonly Pane[] {
    return this.zoom ? [this.focused] : this.recent
  }

  /** Whether each pane has a line above it for its title. A pane that is alone has the tab's. */
  get titled(): boolean {
    return !this.zoom && !isLeaf(this.tree)
  }

  /** What the split tree divides up. */
  get area(): Rect {
    return this.areaFor(this.tree)
  }

  get layout(): Layout {
    return this.tree
  }

  /** The same panes, arranged otherwise. */
  set layout(layout: Layout) {
    this.tree = layout
    this.zoom = false
    this.rearrange()
  }

  get zoomed(): boolean {
    return this.zoom
  }

  set zoomed(zoomed: boolean) {
    this.zoom = zoomed && !isLeaf(this.tree)
    this.rearrange()
  }

  /** Opens a pane, or takes one from another tab, and focuses it. Only a tab's first pane goes beside none. */
  add(source: ContentFactory | Pane, beside?: Beside): Pane {
    const id = source instanceof Pane ? source.id : this.session.workspace.newPaneId()
    const layout = beside ? split(this.tree, beside.target.id, id, beside.direction, beside.share) : id
    const { rects } = arrange(layout, this.areaFor(layout))
    const cramped = ({ cols, rows }: Rect): boolean => cols < SMALLEST_PANE.cols || rows < SMALLEST_PANE.rows
    if (beside && [...rects.values()].some(cramped)) {
      const { cols, rows } = beside.target.rect
      throw new Failure(`pane %${beside.target.id} is too small to split (${cols}×${rows})`)
    }

    const place = { tab: this, id, index: this.nextIndex, rect: rects.get(id)! }
    const pane = source instanceof Pane ? source : new Pane(place, source)
    const left = pane.tab
    pane.tab = this
    pane.index = this.nextIndex++
    this.recent = [pane, ...this.recent]
    this.layout = layout
    if (left !== this) left.release(pane)
    return pane
  }

  /** Opens all the panes of an empty tab at once, whether they fit or not. The leaves are their indexes. */
  fill(layout: Layout, create: (index: number) => ContentFactory): void {
    const { workspace } = this.session
    const { rects } = arrange(layout, this.areaFor(layout))
    this.layout = mapLeaves(layout, (index) => {
      const pane = new Pane({ tab: this, id: workspace.newPaneId(), index, rect: rects.get(index)! }, create(index))
      this.recent = [...this.recent, pane]
      this.nextIndex = Math.max(this.nextIndex, index + 1)
      return pane.id
    })
  }

  /** Lets go of a pane that has closed or moved. The tab goes with its last. */
  release(pane: Pane): void {
    const layout = remove(this.tree, pane.id)
    if (layout === undefined) return this.session.removeTab(this)
    this.zoom &&= pane !== this.focused && !isLeaf(layout)
    this.recent = this.recent.filter((each) => each !== pane)
    this.tree = layout
    this.rearrange()
  }

  focus(pane: Pane): void {
    if (pane === this.focused) return
    this.recent = [pane, ...this.recent.filter((each) => each !== pane)]
    this.zoomed = false
  }

  /** Of several neighbours, the one last focused. */
  neighbour(pane: Pane, direction: Direction): Pane | undefined {
    const { rects } = arrange(this.tree, this.area)
    return this.recent.find((other) => adjoins(rects.get(pane.id)!, rects.get(other.id)!, direction))
  }

  /** Gives a user's key or paste to the focused pane and, while broadcasting, to the others of its type. */
  type(event: InputEvent, user: Dialogs): void | Promise<void> {
    const { focused } = this
    if (this.broadcast && !focused.mode && focused.content.type === 'terminal') {
      const listeners = this.recent.slice(1).filter((pane) => pane.content.type === 'terminal' && !pane.readOnly)
      for (const pane of listeners) void pane.content.input(event, user)
    }
    return focused.input(event, user)
  }

  close(): void {
    for (const pane of this.recent) pane.close()
  }

  /** Fits the panes to the session's screen. */
  rearrange(): void {
    const { rects, dividers } = arrange(this.tree, this.area)
    this.dividers = this.zoom ? [] : dividers
    for (const pane of this.recent) {
      pane.moveTo(this.zoom && pane === this.focused ? this.session.area : rects.get(pane.id)!)
    }
    this.session.changed()
  }

  private areaFor(layout: Layout): Rect {
    const { area } = this.session
    return isLeaf(layout) || area.rows < 2 ? area : { ...area, y: area.y + 1, rows: area.rows - 1 }
  }
}
