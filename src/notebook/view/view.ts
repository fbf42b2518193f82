/** A notebook as a pane shows it: it draws the page, and turns keys and clicks into what they mean. */
import { setImmediate as nextTurn } from 'node:timers/promises'
import { causeOf, Failure } from '../../base/errors.ts'
import { isTileLink } from '../../images/tiles.ts'
import type { Dialogs } from '../../input/dialogs.ts'
import type { InputEvent, MouseEvent } from '../../input/events.ts'
import { parseChord } from '../../input/key-names.ts'
import { LineEditor } from '../../input/line-editor.ts'
import type { Rect, Size } from '../../text/geometry.ts'
import { UNDERLINE, type Cursor, type Line } from '../../text/style.ts'
import type { Surface } from '../../text/surface.ts'
import { sliceLine } from '../../text/wrap.ts'
import { commandsOfBlock } from '../parse/selection.ts'
import { describeFailedPanes } from './failed-panes.ts'
import { Footer, type FooterRow, type Status } from './footer.ts'
import type { NotebookHost } from './host.ts'
import { NOTEBOOK_KEYS, type ViewState } from './keys.ts'
import type { LineEdit } from './line-edits.ts'
import type { NotebookHistory } from './notebook-history.ts'
import type { HoldUp } from './notebook-runs.ts'
import type { Notebook } from './notebook.ts'
import { pageArea } from './page-area.ts'
import { commandStatesOf, progressLine } from './progress-line.ts'
import { RepeatRefusal } from './repeated-runs.ts'
import { resultSummary } from './result-text.ts'
import { drawCursorSymbol, drawPageRow, drawScrollBar, type PageScene } from './row-painter.ts'
import { RUN_BUTTON } from './rows.ts'
import { runAndAdvance, runSection } from './sending.ts'
import type { Shades } from './shades.ts'
import type { PageRow } from './viewport.ts'

const WHEEL_ROWS = 3
const MAX_BLOCK_NUMBER_DIGITS = 7
const USUAL_KEYS = 'enter run · B block · ? keys'

/** Says why a run cannot send its next step yet, and which keys help. `canMove` offers to go on in a new pane. */
function describeHoldUp({ target, waitingFor }: HoldUp, { canMove }: { canMove: boolean }): string {
  const onHost = target.host === undefined ? '' : ` on ${target.host}`
  const move = canMove ? ' M goes on in a new pane.' : ''
  const follow = target.canFollowShell ? ' If that is a shell, F follows it.' : ''
  return `Waiting for ${waitingFor}${onHost}. Enter sends anyway, x stops.${move}${follow}`
}

export class NotebookView implements ViewState {
  searchPattern: RegExp | undefined
  readonly footer: Footer
  /** Where the page lay in the pane when it was last drawn. */
  private area: Rect
  /** The number that has been typed so far, as in `12B`, which runs block 12. */
  private digits = ''
  /** While a line of the file is being edited in place, this holds its editor and the way to save it. */
  private editing: { editor: LineEditor; save: LineEdit['save'] } | undefined
  /** The warning that stood at the last key or drawing. */
  private lastWarning: string | undefined
  /** The footer's last notice of a `RepeatRefusal`. */
  private repeatNotice: Footer['notice']
  /** Keys take effect in order, although some take a moment. */
  private lastInput: Promise<void> = Promise.resolve()

  constructor(
    /** The pane around the notebook, and not the host terminal. */
    private readonly host: NotebookHost,
    /** The notebooks that links have led through in this pane, as in a browser. */
    private readonly history: NotebookHistory,
    private size: Size,
  ) {
    this.area = pageArea(size)
    this.footer = new Footer(() => host.redraw())
  }

  get notebook(): Notebook {
    return this.history.current
  }

  /** Names what the user has begun here, and the next keys belong to. */
  get unfinishedInput(): string | undefined {
    if (this.footer.isAsking) return 'a question'
    if (this.editing) return 'an edit'
    if (this.digits) return "a block's number"
    return this.notebook.viewport.selectionStart === undefined ? undefined : 'a selection'
  }

  resize(size: Size): void {
    this.size = size
    this.history.resize(pageArea(size))
  }

