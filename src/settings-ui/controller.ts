/** What keys and clicks do in the Settings UI. Each change is saved to the user's file at once. */
import { causeOf } from '../base/errors.ts'
import type { InputEvent, KeyEvent, MouseEvent } from '../input/events.ts'
import { LineEditor } from '../input/line-editor.ts'
import { formatDiagnostic } from '../settings/diagnostics.ts'
import { SettingsEdit } from '../settings/edit.ts'
import type { Scheme } from '../settings/schemes.ts'
import { KeyRecorder, usableKeys, type RecordedKeys } from './key-recorder.ts'
import type { Page, PageContext, PageItem } from './page.ts'
import { PAGES } from './pages.ts'
import { searchPage } from './search-page.ts'
import { SettingsView } from './view.ts'
import { arrangeWidgets, createWidgets, entryIndexAt, PAGES_COLS, showChoices, type ListWidget } from './widgets.ts'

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
  /** The index of that item, which is selected again when the user goes back. */
  readonly openerIndex: number
}

const ENTRIES_PER_PAGE_KEY = 10
/** A step that is longer than any list. The selection stops at the list's end. */
const WHOLE_LIST = 1_000_000

/** How far each key, or turn of the mouse wheel, moves the selection in a list. */
const SELECTION_STEPS: Readonly<Record<string, number>> = {
  down: 1,
  j: 1,
  wheelDown: 1,
  up: -1,
  k: -1,
  wheelUp: -1,
  pagedown: ENTRIES_PER_PAGE_KEY,
  pageup: -ENTRIES_PER_PAGE_KEY,
  end: WHOLE_LIST,
  home: -WHOLE_LIST,
}

/** While a value is being typed, every key but these goes to the editor. */
const KEYS_THAT_END_EDITING = ['enter', 'escape', 'ctrl+c']
/** While a search is being typed, these keys leave the search line. */
const KEYS_THAT_END_SEARCH = [...KEYS_THAT_END_EDITING, 'down', 'tab']

export class SettingsController {
  private readonly widgets = createWidgets()
  private readonly view = new SettingsView(this.widgets)
  private context!: PageContext
  /** The items of the page that is shown. */
  private items: PageItem[] = []
  /** The pages that have been opened from the selected top-level page. The last one is shown. */
  private subpages: OpenSubpage[] = []
  private focus: Focus = { kind: 'pages' }
  /** A result or an error, which shows until the next key or click. */
  private message = ''

  constructor(
    private readonly loadContext: () => PageContext,
    private readonly onQuit: () => void,
  ) {
    this.widgets.pages.setItems(PAGES.map(({ title }) => ` ${title}`))
    this.widgets.screen.on('resize', () => this.draw())
    this.reload()
  }

  /** Reads the settings again, and shows them. */
  reload(): void {
    const changedLabel = this.isChangingItem ? this.selectedItem?.label : undefined
    this.context = this.loadContext()
    if (changedLabel !== undefined) this.stayOnItem(changedLabel)
    const error = this.context.settings.diagnostics.find(({ level }) => level === 'error')
    if (error) this.message = formatDiagnostic(error)
    this.draw()
  }

  handleInput(event: InputEvent): void {
    if (event.type === 'mouse' && event.action !== 'press') return
    this.message = ''

    const { focus } = this
    const chord = event.type === 'key' ? event.chord : ''
    if (event.type === 'mouse') this.handleMousePress(event)
    else if (focus.kind === 'editor' && !KEYS_THAT_END_EDITING.includes(chord)) focus.editor.input(event)
    else if (focus.kind === 'search') this.handleSearchInput(focus.editor, event, chord)
    else if (focus.kind === 'question') this.answerQuestion(chord)
    else if (focus.kind === 'recorder' && event.type === 'key') this.recordKey(focus.recorder, event)
    else if (event.type === 'key') this.handleKey(chord)
    this.draw()
  }

  /** Whether the user is in the middle of giving the selected item a value. */
  private get isChangingItem(): boolean {
    return ['editor', 'choices', 'recorder', 'question'].includes(this.focus.kind)
  }

