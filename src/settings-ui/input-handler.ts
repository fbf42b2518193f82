/**
 * What each key and click does in the Settings UI. It has three lists: the pages, the items of the open page, and a
 * pop-up of an item's choices. An entry is a row of any of them.
 */
import type { InputEvent, MouseEvent } from '../input/events.ts'
import type { LineEditor } from '../input/line-editor.ts'
import type { ItemChanger } from './item-changer.ts'
import type { Navigation } from './navigation.ts'
import { PAGES } from './pages.ts'
import type { SettingsView } from './view.ts'
import { entryIndexAt, PAGES_COLS, type ListWidget, type Widgets } from './widgets.ts'

/** PageUp and PageDown move the selection by this many entries. */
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

export class InputHandler {
  constructor(
    private readonly navigation: Navigation,
    private readonly changer: ItemChanger,
    private readonly view: SettingsView,
    private readonly quit: () => void,
  ) {}

  /** Takes a key, a paste, or a press of a mouse button. */
  handle(event: InputEvent): void {
    // Besides a list, the focus can be on the footer: a value's `editor`, the `search` line, a yes-or-no `question`, or
    // the `recorder` that takes down the keys for a binding.
    const { focus } = this.navigation
    const chord = event.type === 'key' ? event.chord : ''
    if (event.type === 'mouse') this.handleMousePress(event)
    else if (focus.kind === 'editor' && !KEYS_THAT_END_EDITING.includes(chord)) focus.editor.input(event)
    else if (focus.kind === 'search') this.handleSearchInput(focus.editor, event, chord)
    else if (focus.kind === 'question') this.changer.answerQuestion(chord)
    else if (focus.kind === 'recorder' && event.type === 'key') this.changer.recordKey(focus.recorder, event)
    else if (event.type === 'key') this.handleKey(chord)
  }

  private get widgets(): Widgets {
    return this.navigation.widgets
  }

  private handleKey(key: string): void {
    const step = SELECTION_STEPS[key]
    if (step) return this.navigation.moveSelection(this.navigation.focusedList, step)

    switch (key) {
      case 'tab':
        return this.navigation.cyclePages(1)
      case 'shift+tab':
        return this.navigation.cyclePages(-1)
      case 'enter':
      case 'space':
        return this.changer.activateSelection()
      case 'right':
      case 'l':
        if (this.navigation.focus.kind === 'pages' || this.navigation.selectedItem?.subpage)
          this.changer.activateSelection()
        return
      case '/':
        return this.navigation.startSearch()
      case 'K':
      case 'shift+up':
        return this.changer.moveSelectedItem(-1)
      case 'J':
      case 'shift+down':
        return this.changer.moveSelectedItem(1)
      case 'r':
      case 'delete':
        return this.changer.resetSelectedItem()
      case 'escape':
      case 'left':
      case 'h':
      case 'backspace':
        return this.navigation.goBack()
      case 'q':
      case 'ctrl+c':
        return this.quit()
    }
  }

  private handleSearchInput(editor: LineEditor, event: InputEvent, chord: string): void {
    if (!KEYS_THAT_END_SEARCH.includes(chord)) {
      editor.input(event)
      return this.widgets.items.select(0)
    }
    this.navigation.focus = { kind: 'items' }
    if (chord === 'escape' || chord === 'ctrl+c') this.navigation.goBack()
  }

  private handleMousePress({ x, y, button }: MouseEvent): void {
    const footerRow = Number(this.widgets.screen.height) - 1
    const wheelStep = SELECTION_STEPS[button]
    if (this.navigation.focus.kind === 'search') this.navigation.focus = { kind: 'items' }
    if (this.navigation.isChangingItem && this.navigation.focus.kind !== 'choices') {
      // While an item is being changed, the selection must not move. A click outside the footer cancels the change.
      if (!wheelStep && y !== footerRow) this.navigation.goBack()
      return
    }
    if (y === footerRow) {
      const key = this.view.buttonKeyAt(x)
      if (key && !wheelStep) this.handleKey(key)
      return
    }

    const list = this.listUnderMouse(x)
    if (wheelStep) this.navigation.moveSelection(list, wheelStep)
    else if (list === this.widgets.choices) this.clickChoice(y)
    else if (list === this.widgets.pages) this.clickPage(y)
    else this.clickItem(y)
  }

  /** While the pop-up list of choices is open, it takes the mouse wherever that is. */
  private listUnderMouse(column: number): ListWidget {
    const { pages, items, choices } = this.widgets
    if (this.navigation.focus.kind === 'choices') return choices
    return !pages.hidden && column < PAGES_COLS ? pages : items
  }

  /** A click on a choice saves it, and a click above or below the choices closes them. */
  private clickChoice(screenRow: number): void {
    const index = entryIndexAt(this.widgets.choices, screenRow, this.navigation.selectedItem!.choices!.length)
    if (index === undefined) return this.navigation.goBack()
    this.navigation.selectEntry(this.widgets.choices, index)
    this.changer.activateSelection()
  }

  private clickPage(screenRow: number): void {
    const index = entryIndexAt(this.widgets.pages, screenRow, PAGES.length)
    if (index === undefined) return
    this.navigation.focus = { kind: 'pages' }
    this.navigation.selectEntry(this.widgets.pages, index)
  }

  /** The first click on an item selects it, and the next one changes it. */
  private clickItem(screenRow: number): void {
    const list = this.widgets.items
    const index = entryIndexAt(list, screenRow, this.navigation.items.length)
    if (index === undefined) return
    const wasSelected = this.navigation.focus.kind === 'items' && index === list.selected
    this.navigation.focus = { kind: 'items' }
    this.navigation.selectEntry(list, index)
    if (wasSelected) this.changer.activateSelection()
  }
}
