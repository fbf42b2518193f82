/**
 * Copy mode covers a terminal pane with a frozen copy of its screen and history, to move through, search and copy from.
 * The program goes on running beneath it. This file takes the input, and offers the operations that actions use.
 */
import { Failure } from '../../base/errors.ts'
import type { Dialogs } from '../../input/dialogs.ts'
import type { InputEvent, KeyEvent, MouseEvent, PasteEvent } from '../../input/events.ts'
import { isModifierKey } from '../../input/key-events.ts'
import { DEFAULTS_FILE } from '../../settings/files.ts'
import type { Snapshot } from '../../terminal/snapshot.ts'
import { clamp, type Point } from '../../text/geometry.ts'
import type { Cursor } from '../../text/style.ts'
import type { Surface } from '../../text/surface.ts'
import type { Pane } from '../../workspace/model.ts'
import type { DrawContext, View } from '../../workspace/pane-content.ts'
import { terminalOf, type TerminalPane } from '../../workspace/terminal-pane.ts'
import { ROWS_PER_WHEEL_TURN } from '../wheel.ts'
import { CHARACTER_JUMPS, COPY_COMMANDS, type CopyCommandName, type CopyControls } from './commands.ts'
import { drawCopyMode } from './draw.ts'
import { COPY_COMMAND_BY_KEY } from './keys.ts'
import type { CharacterJump } from './motions.ts'
import {
  findCommandText,
  findRowMarker,
  isJumpTarget,
  rangeOfCommandText,
  type CommandText,
  type PlacedMarker,
} from './row-markers.ts'
import { CopySearch } from './search.ts'
import type { Selection, TextDirection, TextRange } from './selection.ts'
import { CopyViewport } from './viewport.ts'

/** A selection of more rows than this may take several turns of the event loop to read. */
const LONG_SELECTION_ROWS = 100

/** While the pane is only scrolled back, these keys stay with copy mode. All others go to the program. */
const SCROLLBACK_KEYS = ['escape', 'pageup', 'pagedown']
const MAX_COUNT_DIGITS = 5

export class CopyMode implements View, CopyControls {
  readonly viewport: CopyViewport
  readonly search: CopySearch
  /**
   * Whether keys move copy mode's cursor. If not, the pane is only scrolled back or selected in with the mouse,
   * and typing goes to the program.
   */
  takesKeys = false
  /** The last `f`, `F`, `t` or `T` with its character, which `;` and `,` repeat. */
  lastJump: CharacterJump | undefined
  /** The cursor position that `X` has remembered. */
  savedPlace: Point | undefined
  /** A jump such as `f` that waits for its character. */
  private unfinishedJump: CopyCommandName | undefined
  /** The digits typed so far of a count, such as the 12 of `12j`. */
  private typedCount = ''
  /** The work of an earlier key, such as a search. Later input waits for it, so that keys take effect in order. */
  private pendingKey: Promise<void> | undefined

  /**
   * Returns the pane's copy mode, and starts it if need be. With `takesKeys`, keys go to it from now on. Without that,
   * a copy mode that takes keys already goes on doing so.
   */
  static open(pane: Pane, takesKeys: boolean): CopyMode {
    const content = terminalOf(pane)
    if (!content) throw new Failure(`pane %${pane.id} is a ${pane.content.type}, not a terminal`)
    const mode = pane.mode instanceof CopyMode ? pane.mode : new CopyMode(pane, content)
    if (pane.mode !== mode) pane.mode = mode
    if (takesKeys) mode.takesKeys = true
    pane.redraw()
    return mode
  }

  /** Opens copy mode for scrolling and for the mouse, and leaves the keys with the program. */
  static openForMouse(pane: Pane): CopyMode {
    return CopyMode.open(pane, false)
  }

  private constructor(
    private readonly pane: Pane,
    private readonly content: TerminalPane,
  ) {
    this.viewport = new CopyViewport(pane, content.terminal)
    this.search = new CopySearch(this.viewport, () => pane.redraw())
  }