  /** The top-level page that is selected, and those that have been opened from it. */
  private get openPages(): Page[] {
    return [PAGES[this.widgets.pages.selected]!, ...this.subpages.map(({ page }) => page)]
  }

  private get selectedItem(): PageItem | undefined {
    return this.items[this.widgets.items.selected]
  }

  /** The selected value in the pop-up list of choices, which must be open. */
  private get selectedChoice(): string {
    return this.selectedItem!.choices![this.widgets.choices.selected]!
  }

  private get focusedList(): ListWidget {
    const { kind } = this.focus
    return kind === 'pages' || kind === 'choices' ? this.widgets[kind] : this.widgets.items
  }

  private handleKey(key: string): void {
    const step = SELECTION_STEPS[key]
    if (step) return this.moveSelection(this.focusedList, step)

    switch (key) {
      case 'tab':
        return this.cyclePages(1)
      case 'shift+tab':
        return this.cyclePages(-1)
      case 'enter':
      case 'space':
        return this.activateSelection()
      case 'right':
      case 'l':
        if (this.focus.kind === 'pages' || this.selectedItem?.subpage) this.activateSelection()
        return
      case '/':
        return this.startSearch()
      case 'K':
      case 'shift+up':
        return this.moveSelectedItem(-1)
      case 'J':
      case 'shift+down':
        return this.moveSelectedItem(1)
      case 'r':
      case 'delete':
        return this.resetSelectedItem()
      case 'escape':
      case 'left':
      case 'h':
      case 'backspace':
        return this.goBack()
      case 'q':
      case 'ctrl+c':
        this.widgets.screen.destroy()
        return this.onQuit()
    }
  }

  private startSearch(): void {
    const editor = new LineEditor('')
    this.focus = { kind: 'items' }
    if (this.subpages.at(-1)?.isSearch) this.goBack()
    const results = searchPage(this.openPages.at(-1)!, () => editor.text)
    this.openSubpage(results, { isSearch: true })
    this.focus = { kind: 'search', editor }
  }

  private handleSearchInput(editor: LineEditor, event: InputEvent, chord: string): void {
    if (!KEYS_THAT_END_SEARCH.includes(chord)) {
      editor.input(event)
      return this.widgets.items.select(0)
    }
    this.focus = { kind: 'items' }
    if (chord === 'escape' || chord === 'ctrl+c') this.goBack()
  }

  private answerQuestion(chord: string): void {
    this.focus = { kind: 'items' }
    if (chord.toLowerCase() === 'y') this.setSelectedItem('')
  }

  /** The keys that were pressed go into the editor, where the user can see them and save them with Enter. */
  private recordKey(recorder: KeyRecorder, event: KeyEvent): void {
    if (event.chord === 'escape') return this.goBack()
    const recorded = recorder.asksToType(event) ? { keys: this.selectedItem!.value ?? '' } : recorder.record(event)
    if (!recorded) return
    recorder.stop()
    this.offerKeys(recorded)
  }

  private offerKeys({ keys, remark = 'Enter saves these keys.' }: RecordedKeys): void {
    this.focus = { kind: 'editor', editor: new LineEditor(keys) }
    this.message = remark
  }

  private handleMousePress({ x, y, button }: MouseEvent): void {
    const footerRow = Number(this.widgets.screen.height) - 1
    const wheelStep = SELECTION_STEPS[button]
    if (this.focus.kind === 'search') this.focus = { kind: 'items' }
    if (this.isChangingItem && this.focus.kind !== 'choices') {
      // The typed text belongs to the selected item, so the selection stays. The footer holds the text, not buttons.
      if (!wheelStep && y !== footerRow) this.goBack()
      return
    }
    if (y === footerRow) {
      const key = this.view.buttonKeyAt(x)
      if (key && !wheelStep) this.handleKey(key)
      return
    }

    const list = this.listUnderMouse(x)
    if (wheelStep) this.moveSelection(list, wheelStep)
    else if (list === this.widgets.choices) this.clickChoice(y)
    else if (list === this.widgets.pages) this.clickPage(y)
    else this.clickItem(y)
  }

