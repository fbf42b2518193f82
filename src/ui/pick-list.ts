import fuzzysort from 'fuzzysort'
import type { Choice } from '../input/dialogs.ts'
import type { InputEvent } from '../input/events.ts'
import { LineEditor } from '../input/line-editor.ts'
import { clamp } from '../text/geometry.ts'
import { BOLD, mergeStyles, UNDERLINE, type Cursor, type Line, type Style } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import { visible } from '../text/visible.ts'
import { truncate, widthOf } from '../text/width.ts'
import { ACCENT, FAINT, SELECTED } from './chrome.ts'

export interface ListOptions<T> {
  readonly items: readonly Choice<T>[]
  readonly selected?: number
  readonly query?: string
  /** The first nine rows have a digit, which chooses at once while nothing has been typed. */
  readonly digits?: boolean
  /** Rows to show in place of a search, for a query that means something else. */
  instead?(query: string): readonly Choice<T>[] | undefined
}

interface Match<T> {
  readonly choice: Choice<T>
  readonly found?: { readonly indexes: readonly number[] }
}

const MOVES: Readonly<Record<string, number>> = {
  down: 1,
  'ctrl+n': 1,
  tab: 1,
  'ctrl+tab': 1,
  'alt+tab': 1,
  up: -1,
  'ctrl+p': -1,
  'shift+tab': -1,
  'ctrl+shift+tab': -1,
}
const MATCHED = { attrs: BOLD | UNDERLINE }

/** Fuzzy matches of the label, best first. Then the items that hold each word as it is, counting their detail. */
function search<T>(query: string, items: readonly Choice<T>[]): Match<T>[] {
  const fuzzy = fuzzysort.go(query, items, { key: 'label', limit: 0, threshold: 0 })
  const taken = new Set(fuzzy.map(({ obj }) => obj))
  const words = query.toLowerCase().split(' ')
  const holdsWords = ({ label, detail }: Choice<T>): boolean => {
    const text = `${label} ${detail ?? ''}`.toLowerCase()
    return words.every((word) => text.includes(word))
  }
  return [
    ...fuzzy.map((found) => ({ choice: found.obj, found })),
    ...items.filter((choice) => !taken.has(choice) && holdsWords(choice)).map((choice) => ({ choice })),
  ]
}

/** A line to search with, above the items that match it. Overlays and the snippets pane are both made of this. */
export class PickList<T> {
  matches: readonly Match<T>[] = []
  private readonly editor: LineEditor
  /** The query that `matches` are for, if they come from a search. */
  private searched = ''
  private selected = 0
  private top = 0
  private height = 1

  constructor(private readonly options: ListOptions<T>) {
    this.editor = new LineEditor(options.query)
    this.filter()
    if (options.selected) this.selected = clamp(options.selected, 0, this.matches.length - 1)
  }

  get query(): string {
    return this.editor.text
  }

  get current(): Choice<T> | undefined {
    const choice = this.matches[this.selected]?.choice
    return choice?.disabled ? undefined : choice
  }

  /** Returns the item that the event chose, if it chose one. A mouse event is in the coordinates of `draw`. */
  input(event: InputEvent): Choice<T> | undefined {
    if (event.type === 'mouse') {
      if (event.button.startsWith('wheel')) {
        this.move(event.button === 'wheelUp' ? -1 : 1, false)
        return
      }
      if (event.y < 1 || !this.matches[this.top + event.y - 1] || event.action === 'release') return undefined
      this.selected = this.top + event.y - 1
      return event.action === 'press' ? this.current : undefined
    }
    if (event.type === 'key' && event.action !== 'release') {
      const { chord, key } = event
      if (key === 'enter') return this.current
      if (this.options.digits && !this.query && /^[1-9]$/.test(key) && this.matches[Number(key) - 1])
        return this.matches[Number(key) - 1]!.choice
      const move = MOVES[chord] ?? (key === 'down' || key === 'up' ? MOVES[key] : undefined)
      if (move) {
        this.move(move, true)
        return
      }
      if (key === 'pagedown' || key === 'pageup') {
        this.move(key === 'pageup' ? -this.height : this.height, false)
        return
      }
    }
    const before = this.query
    this.editor.input(event)
    if (this.query !== before) this.filter()
    return undefined
  }

  draw(surface: Surface): Cursor {
    this.height = Math.max(1, surface.rows - 1)
    this.top = clamp(this.top, this.selected - this.height + 1, this.selected)
    if (this.matches.length === 0) surface.write(2, 1, this.query ? 'No match' : 'Nothing here', FAINT)
    this.matches.slice(this.top, this.top + this.height).forEach((match, at) => {
      const row = surface.sub({ x: 0, y: at + 1, cols: surface.cols, rows: 1 })
      this.drawMatch(row, match, this.top + at)
      if (this.top + at === this.selected && !match.choice.disabled) row.highlight(SELECTED)
    })
    const count = this.matches.length > this.height ? `${this.selected + 1}/${this.matches.length}` : ''
    surface.write(surface.cols - count.length, 0, count, FAINT)
    return this.editor.draw(surface, surface.write(0, 0, '> ', ACCENT), 0)
  }

  private drawMatch(row: Surface, { choice, found }: Match<T>, index: number): void {
    const { label, detail, icon, disabled } = choice
    const style = disabled ? mergeStyles(choice.style, FAINT) : choice.style
    const keys = widthOf(choice.keys ?? '') < row.cols / 2 ? visible(choice.keys ?? '') : ''
    const digit = this.options.digits && !this.query ? `${index < 9 ? index + 1 : ' '} ` : ''
    const marked = new Set(found?.indexes)
    const spans: { text: string; style?: Style }[] = []
    const markedStyle = mergeStyles(style, MATCHED)
    for (const { 0: text, index: at } of label.slice(0, row.cols * 4).matchAll(/[ -~](?!\p{M})|.[^ -~]*/gsu)) {
      const own = marked.has(at) ? markedStyle : style
      if (spans.length > 0 && spans.at(-1)!.style === own) spans.at(-1)!.text += text
      else spans.push({ text, style: own })
    }
    const line: Line = [
      { text: `${index === this.selected && !disabled ? '›' : ' '} ${digit}${icon ? `${icon} ` : ''}` },
      ...spans,
    ]
    const left = row.sub({ x: 0, y: 0, cols: row.cols - (keys ? widthOf(keys) + 1 : 0), rows: 1 })
    const end = left.writeLine(0, 0, line)
    if (detail) left.write(end + 2, 0, truncate(visible(detail.slice(0, 1000)), left.cols - end - 2), FAINT)
    row.write(row.cols - widthOf(keys), 0, keys, FAINT)
  }

  private filter(): void {
    const { query, options } = this
    const fixed = options.instead?.(query) ?? (query.trim() ? undefined : options.items)
    // A longer query can match only what the shorter one did.
    const kept =
      this.searched && query.startsWith(this.searched) ? new Set(this.matches.map(({ choice }) => choice)) : undefined
    const items = kept ? options.items.filter((choice) => kept.has(choice)) : options.items
    this.matches = fixed?.map((choice) => ({ choice })) ?? search(query, items)
    this.searched = fixed ? '' : query
    this.selected = Math.max(
      0,
      this.matches.findIndex(({ choice }) => !choice.disabled),
    )
  }

  private move(by: number, wraps: boolean): void {
    const { length } = this.matches
    for (let tries = 0; tries < length; tries++, by = Math.sign(by)) {
      this.selected = wraps ? (this.selected + by + length) % length : clamp(this.selected + by, 0, length - 1)
      if (this.current) return
    }
  }
}