  get snapshot(): Snapshot {
    return this.viewport.snapshot
  }

  /** How many rows are in view. */
  get rows(): number {
    return this.viewport.rows
  }

  get cursor(): Point {
    return this.viewport.cursor
  }

  get selection(): Selection | undefined {
    return this.viewport.selection
  }

  /**
   * Whether the next key is a command. It is false while keys are text: for a search, for a jump such as `f`, or for
   * the program.
   */
  get awaitsCommand(): boolean {
    return this.takesKeys && !this.search.isTyping && !this.unfinishedJump
  }

  /** Names what the user has begun to type here, which a restart of the daemon would lose. */
  get unfinishedInput(): string | undefined {
    if (this.search.isTyping) return 'a search'
    return this.unfinishedJump || this.typedCount ? 'a half-typed command' : undefined
  }

  draw(surface: Surface, look: DrawContext): Cursor | undefined {
    const { viewport, search, content } = this
    const appearance = content.appearance(look)
    return drawCopyMode(surface, {
      viewport,
      search,
      terminal: content.terminal,
      appearance,
      takesKeys: this.takesKeys,
    })
  }

  resize(): void {
    const { cursor: oldCursor, topRow } = this.viewport
    // `followResize` takes a new snapshot, and returns where the cursor's text is in it, if it can find that text.
    const cursor = this.viewport.followResize() ?? oldCursor
    this.search.followResize({ cursor, topRow })
  }

  input(event: InputEvent, user: Dialogs): void | Promise<void> {
    if (this.pendingKey) return this.pendingKey.then(() => this.input(event, user))
    if (event.type === 'focus') return
    if (event.type === 'mouse') return this.handleMouse(event, user)
    if (event.type === 'key' && (event.action === 'release' || isModifierKey(event.key))) return
    return this.handleTyping(event, user)
  }

  /** Runs a copy-mode command, such as `next-word`, with the count typed before it. It waits for earlier keys. */
  runCommand(name: CopyCommandName, user: Dialogs, argument?: string): void | Promise<void> {
    if (this.pendingKey) return this.pendingKey.then(() => this.runCommand(name, user, argument))
    this.pane.redraw()
    if (name in CHARACTER_JUMPS && argument === undefined) {
      this.unfinishedJump = name
      return
    }
    const count = Number(this.typedCount || 1)
    this.typedCount = ''
    return this.holdInputDuring(COPY_COMMANDS[name](this, { user, count, argument }))
  }

  dispose(): void {
    this.search.abortLookup()
  }

  close(): void {
    if (this.pane.mode === this) this.pane.mode = undefined
  }

  dropSelectionOrClose(): void {
    if (this.selection && this.takesKeys) this.viewport.selection = undefined
    else this.close()
  }

  /** Scrolls down by this many rows, or up if the number is negative. */
  scroll(rows: number): void {
    const { viewport, cursor, selection, takesKeys } = this
    const oldTopRow = viewport.topRow
    viewport.scrollTo(oldTopRow + rows)
    const { topRow, bottomRow } = viewport

    // The cursor is one end of a selection, so a selection made with the mouse would change if it were kept in view.
    const hasMouseSelection = selection && !takesKeys
    if (!hasMouseSelection) {
      const keepsPlaceInPane = takesKeys && !selection
      const y = keepsPlaceInPane ? cursor.y + (topRow - oldTopRow) : cursor.y
      viewport.moveTo({ x: cursor.x, y: clamp(y, topRow, bottomRow) })
    }
    // Row 0 is the top of the terminal's screen, and the rows of history have negative numbers.
    const isBackAtScreen = topRow === 0 && !takesKeys && !selection
    if (isBackAtScreen) this.close()
    this.pane.redraw()
  }

  toggleSelection(unit: Selection['unit']): void {
    this.viewport.toggleSelection(unit)
  }

  select(range: TextRange): void {
    this.viewport.select(range)
  }

