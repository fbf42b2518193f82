/** A searchable list in a box. It is the one overlay behind the command palette, the switchers and every menu. */
import { isWheel, type InputEvent, type KeyEvent, type MouseEvent } from '../../input/events.ts'
import { contains } from '../../text/geometry.ts'
import type { Cursor } from '../../text/style.ts'
import type { Surface } from '../../text/surface.ts'
import type { Tab } from '../../workspace/model.ts'
import { cursorOnScreen, drawBox, isCancelKey, type Box, type Overlay } from './overlay.ts'
import { PickList, QUERY_ROWS, type ListOptions } from './pick-list.ts'

export interface PickerOptions<T> extends ListOptions<T> {
  readonly title: string
  /** Text for the bottom border. */
  readonly hint?: string
  /** Releasing one of these modifier keys chooses the highlighted item, as Alt does in a desktop's Alt+Tab. */
  readonly chooseOnReleaseOf?: readonly string[]
  /** Whether the list is a folder of another list. If so, Backspace or Left with an empty query goes back. */
  readonly isSubmenu?: boolean
  /** Returns the tab to show beneath the box while an item is highlighted. */
  previewOf?(value: T): Tab | undefined
}

/** How a picker closed. */
export type PickerResult<T> =
  /** `isAlternative` is true if the user held a modifier, or clicked with another button than the left. */
  | { readonly kind: 'chosen'; readonly value: T; readonly isAlternative: boolean }
  /** The user left a submenu for the list that holds it. */
  | { readonly kind: 'back' }
  | { readonly kind: 'dismissed' }

const FULL_SIZE = { cols: 72, maxItems: 16 }
/** A picker with a preview is smaller, so that more of the preview shows. */
const PREVIEW_SIZE = { cols: 56, maxItems: 9 }

/** The width of a picker's list, when the screen has room and there is no preview. */
export const PICKER_COLS = FULL_SIZE.cols

/** An item that opens a submenu shows this in place of its keys. */
export const FOLDER_SYMBOL = '›'

const BACK_CHORDS = ['backspace', 'left']

function isAlternativeChoice(event: InputEvent): boolean {
  if (event.type !== 'key' && event.type !== 'mouse') return false
  const hasModifier = event.alt || event.ctrl || event.shift
  return hasModifier || (event.type === 'mouse' && event.button !== 'left')
}

export class Picker<T> implements Overlay {
  private readonly list: PickList<T>
  /** Where the box was last drawn, for telling what the mouse is on. */
  private box: Box | undefined

  constructor(
    private readonly options: PickerOptions<T>,
    private readonly close: (result: PickerResult<T>) => void,
  ) {
    this.list = new PickList(options)
  }

  /** The tab that is drawn beneath the box, in place of the session's active one. */
  get preview(): Tab | undefined {
    const { highlighted } = this.list
    return highlighted && this.options.previewOf?.(highlighted.value)
  }

  get wantsKeyReleases(): boolean {
    return Boolean(this.options.chooseOnReleaseOf?.length)
  }

  draw(screen: Surface): Cursor | undefined {
    const { title, hint, previewOf } = this.options
    const { cols, maxItems } = previewOf ? PREVIEW_SIZE : FULL_SIZE
    // An empty list keeps one row, to say that it is empty.
    const itemRows = Math.min(Math.max(1, this.list.matches.length), maxItems)
    this.box = drawBox(screen, { cols, rows: QUERY_ROWS + itemRows }, { title, hint })
    const { inside } = this.box
    return cursorOnScreen(this.list.draw(inside), inside)
  }

  input(event: InputEvent): void {
    if (isCancelKey(event)) this.dismiss()
    else if (event.type === 'key') this.handleKey(event)
    else if (event.type === 'mouse' && !isWheel(event)) this.handlePointer(event)
    else this.sendToList(event)
  }

  dismiss(): void {
    this.close({ kind: 'dismissed' })
  }

  private handleKey(event: KeyEvent): void {
    const { chooseOnReleaseOf, isSubmenu } = this.options
    const { highlighted, query } = this.list
    if (event.action === 'release') {
      const chooses = highlighted && chooseOnReleaseOf?.includes(event.key)
      if (chooses) this.close({ kind: 'chosen', value: highlighted.value, isAlternative: false })
    } else if (isSubmenu && !query && BACK_CHORDS.includes(event.chord)) {
      this.close({ kind: 'back' })
    } else {
      this.sendToList(event)
    }
  }

  private handlePointer(event: MouseEvent): void {
    if (!this.box) return
    const { rect, inside } = this.box
    if (!contains(rect, event)) {
      if (event.action === 'press') this.dismiss()
      return
    }
    const isOnBottomBorder = event.y >= inside.y + inside.rows
    if (!isOnBottomBorder) this.sendToList({ ...event, x: event.x - inside.x, y: event.y - inside.y })
  }

  /** Gives the event to the list, and closes the picker if the event chooses an item. */
  private sendToList(event: InputEvent): void {
    const choice = this.list.input(event)
    if (choice) this.close({ kind: 'chosen', value: choice.value, isAlternative: isAlternativeChoice(event) })
  }
}
