import type { Size } from '../../text/geometry.ts'
import type { Line } from '../../text/style.ts'
import { indexAtLine, type Item, type Page } from '../parse/model.ts'
import type { Result } from '../run/runner.ts'
import { rowsOf } from './rows.ts'

/** A row of the page. Places are kept by item, so nothing off the screen ever has to be measured. */
export interface Place {
  readonly item: number
  readonly row: number
}

const compare = (a: Place, b: Place): number => a.item - b.item || a.row - b.row
const START: Place = { item: 0, row: 0 }
const SCROLL_MARGIN = 2

/** The part of a page that shows, and the cursor. */
export class Viewport {
  top = START
  cursor = START
  private readonly laidOut = new Map<number, Line[]>()

  constructor(
    readonly page: Page,
    private readonly results: ReadonlyMap<string, Result>,
    private size: Size,
  ) {}

  get item(): Item {
    return this.page.items[this.cursor.item]!
  }

  get rows(): number {
    return this.size.rows
  }

  get shown(): Place[] {
    const places = [this.step(this.top, 0)]
    while (places.length < this.size.rows) {
      const next = this.step(places.at(-1)!, 1)
      if (compare(next, places.at(-1)!) === 0) break
      places.push(next)
    }
    return places
  }

  lineAt({ item, row }: Place): Line {
    return this.rowsAt(item)[row] ?? []
  }

  /** Results change how their commands are laid out. */
  forgetLayout(): void {
    this.laidOut.clear()
  }

  resize(size: Size): void {
    if (size.cols === this.size.cols && size.rows === this.size.rows) return
    this.size = size
    this.forgetLayout()
    this.moveTo(this.step(this.cursor, 0), 0)
  }

  /** The first item of a line of the file, or of the next line that has one. */
  itemAtLine(line: number): number {
    const { items } = this.page
    let index = Math.min(indexAtLine(items, line), items.length - 1)
    while (items[index]!.kind === 'blank' && index + 1 < items.length) index++
    return index
  }

  /** The line of the file that the cursor is on; in a paragraph of several, the nearest by proportion. */
  get sourceLine(): number {
    const { line, lines = 1 } = this.item
    return (
      line +
      Math.min(
        lines - 1,
        Math.floor(((this.cursor.row + 0.5) / this.rowsAt(this.cursor.item).length) * lines) *
          Math.sign(this.cursor.row),
      )
    )
  }

  move(rows: number): void {
    const next = this.step(this.cursor, rows)
    this.moveTo(this.page.items[next.item]!.kind === 'blank' ? this.step(next, Math.sign(rows)) : next)
  }

  moveTo(place: Place, margin = Math.min(SCROLL_MARGIN, (this.size.rows - 1) >> 1)): void {
    this.cursor = place
    const highest = this.step(place, -margin)
    const lowest = this.step(this.step(place, margin), 1 - this.size.rows)
    if (compare(highest, this.top) < 0) this.top = highest
    else if (compare(lowest, this.top) > 0) this.top = lowest
  }

  /** Goes to an item. If it is out of view, it comes to the upper part of the pane. */
  jumpTo(item: number, toTop = false): void {
    const place = { item, row: 0 }
    const shown = this.shown.some((each) => compare(each, place) === 0)
    if (toTop || !shown) this.scrollTo(this.step(place, toTop ? 0 : -Math.floor(this.size.rows / 3)))
    this.moveTo(place, toTop ? 0 : undefined)
  }

  /** Goes on to an item. The place that it leaves stays in view, if both fit. */
  advanceTo(item: number): void {
    const { top, cursor } = this
    this.moveTo({ item, row: 0 })
    if (compare(this.top, cursor) <= 0) return
    this.top = top
    this.jumpTo(item)
  }

  moveToEnd(): void {
    this.moveTo(this.end)
  }

  /** The cursor stays where it is for as long as that shows. */
  scroll(rows: number): void {
    this.scrollTo(this.step(this.top, rows))
    const last = this.shown.at(-1)!
    this.cursor = compare(this.cursor, this.top) < 0 ? this.top : compare(this.cursor, last) > 0 ? last : this.cursor
  }

  /** As far as `rows` away, stopping at the page's ends. */
  step(from: Place, rows: number): Place {
    let { item } = from
    let row = Math.min(from.row, this.rowsAt(item).length - 1) + rows
    while (row < 0 && item > 0) row += this.rowsAt(--item).length
    while (row >= this.rowsAt(item).length && item + 1 < this.page.items.length) row -= this.rowsAt(item++).length
    return { item, row: Math.max(0, Math.min(row, this.rowsAt(item).length - 1)) }
  }

  private get end(): Place {
    return this.step({ item: this.page.items.length - 1, row: Infinity }, 0)
  }

  private scrollTo(top: Place): void {
    const last = this.step(this.end, 1 - this.size.rows)
    this.top = compare(top, last) > 0 ? last : top
  }

  private rowsAt(item: number): Line[] {
    if (this.laidOut.size > 2000) this.forgetLayout()
    if (!this.laidOut.has(item))
      this.laidOut.set(item, rowsOf(this.page.items[item]!, this.page, this.results, this.size.cols))
    return this.laidOut.get(item)!
  }
}
