/** The part of a notebook's page that shows, with the cursor and the selection. */
import { clamp, type Size } from '../../text/geometry.ts'
import type { Line } from '../../text/style.ts'
import { firstIndexFromLine, type Item, type Page } from '../parse/model.ts'
import type { NotebookPictures } from './pictures.ts'
import type { Results } from './results.ts'
import { holdsOnlyResult, rowsOf } from './rows.ts'

/** A row of the page. It is counted within its item, so that nothing off the screen ever has to be laid out. */
export interface PageRow {
  /** An index into the page's items, which are its paragraphs, lines of code and the like. */
  readonly item: number
  readonly row: number
}

/** The result is negative if `first` is above `second`, and 0 if they are the same row. */
const compare = (first: PageRow, second: PageRow): number => first.item - second.item || first.row - second.row

const FIRST_ROW: PageRow = { item: 0, row: 0 }
/** The cursor keeps this many rows between itself and the pane's top and bottom. */
const SCROLL_MARGIN_ROWS = 2
const MAX_CACHED_ITEMS = 2000

export class Viewport {
  /** The row at the top of the pane. */
  top = FIRST_ROW
  cursor = FIRST_ROW
  /** The index of the item where the selection began. The selection ends at the cursor. */
  selectionStart: number | undefined
  /**
   * The index of the item that the cursor was left on when Enter or a run took the notebook's last command and no
   * text followed. The first Enter there is refused, so that the command is not run again by accident.
   */
  itemAtEnd: number | undefined
  private readonly rowsByItem = new Map<number, Line[]>()

  constructor(
    readonly page: Page,
    private readonly results: Results,
    private size: Size,
    private readonly pictures?: NotebookPictures,
  ) {}

  /** The item that the cursor is on. */
  get item(): Item {
    return this.page.items[this.cursor.item]!
  }

  /** The indexes of the first and last selected items. With no selection, both are the cursor's. */
  get selectedRange(): { first: number; last: number } {
    const ends = [this.selectionStart ?? this.cursor.item, this.cursor.item]
    return { first: Math.min(...ends), last: Math.max(...ends) }
  }

  get selectedItems(): Item[] {
    const { first, last } = this.selectedRange
    return this.page.items.slice(first, last + 1)
  }

  get shownRows(): PageRow[] {
    // A count of 0 only brings a row back within its item, which may have fewer rows than it had.
    const shown = [this.rowAfter(this.top, 0)]
    while (shown.length < this.size.rows) {
      const next = this.rowAfter(shown.at(-1)!, 1)
      // At the end of the page, `rowAfter` gives the same row again.
      if (compare(next, shown.at(-1)!) === 0) break
      shown.push(next)
    }
    return shown
  }

  /** The line of the file that the cursor is on. A paragraph has been wrapped anew, so there it is an estimate. */
  get sourceLine(): number {
    const { line, lines = 1 } = this.item
    if (this.cursor.row === 0) return line
    // This is how far down its item the middle of the cursor's row is, from 0 to 1.
    const share = (this.cursor.row + 0.5) / this.layOut(this.cursor.item).length
    return line + Math.min(lines - 1, Math.floor(share * lines))
  }

  /** Returns the styled text that a row shows. */
  lineAt({ item, row }: PageRow): Line {
    return this.layOut(item)[row] ?? []
  }

  /** Call this when results or colours have changed, since they are part of the rows. */
  forgetLayout(): void {
    this.rowsByItem.clear()
  }

  resize(size: Size): void {
    if (size.cols === this.size.cols && size.rows === this.size.rows) return
    this.size = size
    this.forgetLayout()
    this.placeCursor(this.rowAfter(this.cursor, 0))
  }

  /** The index of the first item of a line of the file, or of the next line that has one. */
  itemAtLine(line: number): number {
    const { items } = this.page
    let index = Math.min(firstIndexFromLine(items, line), items.length - 1)
    while (items[index]!.kind === 'blank' && index + 1 < items.length) index++
    return index
  }

  /** Moves the cursor down, or up for a negative count. It does not rest on a blank row, or on a result's own row. */
  moveBy(rowCount: number): void {
    const direction = Math.sign(rowCount)
    const isResultRow = (row: PageRow): boolean => holdsOnlyResult(this.lineAt(row))
    let next = this.rowAfter(this.cursor, rowCount)
    if (isResultRow(next)) next = this.rowAfter(next, direction)
    if (this.page.items[next.item]!.kind === 'blank') next = this.rowAfter(next, direction)
    // A result's row can also come before a blank one, or end the page. Its command is right above it.
    this.moveTo(isResultRow(next) ? this.rowAfter(next, -1) : next)
  }