  /** `shades` are the backgrounds to draw on, where the host terminal can show them. */
  draw(surface: Surface, { focused, shades }: { focused: boolean; shades: Shades | undefined }): Cursor | undefined {
    const { notebook, size, searchPattern } = this
    const { x, cols } = pageArea(size)
    this.dropOutdatedNotice()
    // The page keeps at least one row.
    const footerRows = size.rows > 1 ? this.footerRows(cols).slice(1 - size.rows) : []
    this.area = pageArea(size, footerRows.length)
    this.history.resize(this.area)

    const scene = { notebook, area: this.area, shades, focused, searchPattern }
    const paneRow = (y: number): Surface => surface.sub({ x: 0, y, cols: size.cols, rows: 1 })
    let editorCursor: Cursor | undefined
    for (const [index, row] of notebook.viewport.shownRows.entries()) {
      const y = this.area.y + index
      if (!this.isCoveredByEditor(row)) drawPageRow(paneRow(y), row, scene)
      else if (row.row === notebook.viewport.cursor.row) editorCursor = this.drawEditor(surface, y, scene)
    }
    drawScrollBar(surface, scene)
    const footerArea = { x, y: size.rows - footerRows.length, cols, rows: footerRows.length }
    return this.footer.draw(surface, footerArea, footerRows, shades) ?? editorCursor
  }

  /** Resolves when the event has had its effect, or has come to a question. */
  input(event: InputEvent, user: Dialogs): Promise<void> {
    if (event.type === 'focus' || (event.type === 'key' && event.action === 'release')) return Promise.resolve()
    const dialogs = this.footer.dialogs(user)
    this.lastInput = this.lastInput.then(async () => {
      // `host.changed` redraws the pane, and reports that what is saved with the session may have changed.
      const handled = this.handleInput(event, dialogs)
        .catch((error: unknown) => {
          dialogs.notify(causeOf(error), 'error')
          if (error instanceof RepeatRefusal) this.repeatNotice = this.footer.notice
        })
        .finally(() => this.host.changed())
      this.host.changed()
      // A key that asks a question must not hold up the key that answers it.
      await Promise.race([handled, nextTurn()])
    })
    return this.lastInput
  }

  /**
   * Does what a key does, for the palette and scripts. It refuses while a question or the line editor is open, which
   * would take the key as text.
   */
  runKey(chord: string, user: Dialogs): Promise<void> {
    if (this.editing || this.footer.isAsking) throw new Failure('the notebook is waiting for you to answer or edit')
    return this.input(parseChord(chord), user)
  }

  startEditing(): void {
    const { text, save } = this.notebook.edits.begin(this.notebook.viewport.sourceLine)
    this.editing = { editor: new LineEditor(text), save }
  }

  dispose(): void {
    this.footer.dismiss()
  }

  /**
   * Whether the line editor is drawn in this row's place. It covers the cursor's row, or all the rows of a wrapped line
   * of code.
   */
  private isCoveredByEditor({ item, row }: PageRow): boolean {
    const { viewport } = this.notebook
    if (!this.editing || item !== viewport.cursor.item) return false
    return row === viewport.cursor.row || viewport.item.kind === 'code'
  }

  private drawEditor(surface: Surface, y: number, scene: PageScene): Cursor | undefined {
    drawCursorSymbol(surface.sub({ x: 0, y, cols: surface.cols, rows: 1 }), '❯', scene)
    return this.editing!.editor.draw(surface, scene.area.x, y, { attrs: UNDERLINE })
  }

  /** Says why the file could not be read again, or else why the last run was cut short. */
  private get warning(): string | undefined {
    return this.notebook.problem ?? this.notebook.runs.stopMessage
  }

  /** Drops the last key's message if it would hide a new warning, or if it speaks of a run that has ended. */
  private dropOutdatedNotice(): void {
    if (this.footer.notice === this.repeatNotice && !this.notebook.runs.isBusy) this.footer.notice = undefined
    if (this.warning !== undefined && this.warning !== this.lastWarning) this.footer.notice = undefined
    this.lastWarning = this.warning
  }

  private footerRows(cols: number): FooterRow[] {
    const { shownRun } = this.notebook.runs
    const states = shownRun ? commandStatesOf(shownRun) : []
    const progress = states.length > 1 ? [{ line: progressLine(states, cols), tone: 'plain' as const }] : []
    return [...progress, ...this.footer.rows(cols, this.status())]
  }

