/** Searching in copy mode: typing the query, and going from match to match. */
import { causeOf } from '../../base/errors.ts'
import type { InputEvent } from '../../input/events.ts'
import { LineEditor } from '../../input/line-editor.ts'
import type { Point } from '../../text/geometry.ts'
import { patternOf } from '../../text/search.ts'
import { findText, matchesInRows } from './find-text.ts'
import { reverse, type TextDirection, type TextRange } from './selection.ts'
import type { CopyViewport } from './viewport.ts'

/** One search, from when its prompt opens until it is cancelled or another begins. */
export interface Search {
  readonly direction: TextDirection
  /** The query's editor, which is there only while the user is typing it. */
  editor?: LineEditor
  /** Where the user was when the search began. Each edit searches again from here, and cancelling returns here. */
  origin: { cursor: Point; topRow: number }
  /** What to look for. It is absent while the query is empty. */
  pattern?: RegExp
  /** The match that the cursor was last taken to. */
  match?: TextRange
  /** Why there is no match, to be shown to the user. */
  problem?: string
}

/** Makes a pattern that matches the query both as plain text and as a regular expression. */
function patternForQuery(query: string): RegExp {
  // The second argument says whether to read the query as a regular expression.
  const asText = patternOf(query, false)
  const asRegExp = patternOf(query, true)
  return new RegExp(`${asText.source}|${asRegExp.source}`, asRegExp.flags)
}

export class CopySearch {
  /** The latest search. It stays after Enter, so that the user can go on to other matches. */
  current: Search | undefined
  /** A lookup is one scan of the text for a match. Each takes the next number, and stops once a later one starts. */
  private latestLookup = 0

  constructor(
    private readonly viewport: CopyViewport,
    private readonly redraw: () => void,
  ) {}

  get isTyping(): boolean {
    return this.current?.editor !== undefined
  }

  /** Opens the prompt for a new query. */
  start(direction: TextDirection): void {
    const { cursor, topRow } = this.viewport
    this.current = { direction, editor: new LineEditor(), origin: { cursor, topRow } }
    this.redraw()
  }

  /** Searches as if this query had been typed and entered. */
  findQuery(query: string, direction: TextDirection): Promise<void> {
    return this.findPattern(patternForQuery(query), direction)
  }

  /** Searches for a text in which no character is special. */
  findLiteral(text: string, direction: TextDirection): Promise<void> {
    return this.findPattern(patternOf(text, false), direction)
  }

  /** Goes to the next match in the search's own direction. */
  async findNext(): Promise<void> {
    if (this.current) await this.goToMatch(this.current, this.current.direction)
  }

  /** Goes to the next match against the search's own direction. */
  async findPrevious(): Promise<void> {
    if (this.current) await this.goToMatch(this.current, reverse(this.current.direction))
  }

  /** Stops any lookup that is under way. */
  abortLookup(): void {
    this.latestLookup++
  }

  /** Forgets the match, whose position a resize has made wrong, and makes `origin` the search's new starting point. */
  followResize(origin: Search['origin']): void {
    if (!this.current) return
    this.current.match = undefined
    this.current.origin = origin
  }

  /** Returns the matches that are in view. A pattern that takes too long is dropped, and the search says why. */
  visibleMatches(): TextRange[] {
    const search = this.current
    if (!search?.pattern) return []
    const { snapshot, topRow, bottomRow } = this.viewport
    try {
      return matchesInRows(snapshot, topRow, bottomRow, search.pattern)
    } catch (error) {
      search.pattern = undefined
      search.problem = causeOf(error)
      return []
    }
  }

  /** Takes a key or a paste while the query is being typed. Returns the lookup that it starts, if any. */
  inputQuery(event: InputEvent): void | Promise<void> {
    const search = this.current
    if (!search?.editor) return
    const { editor } = search
    switch (event.type === 'key' ? event.chord : undefined) {
      case 'up':
        return this.goToMatch(search, -1)
      case 'down':
        return this.goToMatch(search, 1)
      case 'escape':
      case 'ctrl+c':
        this.returnToOrigin(search)
        this.current = undefined
        return
      case 'enter': {
        search.editor = undefined
        // Enter keeps what the typing has found. If that lookup has not finished, it is made again.
        const hasResult = search.match || search.problem
        return hasResult ? this.abortLookup() : this.searchFromOrigin(search, editor.text)
      }
      default:
        if (editor.input(event)) return this.searchFromOrigin(search, editor.text)
    }
  }

  private findPattern(pattern: RegExp, direction: TextDirection): Promise<void> {
    const { cursor, topRow } = this.viewport
    this.current = { direction, pattern, origin: { cursor, topRow } }
    return this.goToMatch(this.current, direction)
  }

  private returnToOrigin({ origin }: Search): void {
    this.abortLookup()
    this.viewport.cursor = origin.cursor
    this.viewport.topRow = origin.topRow
  }

  private searchFromOrigin(search: Search, query: string): Promise<void> {
    this.returnToOrigin(search)
    search.pattern = query ? patternForQuery(query) : undefined
    search.match = undefined
    search.problem = undefined
    return this.goToMatch(search, search.direction)
  }

  private async goToMatch(search: Search, direction: TextDirection): Promise<void> {
    if (!search.pattern) return
    this.abortLookup()
    const lookup = this.latestLookup
    const isLatest = (): boolean => lookup === this.latestLookup
    const match = await findText(this.viewport.snapshot, search.pattern, this.viewport.cursor, direction, isLatest)
    if (!isLatest()) return

    search.match = match
    search.problem = match ? undefined : 'no match'
    if (match) this.viewport.reveal(match.start)
    this.redraw()
  }
}
