/** A row to type a query in, above the items that match it. The picker and the snippets pane are both made of this. */
import type { Choice } from '../../input/dialogs.ts'
import { isKeyDown, isWheel, type InputEvent, type KeyEvent, type MouseEvent } from '../../input/events.ts'
import { LineEditor } from '../../input/line-editor.ts'
import { clamp } from '../../text/geometry.ts'
import type { Cursor } from '../../text/style.ts'
import type { Surface } from '../../text/surface.ts'
import { ACCENT, FAINT } from '../chrome.ts'
import { drawListItem } from './list-item.ts'
import { searchList, type ListMatch } from './list-search.ts'

export interface ListOptions<T> {
  readonly items: readonly Choice<T>[]
  /** The index of the item that is highlighted at first. */
  readonly selected?: number
  /** The text that the query starts as. */
  readonly query?: string
  /**
   * Lets a digit key choose an item at once, while the query is empty. With `true`, the first nine items get the digits
   * 1 to 9. With `own`, each item has the digit in its `digit` field.
   */
  readonly digits?: true | 'own'
  /** Returns the items to show for a query that is not a search, such as a command line. */
  itemsForQuery?(query: string): readonly Choice<T>[] | undefined
}

/** The rows above the first item. */
export const QUERY_ROWS = 1
const QUERY_PROMPT = '> '
const ITEMS_WITH_DIGITS = 9

/** The chords that move the highlight by one item, and which way. */
const STEP_BY_CHORD: Readonly<Record<string, number>> = {
  'ctrl+n': 1,
  tab: 1,
  'ctrl+tab': 1,
  'alt+tab': 1,
  'ctrl+p': -1,
  'shift+tab': -1,
  'ctrl+shift+tab': -1,
}

/** The arrows work with any modifiers, since the user may still be holding those that opened the list. */
function stepOf({ key, chord }: KeyEvent): number | undefined {
  if (key === 'down') return 1
  if (key === 'up') return -1
  return STEP_BY_CHORD[chord]
}

export class PickList<T> {
  /** The items that the list has for the current query, in order. */
  matches: readonly ListMatch<T>[] = []
  private readonly editor: LineEditor
  /** The query that `matches` were found with. It is empty if they did not come from a search. */
  private searchedQuery = ''
  private highlightedIndex = 0
  private firstVisibleIndex = 0
  /** How many items had room when the list was last drawn. */
  private pageSize = 1

  constructor(private readonly options: ListOptions<T>) {
    this.editor = new LineEditor(options.query)
    this.updateMatches()
    if (options.selected) this.highlightedIndex = clamp(options.selected, 0, this.matches.length - 1)
  }

  get query(): string {
    return this.editor.text
  }

  /** The item that Enter would choose. */
  get highlighted(): Choice<T> | undefined {
    const choice = this.matches[this.highlightedIndex]?.choice
    return choice?.disabled ? undefined : choice
  }

  /** Returns the item that the event chose, if it chose one. A mouse event is in the coordinates of `draw`. */
  input(event: InputEvent): Choice<T> | undefined {
    if (event.type === 'mouse') return this.handleMouse(event)
    if (isKeyDown(event)) {
      if (event.key === 'enter') return this.highlighted
      const chosenByDigit = this.choiceForDigit(event.key)
      if (chosenByDigit) return chosenByDigit
      if (this.navigate(event)) return undefined
    }

    const oldQuery = this.query
    this.editor.input(event)
    if (this.query !== oldQuery) this.updateMatches()
    return undefined
  }

