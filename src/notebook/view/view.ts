/** A notebook as a pane shows it: it draws the page, and turns keys and clicks into what they mean. */
import { setImmediate as nextTurn } from 'node:timers/promises'
import { causeOf } from '../../base/errors.ts'
import type { Dialogs } from '../../input/dialogs.ts'
import type { InputEvent, MouseEvent } from '../../input/events.ts'
import { LineEditor } from '../../input/line-editor.ts'
import type { Size } from '../../text/geometry.ts'
import { matchColumns } from '../../text/search.ts'
import { ansi, BOLD, DIM, INVERSE, UNDERLINE, type Cursor, type Line, type Span } from '../../text/style.ts'
import type { Surface } from '../../text/surface.ts'
import { sliceLine } from '../../text/wrap.ts'
import { commandsOfBlock } from '../parse/selection.ts'
import { describeFailedPanes } from './failed-panes.ts'
import { Footer, type Status } from './footer.ts'
import type { NotebookHost } from './host.ts'
import { NOTEBOOK_KEYS, type ViewState } from './keys.ts'
import type { NotebookHistory } from './notebook-history.ts'
import type { HoldUp } from './notebook-runs.ts'
import type { Notebook } from './notebook.ts'
import { resultSummary } from './result-text.ts'
import { RUN_BUTTON } from './rows.ts'
import { runSection } from './sending.ts'
import type { PageRow } from './viewport.ts'

/** The first column is kept for the cursor's symbol. */
const CURSOR_COLS = 1
const WHEEL_ROWS = 3
const MAX_BLOCK_NUMBER_DIGITS = 7
/** Only such links go to the host terminal, which could not open a heading or a relative path. */
const WEB_LINK = /^(https?|mailto):/i

/** The room that a pane of this size leaves for the page. */
export function pageSize({ cols, rows }: Size, footerRows = 1): Size {
  return { cols: Math.max(1, cols - CURSOR_COLS), rows: Math.max(1, rows - footerRows) }
}

function withoutLocalLink(span: Span): Span {
  const link = span.style?.link
  return link && !WEB_LINK.test(link) ? { ...span, style: { ...span.style, link: undefined } } : span
}

function describeHoldUp({ target, waitingFor }: HoldUp, { canMove }: { canMove: boolean }): string {
  const onHost = target.host === undefined ? '' : ` on ${target.host}`
  const move = canMove ? ' M goes on in a new pane.' : ''
  const follow = target.canFollowShell ? ' If that is a shell, F follows it.' : ''
  return `Waiting for ${waitingFor}${onHost}.${move} Enter sends anyway, x stops.${follow}`
}

export class NotebookView implements ViewState {
  searchPattern: RegExp | undefined
  readonly footer: Footer
  /** The digits that have been typed for `B`. */
  private digits = ''
  private editing: { editor: LineEditor; save(text: string): Promise<void> } | undefined
  /** Keys take effect in order, although some take a moment. */
  private lastInput: Promise<void> = Promise.resolve()

  constructor(
    private readonly host: NotebookHost,
    private readonly history: NotebookHistory,
    private size: Size,
  ) {
    this.footer = new Footer(() => host.redraw())
  }

  get notebook(): Notebook {
    return this.history.current
  }

  resize(size: Size): void {
    this.size = size
    this.history.resize(pageSize(size))
  }

  draw(surface: Surface, { focused }: { focused: boolean }): Cursor | undefined {
    const { cols, rows } = this.size
    // The page keeps at least one row.
    const footerRows = rows > 1 ? this.footer.rows(cols, this.status()).slice(1 - rows) : []
    this.history.resize(pageSize(this.size, footerRows.length))

    let editorCursor: Cursor | undefined
    for (const [y, row] of this.notebook.viewport.shownRows.entries()) {
      editorCursor = this.drawRow(surface, y, row, { focused }) ?? editorCursor
    }
    footerRows.forEach((line, index) => surface.writeLine(0, rows - footerRows.length + index, line))
    return this.footer.drawEditor(surface) ?? editorCursor
  }

  /** Resolves when the event has had its effect, or has come to a question. */
  input(event: InputEvent, user: Dialogs): Promise<void> {
    if (event.type === 'focus' || (event.type === 'key' && event.action === 'release')) return Promise.resolve()
    const dialogs = this.footer.dialogs(user)
    this.lastInput = this.lastInput.then(async () => {
      const handled = this.handleInput(event, dialogs)
        .catch((error: unknown) => dialogs.notify(causeOf(error), 'error'))
        .finally(() => this.host.changed())
      this.host.changed()
      // A key that asks a question must not hold up the key that answers it.
      await Promise.race([handled, nextTurn()])
    })
    return this.lastInput
  }

  startEditing(): void {
    const { text, save } = this.notebook.editLine(this.notebook.viewport.sourceLine)
    this.editing = { editor: new LineEditor(text), save }
  }

  dispose(): void {
    this.footer.dismiss()
  }