  /** While the pop-up list of choices is open, it takes the mouse wherever that is. */
  private listUnderMouse(column: number): ListWidget {
    const { pages, items, choices } = this.widgets
    if (this.focus.kind === 'choices') return choices
    return !pages.hidden && column < PAGES_COLS ? pages : items
  }

  /** A click on a choice saves it, and a click above or below the choices closes them. */
  private clickChoice(screenRow: number): void {
    const index = entryIndexAt(this.widgets.choices, screenRow, this.selectedItem!.choices!.length)
    if (index === undefined) return this.goBack()
    this.selectEntry(this.widgets.choices, index)
    this.activateSelection()
  }

  private clickPage(screenRow: number): void {
    const index = entryIndexAt(this.widgets.pages, screenRow, PAGES.length)
    if (index === undefined) return
    this.focus = { kind: 'pages' }
    this.selectEntry(this.widgets.pages, index)
  }

  /** The first click on an item selects it, and the next one changes it. */
  private clickItem(screenRow: number): void {
    const list = this.widgets.items
    const index = entryIndexAt(list, screenRow, this.items.length)
    if (index === undefined) return
    const wasSelected = this.focus.kind === 'items' && index === list.selected
    this.focus = { kind: 'items' }
    this.selectEntry(list, index)
    if (wasSelected) this.activateSelection()
  }

  private moveSelection(list: ListWidget, step: number): void {
    this.selectEntry(list, Math.max(0, list.selected + step))
  }

  /** Selecting a top-level page also closes the subpages, and selects that page's first item. */
  private selectEntry(list: ListWidget, index: number): void {
    list.select(index)
    if (list !== this.widgets.pages) return
    this.subpages = []
    this.widgets.items.select(0)
  }

  /** Goes to the next or previous top-level page, and wraps around at the ends. */
  private cyclePages(step: 1 | -1): void {
    const { pages } = this.widgets
    if (this.focus.kind === 'choices') this.focus = { kind: 'items' }
    this.selectEntry(pages, (pages.selected + step + PAGES.length) % PAGES.length)
  }