  moveToEnd(): void {
    this.moveTo(this.lastRow)
  }

  /** Puts the cursor on a row, and scrolls only if that row is out of view. */
  placeCursor(row: PageRow): void {
    this.moveTo(row, 0)
  }

  /** Goes to an item. If that is out of view, it comes to the upper part of the pane. */
  jumpTo(item: number): void {
    const row = { item, row: 0 }
    const isShown = this.shownRows.some((shown) => compare(shown, row) === 0)
    if (!isShown) this.scrollTo(this.rowAfter(row, -Math.floor(this.size.rows / 3)))
    this.moveTo(row)
  }

  /** Scrolls, if need be, so that the text after the cursor fills at least the lower half of the pane. */
  showTextAfterCursor(): void {
    const highestTop = this.rowAfter(this.cursor, -Math.floor(this.size.rows / 2))
    if (compare(this.top, highestTop) < 0) this.scrollTo(highestTop)
  }

  /** Goes to an item, and scrolls it to the top of the pane. */
  showAtTop(item: number): void {
    this.scrollTo({ item, row: 0 })
    this.placeCursor({ item, row: 0 })
  }

  /** Goes on to a later item. The row that the cursor leaves stays in view, if both fit. */
  advanceTo(item: number): void {
    const { top, cursor } = this
    this.moveTo({ item, row: 0 })
    const isOldRowShown = compare(this.top, cursor) <= 0
    if (isOldRowShown) return
    this.top = top
    this.jumpTo(item)
  }

  /** Scrolls down, or up for a negative count. The cursor stays where it is for as long as that shows. */
  scroll(rowCount: number): void {
    this.scrollTo(this.rowAfter(this.top, rowCount))
    const bottom = this.shownRows.at(-1)!
    if (compare(this.cursor, this.top) < 0) this.cursor = this.top
    if (compare(this.cursor, bottom) > 0) this.cursor = bottom
  }

  /** Moves the cursor and the page together by a screenful, less one row that stays in view. */
  turnPage(direction: 1 | -1): void {
    const rowCount = direction * Math.max(1, this.size.rows - 1)
    const cursor = this.rowAfter(this.cursor, rowCount)
    this.scroll(rowCount)
    this.placeCursor(cursor)
  }

  /**
   * The row this far below another, or above it for a negative count. It stops at the page's ends. A count of 0 only
   * brings a row back within its item, which may have fewer rows than it had.
   */
  rowAfter(from: PageRow, rowCount: number): PageRow {
    let { item } = from
    let row = Math.min(from.row, this.layOut(item).length - 1) + rowCount
    while (row < 0 && item > 0) {
      item--
      row += this.layOut(item).length
    }
    while (row >= this.layOut(item).length && item + 1 < this.page.items.length) {
      row -= this.layOut(item).length
      item++
    }
    return { item, row: clamp(row, 0, this.layOut(item).length - 1) }
  }

  private get lastRow(): PageRow {
    return this.rowAfter({ item: this.page.items.length - 1, row: Infinity }, 0)
  }

  /** Puts the cursor on a row, and scrolls as little as leaves `marginRows` above and below it. */
  private moveTo(row: PageRow, marginRows = Math.min(SCROLL_MARGIN_ROWS, Math.floor((this.size.rows - 1) / 2))): void {
    this.cursor = row
    const lowestTop = this.rowAfter(row, -marginRows)
    const highestTop = this.rowAfter(this.rowAfter(row, marginRows), 1 - this.size.rows)
    if (compare(this.top, lowestTop) > 0) this.top = lowestTop
    else if (compare(this.top, highestTop) < 0) this.top = highestTop
  }

  /** Puts a row at the top of the pane, but scrolls no further than shows the page's last row. */
  private scrollTo(top: PageRow): void {
    const topOfLastPage = this.rowAfter(this.lastRow, 1 - this.size.rows)
    this.top = compare(top, topOfLastPage) > 0 ? topOfLastPage : top
  }

  /** Returns an item's rows at the present width. */
  private layOut(item: number): Line[] {
    const cached = this.rowsByItem.get(item)
    if (cached) return cached
    if (this.rowsByItem.size > MAX_CACHED_ITEMS) this.forgetLayout()
    const { page, results, size, pictures } = this
    const pictureRows = pictures && ((address: string, cols: number) => pictures.rowsOf(address, { ...size, cols }))
    const rows = rowsOf(page.items[item]!, page, results, size.cols, pictureRows)
    this.rowsByItem.set(item, rows)
    return rows
  }
}
