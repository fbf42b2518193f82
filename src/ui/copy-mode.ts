import { causeOf, Failure } from '../base/errors.ts'
import type { Dialogs } from '../input/dialogs.ts'
import type { InputEvent, MouseEvent } from '../input/events.ts'
import { MODIFIER_KEYS } from '../input/keys.ts'
import { LineEditor } from '../input/line-editor.ts'
import type { Mark } from '../terminal/rows.ts'
import type { Snapshot } from '../terminal/snapshot.ts'
import { clamp, type Point } from '../text/geometry.ts'
import { patternOf } from '../text/search.ts'
import { ansi, type Cursor, type Style } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import { widthOf } from '../text/width.ts'
import { applyAppearance } from '../workspace/appearance.ts'
import type { Pane } from '../workspace/pane.ts'
import type { Look, View } from '../workspace/pane-content.ts'
import { terminalOf, type TerminalPane } from '../workspace/terminal-pane.ts'
import { ALARM, NOTICE, on, SELECTED } from './chrome.ts'
import { COPY_KEYS } from './copy-keys.ts'
import { cutOutput, findMark, findText, matchesIn, rangeAfter } from './history-search.ts'
import { findAgain, type Picture } from './rewrap.ts'
import { Cells, columnsAt, type Range, type Selection } from './selection.ts'

interface Search {
  step: 1 | -1
  pattern?: RegExp
  /** While the query is being typed. */
  editor?: LineEditor
  /** Where cancelling goes back to. */
  from: { cursor: Point; top: number }
  match?: Range
  note?: string
}

function writeRight(surface: Surface, y: number, text: string, style: Style): void {
  surface.write(surface.cols - widthOf(text), y, text, style)
}

function drawSearchLine(surface: Surface, { editor, note, step }: Search): Cursor | undefined {
  const y = surface.rows - 1
  if (editor) surface.sub({ x: 0, y, cols: surface.cols, rows: 1 }).fill()
  if (note) writeRight(surface, y, ` ${note} `, ALARM)
  return editor?.draw(surface, surface.write(0, y, step > 0 ? 'Search down: ' : 'Search up: ', NOTICE), y)
}

/** A still picture of a terminal and its history, to move through, search and copy from. The program goes on beneath it. */
export class CopyMode implements View {
  cursor: Point
  /** The row at the top of the pane. */
  top = 0
  selection: Selection | undefined
  private picture: Picture
  private search: Search | undefined
  private count = ''
  private searches = 0
  /** Keys take effect in order, although a search takes a moment. */
  private busy: Promise<void> | undefined

  /** `byKeys` is copy mode proper. Without it the pane is only scrolled or selected in, and typing goes back to the program. */
  static open(pane: Pane, byKeys: boolean): CopyMode {
    const content = terminalOf(pane)
    if (!content) throw new Failure(`pane %${pane.id} is a ${pane.content.type}, not a terminal`)
    const mode = pane.mode instanceof CopyMode ? pane.mode : (pane.mode = new CopyMode(pane, content))
    mode.byKeys ||= byKeys
    pane.redraw()
    return mode
  }

  private constructor(
    private readonly pane: Pane,
    private readonly content: TerminalPane,
    public byKeys = false,
  ) {
    this.picture = this.takePicture()
    this.cursor = content.terminal.screen.cursor
  }

  get cells(): Cells {
    return this.picture.cells
  }

  get snapshot(): Snapshot {
    return this.cells.snapshot
  }

  get rows(): number {
    return this.snapshot.screen.length
  }

  draw(surface: Surface, look: Look): Cursor | undefined {
    const { snapshot, search, selection, cursor, top, byKeys } = this
    const appearance = this.content.appearance(look)
    for (let y = 0; y < this.rows; y++) surface.writeLine(0, y, snapshot.row(top + y)?.line ?? [])
    applyAppearance(surface, appearance)
    this.drawMarks(surface)
    if (search) this.drawMatches(surface, search)
    const color = appearance.palette.selection
    if (selection)
      this.paint(surface, this.cells.rangeOf(selection, cursor), color === undefined ? SELECTED : on(color))
    if (byKeys || top < 0)
      writeRight(surface, 0, ` ${byKeys ? 'copy' : 'history'}${top < 0 ? ` ↑${-top}` : ''} `, NOTICE)
    return (search && drawSearchLine(surface, search)) ?? (byKeys ? { x: cursor.x, y: cursor.y - top } : undefined)
  }

  resize(): void {
    const { picture: before, selection, cursor, top } = this
    const height = Math.min(cursor.y - top, this.pane.size.rows - 1)
    this.picture = this.takePicture()
    const [place, anchor] = [cursor, selection?.anchor].map((point) => point && findAgain(point, before, this.picture))
    this.selection = place && anchor && { ...selection!, anchor }
    if (this.search) Object.assign(this.search, { match: undefined, from: { cursor: place ?? cursor, top } })
    this.top = Math.min(0, this.snapshot.clamp(place && top < 0 ? place.y - height : top))
    this.moveTo(place ?? { x: cursor.x, y: this.top + height })
  }

