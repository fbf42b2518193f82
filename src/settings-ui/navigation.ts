/**
 * Where the user is in the Settings UI: which page is open, which item is selected, and what has the focus. A page here
 * is one screen of the form, and an item is one of its rows, such as a setting. Neither is a notebook's.
 */
import { LineEditor } from '../input/line-editor.ts'
import type { KeyRecorder } from './key-recorder.ts'
import type { Page, PageContext, PageItem } from './page.ts'
import { PAGES } from './pages.ts'
import { searchPage } from './search-page.ts'
import type { ListWidget, Widgets } from './widgets.ts'

/** What the keyboard acts on: one of the three lists, or something in the footer. */
type Focus =
  | { kind: 'pages' }
  | { kind: 'items' }
  | { kind: 'choices' }
  /** The selected item's value is being typed. */
  | { kind: 'editor'; editor: LineEditor }
  /** The selected item's keys are being pressed. */
  | { kind: 'recorder'; recorder: KeyRecorder }
  /** The selected item's question waits for a yes or a no. */
  | { kind: 'question' }
  | { kind: 'search'; editor: LineEditor }

/** A page that was opened from an item of another page. */
interface OpenSubpage {
  readonly page: Page
  readonly isSearch: boolean
  /** The index of the item that opened the page, which is selected again when the user goes back. */
  readonly openerIndex: number
}

export class Navigation {
  focus: Focus = { kind: 'pages' }
  /** The items of the page that is shown. Each drawing lists them afresh. */
  items: PageItem[] = []
  /** The pages that have been opened from the selected top-level page. The last one is shown. */
  private subpages: OpenSubpage[] = []

  constructor(
    readonly widgets: Widgets,
    private readonly draw: () => void,
  ) {}

  /** Whether the user is in the middle of giving the selected item a value. */
  get isChangingItem(): boolean {
    return ['editor', 'choices', 'recorder', 'question'].includes(this.focus.kind)
  }

  /** The top-level page that is selected, and those that have been opened from it. */
  get openPages(): Page[] {
    return [PAGES[this.widgets.pages.selected]!, ...this.subpages.map(({ page }) => page)]
  }

  get selectedItem(): PageItem | undefined {
    return this.items[this.widgets.items.selected]
  }

  /** The selected value in the pop-up list of choices, which must be open. */
  get selectedChoice(): string {
    return this.selectedItem!.choices![this.widgets.choices.selected]!
  }

  get focusedList(): ListWidget {
    const { kind } = this.focus
    return kind === 'pages' || kind === 'choices' ? this.widgets[kind] : this.widgets.items
  }

  moveSelection(list: ListWidget, step: number): void {
    this.selectEntry(list, Math.max(0, list.selected + step))
  }

  /** Selecting a top-level page also closes the subpages, and selects that page's first item. */
  selectEntry(list: ListWidget, index: number): void {
    list.select(index)
    if (list !== this.widgets.pages) return
    this.subpages = []
    this.widgets.items.select(0)
  }

  /** Goes to the next or previous top-level page, and wraps around at the ends. */
  cyclePages(step: 1 | -1): void {
    const { pages } = this.widgets
    if (this.focus.kind === 'choices') this.focus = { kind: 'items' }
    this.selectEntry(pages, (pages.selected + step + PAGES.length) % PAGES.length)
  }

  openSubpage(page: Page, { isSearch = false } = {}): void {
    this.subpages.push({ page, isSearch, openerIndex: this.widgets.items.selected })
    this.widgets.items.select(0)
  }

  /** Opens a page of results that follows what the user types. It replaces an earlier search that is still shown. */
  startSearch(): void {
    const editor = new LineEditor('')
    this.focus = { kind: 'items' }
    if (this.subpages.at(-1)?.isSearch) this.goBack()
    const results = searchPage(this.openPages.at(-1)!, () => editor.text)
    this.openSubpage(results, { isSearch: true })
    this.focus = { kind: 'search', editor }
  }

  /** Leaves the editor or the choices, or else the subpage, or else the list of items. */
  goBack(): void {
    if (this.focus.kind === 'recorder') this.focus.recorder.stop()
    if (this.isChangingItem) {
      this.focus = { kind: 'items' }
      return
    }
    const closed = this.subpages.pop()
    if (!closed) {
      this.focus = { kind: 'pages' }
      return
    }
    // The list must have the outer page's items before one of them can be selected.
    this.draw()
    this.widgets.items.select(closed.openerIndex)
  }

  /** Keeps the selection on the item with this label. A change to a key binding moves it in its list. */
  reselectItem(label: string): void {
    if (this.selectedItem?.label === label) return
    const index = this.items.findIndex((item) => item.label === label)
    if (index >= 0) this.widgets.items.select(index)
  }

  /**
   * Keeps the user on their page and item after the file has been changed from outside, and returns whether it could.
   * If not, the focus goes to the list of pages, where no key changes the file. An open list of choices is closed,
   * since the choices may be different now.
   */
  followOutsideChange(before: PageContext, after: PageContext): boolean {
    const { focus, selectedItem } = this
    // A page's subject is what it is about, such as a profile that the change may have deleted.
    const lostPageIndex = this.subpages.findIndex(({ page }) => page.hasLostSubject?.(before, after))
    if (lostPageIndex >= 0) this.subpages.length = lostPageIndex
    this.focus = { kind: 'items' }
    this.draw()

    const needsItem = selectedItem !== undefined && focus.kind !== 'pages' && focus.kind !== 'search'
    const isInPlace = lostPageIndex < 0 && (!needsItem || this.selectSameItem(selectedItem))
    if (isInPlace) {
      if (focus.kind !== 'choices') this.focus = focus
      return true
    }
    if (focus.kind === 'recorder') focus.recorder.stop()
    this.focus = { kind: 'pages' }
    return false
  }

  /** Selects the item that stands for the same thing as this earlier one. Returns false if no single item does. */
  private selectSameItem(earlier: PageItem): boolean {
    // In the results of a search, `foundOn` is the title of the page that an item is from.
    const isSame = ({ id, label, foundOn }: PageItem): boolean =>
      (id ?? label) === (earlier.id ?? earlier.label) && foundOn === earlier.foundOn
    if (this.selectedItem && isSame(this.selectedItem)) return true
    if (this.items.filter(isSame).length !== 1) return false
    this.widgets.items.select(this.items.findIndex(isSame))
    return true
  }
}
