/** What keys and clicks do in the Settings UI. Each change is saved to the user's file at once. */
import { causeOf } from '../base/errors.ts'
import type { InputEvent, MouseEvent } from '../input/events.ts'
import { LineEditor } from '../input/line-editor.ts'
import { formatDiagnostic } from '../settings/diagnostics.ts'
import { SettingsEdit } from '../settings/edit.ts'
import type { Scheme } from '../settings/schemes.ts'
import type { Page, PageContext, PageItem } from './page.ts'
import { PAGES } from './pages.ts'
import { SettingsView } from './view.ts'
import { arrangeWidgets, createWidgets, entryIndexAt, PAGES_COLS, showChoices, type ListWidget } from './widgets.ts'

/** What the keyboard acts on: one of the three lists, or the line in which the selected item's value is typed. */
type Focus = { kind: 'pages' } | { kind: 'items' } | { kind: 'choices' } | { kind: 'editor'; editor: LineEditor }

/** A page that was opened from an item of another page. */
interface OpenSubpage {
  readonly page: Page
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
    const changedLabel =
      this.focus.kind === 'editor' || this.focus.kind === 'choices' ? this.selectedItem?.label : undefined
    this.context = this.loadContext()
    if (changedLabel !== undefined) this.stayOnItem(changedLabel)
    const error = this.context.settings.diagnostics.find(({ level }) => level === 'error')
    if (error) this.message = formatDiagnostic(error)
    this.draw()
  }

  handleInput(event: InputEvent): void {
    if (event.type === 'mouse' && event.action !== 'press') return
    this.message = ''

    const endsEditing = event.type === 'key' && KEYS_THAT_END_EDITING.includes(event.chord)
    if (event.type === 'mouse') this.handleMousePress(event)
    else if (this.focus.kind === 'editor' && !endsEditing) this.focus.editor.input(event)
    else if (event.type === 'key') this.handleKey(event.chord)
    this.draw()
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
    return kind === 'editor' ? this.widgets.items : this.widgets[kind]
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

  private handleMousePress({ x, y, button }: MouseEvent): void {
    const footerRow = Number(this.widgets.screen.height) - 1
    const wheelStep = SELECTION_STEPS[button]
    if (this.focus.kind === 'editor') {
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
    if (this.focus.kind === 'editor' || this.focus.kind === 'choices') {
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
        return this.setSelectedItem(this.focus.editor.text)
    }
  }

  private activateItem(item: PageItem): void {
    if (item.subpage) {
      this.subpages.push({ page: item.subpage, openerIndex: this.widgets.items.selected })
      this.widgets.items.select(0)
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
      const otherChoice = choices.find((choice) => choice !== value)
      return this.setSelectedItem(otherChoice!)
    }
    this.focus = { kind: 'choices' }
    showChoices(this.widgets, label, choices)
    this.widgets.choices.select(Math.max(0, choices.indexOf(value)))
  }

  private setSelectedItem(text: string): void {
    this.saveChange((edit) => this.selectedItem!.set!(edit, text))
  }

  private resetSelectedItem(): void {
    const reset = this.focusedList === this.widgets.items ? this.selectedItem?.reset : undefined
    if (reset) this.saveChange(reset)
    else this.message = 'This is inherited, so there is nothing to reset.'
  }

  /** Changes the user's file and saves it. If that fails, the error is shown, and a typed value stays in the editor. */
  private saveChange(change: (edit: SettingsEdit) => string | void): void {
    try {
      const edit = new SettingsEdit(this.context.userFile)
      const { label } = this.selectedItem!
      const remark = change(edit)
      edit.save()

      this.focus = { kind: 'items' }
      this.message = remark ? `Saved. ${remark}` : 'Saved.'
      this.reload()
      this.reselectItem(label)
    } catch (error) {
      this.message = causeOf(error)
    }
  }

  /** Keeps the selection on the item with this label. A change to a key binding moves it in its list. */
  private reselectItem(label: string): void {
    if (this.selectedItem?.label === label) return
    const index = this.items.findLastIndex((item) => item.label === label)
    if (index >= 0) this.widgets.items.select(index)
  }

  /** Another program's edit can move or remove the item whose value is being typed or chosen. */
  private stayOnItem(label: string): void {
    const { focus } = this
    this.focus = { kind: 'items' }
    this.draw()
    this.reselectItem(label)
    if (focus.kind === 'editor' && this.selectedItem?.label === label) this.focus = focus
  }

  private draw(): void {
    const { view, widgets, focus, message } = this
    const openPages = [PAGES[widgets.pages.selected]!, ...this.subpages.map(({ page }) => page)]
    const titles = openPages.map(({ title }) => title)
    this.items = openPages.at(-1)!.items(this.context)

    arrangeWidgets(widgets, this.focusedList)
    view.showItems(titles, this.items)
    view.showFocus(this.focusedList)

    const item = focus.kind === 'pages' ? undefined : this.selectedItem
    const doc = item?.doc ?? `Each change is saved at once, in ${this.context.userFile}`
    view.showDescription({ message, scheme: this.schemeToPreview(item), doc })

    if (focus.kind === 'editor') view.renderWithEditor(item!.prompt ?? item!.label, focus.editor)
    else view.renderWithButtons()
  }

  private schemeToPreview(item: PageItem | undefined): Scheme | undefined {
    if (this.focus.kind === 'choices') return this.context.settings.schemes.get(this.selectedChoice)
    return item?.previewScheme
  }
}