  /** Chooses the most pressing thing for the footer to say. */
  private status(): Status {
    const { runs } = this.notebook
    const { holdUp } = runs
    const waiting = holdUp && describeHoldUp(holdUp, { canMove: runs.canMoveFrom(holdUp.target) })
    const { warning } = this
    // A target is simply running while its step goes on and seems to ask nothing. A `calm` status is drawn faint,
    // an `urgent` one highlighted, and a `quiet` one plain.
    if (waiting && !warning && holdUp.target.isSimplyRunning) return { kind: 'calm', text: waiting }
    const urgent = [warning, waiting].filter(Boolean)
    if (urgent.length > 0) return { kind: 'urgent', text: urgent.join(' ') }
    if (this.digits) return { kind: 'quiet', text: `${this.digits}: B runs that block` }
    if (this.editing) return { kind: 'keys', text: 'enter save · esc cancel' }
    const isSelecting = this.notebook.viewport.selectionStart !== undefined
    if (isSelecting) return { kind: 'keys', text: 'enter run · y copy · esc cancel' }
    const result = describeFailedPanes(this.notebook, this.host) ?? this.resultOutOfView()
    return result === undefined ? { kind: 'keys', text: USUAL_KEYS } : { kind: 'quiet', text: result }
  }

  /** Sums up the latest command's result, if none of that command's rows is on the screen. */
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
    this.lastWarning = this.warning
    // This takes the progress and result of a run that has ended out of the footer.
    notebook.runs.noteUserMovedOn()
    if (footer.input(event)) return
    if (this.editing) return this.handleEditorInput(event, user)

    const chord = event.type === 'key' ? event.chord : ''
    const { digits } = this
    this.digits = /^\d$/.test(chord) ? (digits + chord).slice(-MAX_BLOCK_NUMBER_DIGITS) : ''
    const key = NOTEBOOK_KEYS.find(({ keys }) => keys.includes(chord))
    await key?.run({ notebook, history, host, view: this, user, chord, digits })
  }

  private handleEditorInput(event: InputEvent, user: Dialogs): Promise<void> | undefined {
    const { editor, save } = this.editing!
    const chord = event.type === 'key' ? event.chord : ''
    if (chord !== 'enter' && chord !== 'escape') {
      editor.input(event)
      return undefined
    }
    // A save that is refused throws here, which leaves the text in the editor, so that it is not lost.
    const saved = chord === 'enter' ? save(editor.text, user) : undefined
    this.editing = undefined
    return saved
  }

  private async handleMouse({ action, button, x, y, clicks }: MouseEvent, user: Dialogs): Promise<void> {
    const { viewport } = this.notebook
    if (button === 'wheelUp') return viewport.scroll(-WHEEL_ROWS)
    if (button === 'wheelDown') return viewport.scroll(WHEEL_ROWS)
    const row = viewport.shownRows[y - this.area.y]
    if (!row || button !== 'left' || action === 'release') return

    const isDrag = action !== 'press'
    if (!isDrag) viewport.selectionStart = undefined
    else if (row.item !== viewport.cursor.item) viewport.selectionStart ??= viewport.cursor.item
    viewport.placeCursor(row)
    if (!isDrag && clicks === 1) await this.activate(viewport.lineAt(row), x - this.area.x, user)
  }

  /** Follows the link, or presses the run button, at this column of the cursor's row. */
  private async activate(line: Line, x: number, user: Dialogs): Promise<void> {
    const { notebook } = this
    const link = sliceLine(line, x, x + 1)[0]?.style?.link
    // A picture's cells use the link field too, but lead nowhere.
    if (link && !isTileLink(link)) return this.history.followLink(link, user)
    // The button is one cell wide, so a click beside it counts too.
    const isOnButton = sliceLine(line, x - 1, x + 2).some(({ style }) => style === RUN_BUTTON.style)
    if (!isOnButton) return
    const { item, page } = notebook.viewport
    if (item.kind === 'heading') await runSection(notebook, this.host, user, item.line)
    else
      await runAndAdvance(notebook, {
        commands: commandsOfBlock(page, page.blocks[item.block! - 1]!),
        host: this.host,
        user,
      })
  }
}