  /** Leaves the editor or the choices, or else the subpage, or else the list of items. */
  private goBack(): void {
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

  /** Does what Enter does. */
  private activateSelection(): void {
    switch (this.focus.kind) {
      case 'pages':
        this.focus = { kind: 'items' }
        return
      case 'items':
        if (this.selectedItem) this.activateItem(this.selectedItem)
        return
      case 'choices':
        return this.setSelectedItem(this.selectedChoice)
      case 'editor':
        return this.acceptText(this.focus.editor.text)
    }
  }

  private acceptText(text: string): void {
    const offer = this.selectedItem?.takesKeys ? usableKeys(text.trim()) : undefined
    if (offer?.remark) this.offerKeys(offer)
    else this.setSelectedItem(text)
  }

  private openSubpage(page: Page, { isSearch = false } = {}): void {
    this.subpages.push({ page, isSearch, openerIndex: this.widgets.items.selected })
    this.widgets.items.select(0)
  }

  private activateItem(item: PageItem): void {
    if (item.subpage) {
      this.openSubpage(item.subpage)
    } else if (item.question) {
      this.focus = { kind: 'question' }
    } else if (item.takesKeys) {
      this.focus = { kind: 'recorder', recorder: new KeyRecorder(this.context.settings.keymap.prefix) }
    } else if (item.choices) {
      this.offerChoices(item, item.choices)
    } else if (item.set) {
      this.focus = { kind: 'editor', editor: new LineEditor(item.prompt ? '' : item.value) }
    }
  }

  /** Opens the pop-up list. A boolean is toggled, and an only choice is taken, without it. */
  private offerChoices({ label, value = '' }: PageItem, choices: readonly string[]): void {
    const isBoolean = choices[0] === 'true'
    if (isBoolean || choices.length === 1) {
      return this.setSelectedItem(choices.find((choice) => choice !== value) ?? value)
    }
    this.focus = { kind: 'choices' }
    showChoices(this.widgets, label, choices)
    this.widgets.choices.select(Math.max(0, choices.indexOf(value)))
  }

  private setSelectedItem(text: string): void {
    const item = this.selectedItem!
    if (!this.saveChange((edit) => item.set!(edit, text))) return
    if (item.closesPage) this.goBack()
    else this.reselectItem(item.label)
  }

  private moveSelectedItem(step: 1 | -1): void {
    if (this.focus.kind !== 'items') return
    const move = step < 0 ? this.selectedItem?.moveUp : this.selectedItem?.moveDown
    if (move && this.saveChange(move)) this.moveSelection(this.widgets.items, step)
  }

  private resetSelectedItem(): void {
    const reset = this.focusedList === this.widgets.items ? this.selectedItem?.reset : undefined
    const label = this.selectedItem?.label
    if (!reset) this.message = 'This is inherited, so there is nothing to reset.'
    else if (this.saveChange(reset)) this.reselectItem(label!)
  }

  /**
   * Changes the user's file, and returns whether it was saved. If not, the error is shown, and a typed value stays in
   * the editor. A warning that the change has caused is shown too, such as one about a key for a deleted profile.
   */
  private saveChange(change: (edit: SettingsEdit) => string | void): boolean {
    try {
      const edit = new SettingsEdit(this.context.userFile)
      const earlierWarnings = this.warnings
      const remark = change(edit)
      edit.save()

      this.focus = { kind: 'items' }
      this.message = remark ? `Saved. ${remark}` : 'Saved.'
      this.reload()
      const newWarning = this.warnings.find((warning) => !earlierWarnings.includes(warning))
      if (newWarning) this.message += ` Note: ${newWarning}`
      return true
    } catch (error) {
      this.message = causeOf(error)
      return false
    }
  }

  private get warnings(): string[] {
    return this.context.settings.diagnostics.filter(({ level }) => level === 'warning').map(({ message }) => message)
  }

  /** Keeps the selection on the item with this label. A change to a key binding moves it in its list. */
  private reselectItem(label: string): void {
    if (this.selectedItem?.label === label) return
    const index = this.items.findIndex((item) => item.label === label)
    if (index >= 0) this.widgets.items.select(index)
  }

  /** Another program's edit can move or remove the item whose value is being typed or chosen. */
  private stayOnItem(label: string): void {
    const { focus } = this
    this.focus = { kind: 'items' }
    this.draw()
    this.reselectItem(label)
    if (focus.kind !== 'choices' && this.selectedItem?.label === label) this.focus = focus
    else if (focus.kind === 'recorder') focus.recorder.stop()
  }

  private draw(): void {
    const { view, widgets, focus, message, openPages } = this
    this.items = openPages.at(-1)!.items(this.context)
    const titles = openPages.map(({ title }) => title)

    arrangeWidgets(widgets, this.focusedList)
    view.showItems(titles, this.items)
    view.showFocus(this.focusedList)

    const item = focus.kind === 'pages' ? undefined : this.selectedItem
    const doc = item?.doc ?? `Each change is saved at once, in ${this.context.userFile}`
    view.showDescription({ message, scheme: this.schemeToPreview(item), key: item?.key, doc })

    if (focus.kind === 'editor') view.renderWithEditor(item!.prompt ?? item!.label, focus.editor)
    else if (focus.kind === 'search') view.renderWithEditor('Search all pages', focus.editor)
    else if (focus.kind === 'recorder') view.renderWithText(`${item!.label}: ${focus.recorder.hint}`)
    else if (focus.kind === 'question') view.renderWithText(`${item!.question} y/n`)
    else view.renderWithButtons()
  }

  private schemeToPreview(item: PageItem | undefined): Scheme | undefined {
    if (this.focus.kind === 'choices') return this.context.settings.schemes.get(this.selectedChoice)
    return item?.previewScheme
  }
}