  /** Returns the text cursor, if the line editor is drawn on this row. */
  private drawRow(surface: Surface, y: number, row: PageRow, { focused }: { focused: boolean }): Cursor | undefined {
    const { viewport, page } = this.notebook
    const { cursor, item: cursorItem } = viewport
    const isCursorRow = row.item === cursor.item && row.row === cursor.row
    const isInCursorCommand = cursorItem.command !== undefined && page.items[row.item]!.command === cursorItem.command
    if (isCursorRow || isInCursorCommand) {
      surface.write(0, y, isCursorRow ? '❯' : '┃', focused ? { fg: ansi.cyan, attrs: BOLD } : { attrs: DIM })
    }
    if (this.editing && isCursorRow) return this.editing.editor.draw(surface, CURSOR_COLS, y, { attrs: UNDERLINE })
    // The editor stands for all the rows of a line of code.
    if (this.editing && row.item === cursor.item && cursorItem.kind === 'code') return undefined

    const line = viewport.lineAt(row)
    const rowSurface = surface.sub({ x: CURSOR_COLS, y, cols: surface.cols, rows: 1 })
    rowSurface.writeLine(0, 0, line.map(withoutLocalLink))
    if (isInCursorCommand) rowSurface.highlight({ attrs: BOLD })
    const { first, last } = viewport.selectedRange
    const isSelected = viewport.selectionStart !== undefined && first <= row.item && row.item <= last
    if (isSelected) rowSurface.highlight({ attrs: INVERSE })
    for (const [x, end] of this.searchPattern ? matchColumns(line, this.searchPattern) : []) {
      rowSurface.sub({ x, y: 0, cols: end - x, rows: 1 }).highlight({ fg: ansi.black, bg: ansi.yellow })
    }
    return undefined
  }

  private status(): Status {
    const { problem, runs } = this.notebook
    const { holdUp } = runs
    const waiting = holdUp && describeHoldUp(holdUp, { canMove: runs.canMoveFrom(holdUp.target) })
    const urgent = [problem ?? runs.stopMessage, waiting].filter(Boolean)
    return urgent.length > 0 ? { text: urgent.join(' '), isUrgent: true } : { text: this.hint(), isUrgent: false }
  }

  private hint(): string {
    if (this.digits) return `${this.digits}: B runs that block`
    if (this.editing) return 'enter save · esc cancel'
    if (this.notebook.viewport.selectionStart !== undefined) return 'enter run · y copy · esc cancel'
    return describeFailedPanes(this.notebook, this.host) ?? this.resultOutOfView() ?? 'enter run · B block · ? keys'
  }

  private resultOutOfView(): string | undefined {
    const { runs, results, viewport, page } = this.notebook
    const latest = runs.latestCommand
    if (!latest || results.of(latest.key).length === 0) return undefined
    const keyOn = ({ item }: PageRow): string | undefined => page.commands[page.items[item]!.command ?? -1]?.key
    const isInView = viewport.shownRows.some((row) => keyOn(row) === latest.key)
    return isInView ? undefined : resultSummary(latest, results.of(latest.key))
  }

  private async handleInput(event: InputEvent, user: Dialogs): Promise<void> {
    const { notebook, history, host, footer } = this
    if (event.type === 'mouse') return footer.isAsking || this.editing ? undefined : this.handleMouse(event, user)
    footer.notice = undefined
    if (!notebook.runs.isBusy) notebook.runs.latestCommand = undefined
    if (footer.input(event)) return
    if (this.editing) return this.handleEditorInput(event)

    const chord = event.type === 'key' ? event.chord : ''
    const { digits } = this
    this.digits = /^\d$/.test(chord) ? (digits + chord).slice(-MAX_BLOCK_NUMBER_DIGITS) : ''
    const key = NOTEBOOK_KEYS.find(({ keys }) => keys.includes(chord))
    await key?.run({ notebook, history, host, view: this, user, chord, digits })
  }

  private handleEditorInput(event: InputEvent): Promise<void> | undefined {
    const { editor, save } = this.editing!
    const chord = event.type === 'key' ? event.chord : ''
    if (chord !== 'enter' && chord !== 'escape') {
      editor.input(event)
      return undefined
    }
    // A save that is refused throws here, which leaves the text in the editor, so that it is not lost.
    const saved = chord === 'enter' ? save(editor.text) : undefined
    this.editing = undefined
    return saved
  }

  private async handleMouse({ action, button, x, y, clicks }: MouseEvent, user: Dialogs): Promise<void> {
    const { viewport } = this.notebook
    if (button === 'wheelUp') return viewport.scroll(-WHEEL_ROWS)
    if (button === 'wheelDown') return viewport.scroll(WHEEL_ROWS)
    const row = viewport.shownRows[y]
    if (!row || button !== 'left' || action === 'release') return

    const isDrag = action !== 'press'
    if (!isDrag) viewport.selectionStart = undefined
    else if (row.item !== viewport.cursor.item) viewport.selectionStart ??= viewport.cursor.item
    viewport.placeCursor(row)
    if (!isDrag && clicks === 1) await this.activate(viewport.lineAt(row), x - CURSOR_COLS, user)
  }

  /** Follows the link, or presses the run button, at this column of the cursor's row. */
  private async activate(line: Line, x: number, user: Dialogs): Promise<void> {
    const { notebook } = this
    const link = sliceLine(line, x, x + 1)[0]?.style?.link
    if (link) return this.history.followLink(link, user)
    // The button is one cell wide, so a click beside it counts too.
    const isOnButton = sliceLine(line, x - 1, x + 2).some(({ style }) => style === RUN_BUTTON.style)
    if (!isOnButton) return
    const { item, page } = notebook.viewport
    if (item.kind === 'heading') await runSection(notebook, this.host, user, item.line)
    else await notebook.starter.start(commandsOfBlock(page, page.blocks[item.block! - 1]!), user)
  }
}