  swapSelectionEnds(): void {
    this.viewport.swapSelectionEnds()
  }

  /** Returns the text of the selection, or else of the current match. With `ansi`, it keeps its colours. */
  async selectedText(ansi?: boolean): Promise<string | undefined> {
    const range = this.viewport.selectedRange ?? this.search.current?.match
    const trimRectangle = this.pane.session.settings.globals.trimBlockSelection
    if (!range) return undefined
    // Reading a long selection takes a while. The buffer is emptied first, so that a paste in that time cannot insert
    // the text that was copied before.
    if (range.end.y - range.start.y > LONG_SELECTION_ROWS) this.pane.workspace.pasteBuffer = ''
    return this.viewport.cells.text(range, { trimRectangle, ansi })
  }

  async copySelectedText(user: Dialogs, { appends } = { appends: false }): Promise<void> {
    const before = appends ? (this.pane.workspace.pasteBuffer ?? '') : ''
    const text = await this.selectedText()
    if (text) user.copy(before + text)
  }

  copyAndClose(user: Dialogs): Promise<void> {
    const copying = this.copySelectedText(user)
    this.close()
    return copying
  }

  startSearch(direction: TextDirection): void {
    this.search.start(direction)
  }

  /** Goes to another match: onwards in the search's own direction for 1, and back for -1. */
  searchAgain(way: 1 | -1): Promise<void> {
    return way > 0 ? this.search.findNext() : this.search.findPrevious()
  }

  /** Goes to the nearest prompt or bookmark, in `fromRow` or beyond it. */
  async jumpToPromptOrBookmark(direction: TextDirection, fromRow = this.cursor.y + direction): Promise<void> {
    const { terminal } = this.content
    const marker = await findRowMarker(this.snapshot, fromRow, direction, (candidate) =>
      isJumpTarget(candidate, terminal),
    )
    if (!marker) throw new Failure(`there is no ${direction > 0 ? 'later' : 'earlier'} mark`)
    // If the marker is out of view, it is scrolled to the pane's top row.
    this.viewport.reveal(marker, 0)
  }

  /**
   * Selects the nearest shell command, as it was typed, or the nearest output, skipping blank ones. With
   * `commandNumber`, it selects the text of the command whose row markers carry that id.
   */
  async selectCommandText(kind: CommandText, direction: TextDirection, commandNumber?: number): Promise<void> {
    if (commandNumber !== undefined) {
      const marker = await findCommandText(this.snapshot, this.snapshot.lastRow, direction, { kind, commandNumber })
      if (!marker) throw new Failure('that output is no longer in the history')
      // One row above the marker stays in view. For a command's output, that row is the command line.
      this.viewport.reveal(marker, 1)
      await this.selectUnlessBlank(marker)
      return
    }

    // If something is selected, the cursor is on its marker, which must not be found again.
    let fromRow = this.selection ? this.cursor.y + direction : this.cursor.y
    while (true) {
      const marker = await findCommandText(this.snapshot, fromRow, direction, { kind })
      if (!marker) throw new Failure(`there is no ${kind === 'input' ? 'command' : 'output'} to select`)
      if (await this.selectUnlessBlank(marker)) return
      fromRow = marker.y + direction
    }
  }

  /** Selects the command line or output that starts at a marker. Returns false if it is blank. */
  private async selectUnlessBlank(marker: PlacedMarker): Promise<boolean> {
    const range = await rangeOfCommandText(this.snapshot, marker)
    if (!range) return false
    const text = await this.viewport.cells.text(range, { trimRectangle: true })
    if (text.trim() === '') return false
    this.select(range)
    return true
  }