  /** Draws the list, scrolled so that the highlighted item shows. Returns the cursor in the query. */
  draw(surface: Surface): Cursor {
    const { matches, highlightedIndex } = this
    this.pageSize = Math.max(1, surface.rows - QUERY_ROWS)
    this.firstVisibleIndex = clamp(this.firstVisibleIndex, highlightedIndex - this.pageSize + 1, highlightedIndex)

    const visibleMatches = matches.slice(this.firstVisibleIndex, this.firstVisibleIndex + this.pageSize)
    for (const [offset, match] of visibleMatches.entries()) {
      const index = this.firstVisibleIndex + offset
      const row = surface.sub({ x: 0, y: QUERY_ROWS + offset, cols: surface.cols, rows: 1 })
      const isHighlighted = index === highlightedIndex && !match.choice.disabled
      drawListItem(row, match, { isHighlighted, digit: this.digitOfItem(index) })
    }
    if (matches.length === 0) {
      surface.write(QUERY_PROMPT.length, QUERY_ROWS, this.query ? 'No match' : 'Nothing here', FAINT)
    }
    if (matches.length > this.pageSize) {
      const position = `${highlightedIndex + 1}/${matches.length}`
      surface.write(surface.cols - position.length, 0, position, FAINT)
    }

    const queryStart = surface.write(0, 0, QUERY_PROMPT, ACCENT)
    return this.editor.draw(surface, queryStart, 0)
  }

  private get hasDigits(): boolean {
    return Boolean(this.options.digits) && !this.query
  }

  /** The digit that chooses an item. An item with none gets a space, to stay aligned, unless no digits show at all. */
  private digitOfItem(index: number): string | undefined {
    if (!this.hasDigits) return undefined
    if (this.options.digits === 'own') return this.matches[index]?.choice.digit ?? ' '
    return index < ITEMS_WITH_DIGITS ? String(index + 1) : ' '
  }

  private choiceForDigit(key: string): Choice<T> | undefined {
    if (!this.hasDigits || !/^\d$/.test(key)) return undefined
    const choice = this.matches.find((_, index) => this.digitOfItem(index) === key)?.choice
    return choice?.disabled ? undefined : choice
  }

  /** The highlight follows the wheel and the pointer, and a press chooses. */
  private handleMouse(event: MouseEvent): Choice<T> | undefined {
    if (isWheel(event)) {
      this.moveHighlight(event.button === 'wheelUp' ? -1 : 1, { wrapsAround: false })
      return undefined
    }
    const index = this.firstVisibleIndex + event.y - QUERY_ROWS
    const isOnItem = event.y >= QUERY_ROWS && index < this.matches.length
    if (!isOnItem || event.action === 'release') return undefined
    this.highlightedIndex = index
    return event.action === 'press' ? this.highlighted : undefined
  }

  /** Moves the highlight as a key says. Returns false if it is not a key for that. */
  private navigate(event: KeyEvent): boolean {
    const step = stepOf(event)
    if (step) this.moveHighlight(step, { wrapsAround: true })
    else if (event.key === 'pageup') this.moveHighlight(-this.pageSize, { wrapsAround: false })
    else if (event.key === 'pagedown') this.moveHighlight(this.pageSize, { wrapsAround: false })
    else return false
    return true
  }

  /** Moves the highlight by this many items, and then on in the same direction past any that are disabled. */
  private moveHighlight(distance: number, { wrapsAround }: { wrapsAround: boolean }): void {
    const count = this.matches.length
    for (let attempt = 0; attempt < count; attempt++) {
      const index = this.highlightedIndex + (attempt === 0 ? distance : Math.sign(distance))
      this.highlightedIndex = wrapsAround ? (index + count) % count : clamp(index, 0, count - 1)
      if (this.highlighted) return
    }
  }

  /** Finds the items for the current query, and highlights the first that can be chosen. */
  private updateMatches(): void {
    const { query, options } = this
    const isBlank = query.trim() === ''
    const itemsWithoutSearch = options.itemsForQuery?.(query) ?? (isBlank ? options.items : undefined)
    if (itemsWithoutSearch) {
      this.matches = itemsWithoutSearch.map((choice) => ({ choice }))
      this.searchedQuery = ''
    } else {
      this.matches = searchList(query, this.candidatesFor(query))
      this.searchedQuery = query
    }
    const firstEnabledIndex = this.matches.findIndex(({ choice }) => !choice.disabled)
    this.highlightedIndex = Math.max(0, firstEnabledIndex)
  }

  /** Returns the items that are worth searching. A query that has only grown can match only what it matched before. */
  private candidatesFor(query: string): readonly Choice<T>[] {
    const { items } = this.options
    if (!this.searchedQuery || !query.startsWith(this.searchedQuery)) return items
    const matchedBefore = new Set(this.matches.map(({ choice }) => choice))
    return items.filter((choice) => matchedBefore.has(choice))
  }
}