  input(event: InputEvent, user: Dialogs): void | Promise<void> {
    return this.busy ? this.busy.then(() => this.input(event, user)) : this.handle(event, user)
  }

  dispose(): void {
    this.searches++
  }

  close(): void {
    if (this.pane.mode === this) this.pane.mode = undefined
  }

  moveTo({ x, y }: Point): void {
    const row = this.snapshot.clamp(y)
    this.cursor = this.cells.snap({ x: clamp(x, 0, this.snapshot.cols - 1), y: row })
    this.top = Math.min(0, clamp(this.top, row - this.rows + 1, row))
    this.pane.redraw()
  }

  scroll(rows: number): void {
    const top = Math.min(0, this.snapshot.clamp(this.top + rows))
    const y = this.byKeys && !this.selection ? this.cursor.y + top - this.top : this.cursor.y
    this.top = top
    if (this.byKeys || !this.selection) this.moveTo({ x: this.cursor.x, y: clamp(y, top, top + this.rows - 1) })
    if (top === 0 && !this.byKeys && !this.selection) this.close()
    this.pane.redraw()
  }

  /** Asking for the kind of selection that is already there drops it. */
  toggleSelection(unit: Selection['unit']): void {
    this.selection = this.selection?.unit === unit ? undefined : { anchor: this.selection?.anchor ?? this.cursor, unit }
    this.pane.redraw()
  }

  select({ start, end }: Range): void {
    this.moveTo(end)
    this.selection = { anchor: this.cursor, unit: 'character' }
    this.moveTo(start)
  }

  swapEnds(): void {
    const { selection, cursor } = this
    if (!selection) return
    this.selection = { ...selection, anchor: cursor }
    this.moveTo(selection.anchor)
  }

  /** The selection, else the match that the cursor is on. */
  selectedText(ansi?: boolean): string | undefined {
    const range = this.selection ? this.cells.rangeOf(this.selection, this.cursor) : this.search?.match
    return range && this.cells.text(range, { trimBlock: this.pane.session.settings.globals.trimBlockSelection, ansi })
  }

  copyAndClose(user: Dialogs): void {
    const text = this.selectedText()
    if (text) user.copy(text)
    this.close()
  }

  startSearch(step: 1 | -1): void {
    this.search = { step, editor: new LineEditor(), from: { cursor: this.cursor, top: this.top } }
    this.pane.redraw()
  }

  /** `1` goes on the way that the search went. */
  async searchAgain(way: 1 | -1, from = this.cursor): Promise<void> {
    const { search } = this
    if (!search?.pattern) return
    const turn = ++this.searches
    const match = await findText(
      this.snapshot,
      search.pattern,
      from,
      (search.step * way) as 1 | -1,
      () => turn === this.searches,
    )
    if (turn !== this.searches) return
    Object.assign(search, { match, note: match ? undefined : 'no match' })
    if (match) this.reveal(match.start)
    this.pane.redraw()
  }

  async jumpToMark(step: 1 | -1, from = this.cursor.y + step): Promise<void> {
    const mark = await findMark(this.snapshot, from, step, (each) => this.isStop(each))
    if (!mark) throw new Failure(`there is no ${step > 0 ? 'later' : 'earlier'} mark`)
    this.reveal(mark, 0)
  }

  /** Selects the nearest command line or output that is not empty, or those of the command with this number. */
  async selectMarked(kind: 'input' | 'output', step: 1 | -1, command?: number): Promise<void> {
    const accepts = (mark: Mark): boolean => mark.kind === kind && (command ?? mark.command) === mark.command
    for (let y = command === undefined ? this.cursor.y + (this.selection ? step : 0) : this.snapshot.last; ;) {
      const mark =
        (await findMark(this.snapshot, y, step, accepts)) ??
        (kind === 'output' && step < 0 ? await cutOutput(this.snapshot, y, accepts) : undefined)
      if (!mark)
        throw new Failure(
          command === undefined
            ? `there is no ${kind === 'input' ? 'command' : 'output'} to select`
            : 'that output is no longer in the history',
        )
      const range = await rangeAfter(this.snapshot, mark)
      if (command !== undefined) this.reveal(mark, 1)
      if (range && this.cells.text(range, { trimBlock: true }).trim()) return this.select(range)
      if (command !== undefined) return
      y = mark.y + step
    }
  }

  /** The user's own marks, and the commands that failed. */
  private drawMarks(surface: Surface): void {
    const { shell, integration } = this.content.terminal
    for (let y = 0; y < this.rows; y++) {
      const mark = this.snapshot.row(this.top + y)?.marks?.findLast((each) => this.isStop(each))
      const { exitCode, text, color } = (mark && shell.commands.get(mark.command)) ?? {}
      if (mark?.kind === 'user') writeRight(surface, y, '◆', { fg: color ?? ansi.cyan })
      // An empty command line repeats the status of the one before it.
      else if (exitCode && (text !== undefined || !integration)) writeRight(surface, y, ` ✗ ${exitCode} `, ALARM)
    }
  }