  private handleTyping(event: KeyEvent | PasteEvent, user: Dialogs): void | Promise<void> {
    const { pane, content } = this
    // Copy mode may have closed while this event was waiting for an earlier key.
    if (pane.mode !== this) return pane.closed ? undefined : pane.input(event, user)
    pane.redraw()

    const chord = event.type === 'key' ? event.chord : ''
    if (!this.takesKeys && !SCROLLBACK_KEYS.includes(chord)) {
      // `snapOnInput` is the setting by which typing scrolls back down to the live screen.
      if (content.profile.snapOnInput) this.close()
      if (!pane.readOnly) content.input(event)
      return
    }
    if (this.search.isTyping) {
      const lookup = this.search.inputQuery(event)
      // Editing the query replaces a lookup that is under way. The keys after Enter need its result, so they wait.
      return chord === 'enter' ? this.holdInputDuring(lookup) : lookup
    }
    if (this.unfinishedJump) return this.finishJump(this.unfinishedJump, event, user)
    return this.runKey(chord, user)
  }

  /** Takes the character that a jump looks for. Any other key calls the jump off. */
  private finishJump(name: CopyCommandName, event: KeyEvent | PasteEvent, user: Dialogs): void | Promise<void> {
    this.unfinishedJump = undefined
    const character = event.type === 'key' && !event.ctrl && !event.alt ? event.text : undefined
    if (character) return this.runCommand(name, user, character)
    this.typedCount = ''
  }

  /** Runs a key's command, or adds a digit to the count. */
  private runKey(chord: string, user: Dialogs): void | Promise<void> {
    // A count cannot start with 0, which by itself goes to the start of the row.
    const isCountDigit = /^[1-9]$/.test(chord) || (chord === '0' && this.typedCount !== '')
    if (isCountDigit) {
      this.typedCount = (this.typedCount + chord).slice(0, MAX_COUNT_DIGITS)
      return
    }
    const isUnbound = this.pane.session.settings.keymap.unboundInCopyMode.has(chord)
    const name = isUnbound ? undefined : COPY_COMMAND_BY_KEY.get(chord)
    if (name) return this.runCommand(name, user)
    this.typedCount = ''
  }

  /** Makes later input wait until this work has finished or failed. Returns the work, for its failure to be shown. */
  private holdInputDuring(work: void | Promise<void>): void | Promise<void> {
    if (!work) return
    const releaseInput = (): void => {
      this.pendingKey = undefined
    }
    this.pendingKey = work.then(releaseInput, releaseInput)
    return work
  }

  private handleMouse({ action, button, x, y, clicks, alt }: MouseEvent, user: Dialogs): void {
    if (button === 'wheelUp') return this.scroll(-ROWS_PER_WHEEL_TURN)
    if (button === 'wheelDown') return this.scroll(ROWS_PER_WHEEL_TURN)
    if (action === 'release') return this.finishMouseSelection(user)
    if (button !== 'left') return

    const { viewport } = this
    if (action === 'drag') viewport.selection ??= { anchor: viewport.cursor, unit: alt ? 'block' : 'character' }
    viewport.moveTo({ x, y: viewport.topRow + y })
    if (action === 'press') {
      const unit = this.unitForClicks(clicks)
      viewport.selection = unit && { anchor: viewport.cursor, unit }
    }
  }

  /**
   * Returns what a click selects. A double click selects a whole path, or just a word if the user has set
   * `wordDelimiters`. A triple click selects a line.
   */
  private unitForClicks(clicks: number): Selection['unit'] | undefined {
    if (clicks === 1) return undefined
    if (clicks > 2) return 'line'
    // Unlike `globals`, `globalLayer` also tells in which file a setting was written.
    const delimiters = this.pane.session.settings.globalLayer.get('wordDelimiters')
    return delimiters?.writtenAt.file === DEFAULTS_FILE ? 'pathOrWord' : 'word'
  }

  private finishMouseSelection(user: Dialogs): void {
    const { copyOnSelect } = this.pane.session.settings.globals
    if (this.selection && copyOnSelect) void this.copySelectedText(user)
    const awaitsCopy = this.selection && !copyOnSelect
    const isScrolledBack = this.viewport.topRow < 0
    if (!this.takesKeys && !isScrolledBack && !awaitsCopy) this.close()
  }
}