  private drawMatches(surface: Surface, search: Search): void {
    try {
      const shown = search.pattern ? matchesIn(this.snapshot, this.top, this.top + this.rows - 1, search.pattern) : []
      for (const match of shown) this.paint(surface, match, NOTICE)
    } catch (error) {
      Object.assign(search, { pattern: undefined, note: causeOf(error) })
    }
    if (search.match) this.paint(surface, search.match, { fg: ansi.black, bg: ansi.cyan })
  }

  private paint(surface: Surface, range: Range, style: Style): void {
    const { top } = this
    for (let y = Math.max(top, range.start.y); y <= Math.min(range.end.y, top + this.rows - 1); y++) {
      const [x, to] = columnsAt(range, y)!
      const end = Math.min(to, this.snapshot.cols)
      surface.sub({ x, y: y - top, cols: end - x + (this.cells.row(y)[end] === '' ? 1 : 0), rows: 1 }).highlight(style)
    }
  }

  private takePicture(): Picture {
    const { terminal } = this.content
    const cells = new Cells(terminal.snapshot(), this.pane.session.settings.globals.wordDelimiters)
    return { cells, cursorRow: terminal.screen.cursor.y, lineFeeds: terminal.screen.lineFeeds }
  }

  private isStop({ kind, command }: Mark): boolean {
    const { marksFrom, clearedMarks } = this.content.terminal.shell
    return (kind === 'prompt' || kind === 'user') && command >= marksFrom && !clearedMarks.has(command)
  }

  /** Brings a place that is out of view to this height in the pane. */
  private reveal(point: Point, height = this.rows >> 1): void {
    if (point.y < this.top || point.y >= this.top + this.rows)
      this.top = Math.min(0, this.snapshot.clamp(point.y - height))
    this.moveTo(point)
  }

  private handle(event: InputEvent, user: Dialogs): void | Promise<void> {
    if (event.type === 'mouse') return this.pointer(event, user)
    if (
      event.type === 'focus' ||
      (event.type === 'key' && (event.action === 'release' || Object.hasOwn(MODIFIER_KEYS, event.key)))
    )
      return
    if (this.pane.mode !== this) return this.pane.closed ? undefined : this.pane.input(event, user)
    const chord = event.type === 'key' ? event.chord : ''
    this.pane.redraw()
    if (!this.byKeys && !['escape', 'pageup', 'pagedown'].includes(chord)) {
      if (this.content.profile.snapOnInput) this.close()
      return this.pane.readOnly ? undefined : this.content.input(event)
    }
    if (this.search?.editor) return this.typeSearch(event, chord)
    if (/^\d$/.test(chord) && (this.count || chord !== '0')) {
      this.count = (this.count + chord).slice(0, 5)
      return
    }
    const key = COPY_KEYS.find(({ keys }) => keys.includes(chord))
    const times = key?.repeats ? Number(this.count || 1) : 1
    this.count = ''
    for (let done = 1; done < times; done++) void key!.run(this, chord, user)
    return this.after(key?.run(this, chord, user))
  }

  private after(work: unknown): void | Promise<void> {
    if (!(work instanceof Promise)) return
    this.busy = work.catch(() => {}).then(() => (this.busy = undefined))
    return work
  }

  private typeSearch(event: InputEvent, chord: string): void | Promise<void> {
    const search = this.search!
    const { editor, from } = search
    const cancels = chord === 'escape' || chord === 'ctrl+c'
    if (chord === 'up' || chord === 'down')
      return this.searchAgain((chord === 'up' ? -search.step : search.step) as 1 | -1)
    if (!cancels && chord !== 'enter' && !editor!.input(event)) return
    this.searches++
    if (chord === 'enter' && (search.match || search.note)) {
      search.editor = undefined
      return
    }
    ;({ cursor: this.cursor, top: this.top } = from)
    if (cancels) {
      this.search = undefined
      return
    }
    // The text as it is, or as a regular expression.
    const [literal, regex] = [patternOf(editor!.text, false), patternOf(editor!.text, true)]
    Object.assign(search, {
      match: undefined,
      note: undefined,
      pattern: editor!.text ? new RegExp(`${literal.source}|${regex.source}`, regex.flags) : undefined,
    })
    if (chord !== 'enter') return this.searchAgain(1)
    search.editor = undefined
    return this.after(this.searchAgain(1))
  }

  private pointer({ action, button, x, y, clicks, alt }: MouseEvent, user: Dialogs): void {
    if (button === 'wheelUp' || button === 'wheelDown') return this.scroll(button === 'wheelUp' ? -3 : 3)
    if (button !== 'left' && action !== 'release') return
    if (action === 'release') {
      const copies = this.selection && this.pane.session.settings.globals.copyOnSelect
      const text = copies ? this.selectedText() : undefined
      if (text) user.copy(text)
      if (!this.byKeys && this.top === 0 && (copies || !this.selection)) this.close()
      return
    }
    if (action === 'drag') this.selection ??= { anchor: this.cursor, unit: alt ? 'block' : 'character' }
    this.moveTo({ x, y: this.top + y })
    if (action === 'press')
      this.selection = clicks > 1 ? { anchor: this.cursor, unit: clicks === 2 ? 'word' : 'line' } : undefined
  }
}
