/**
 * The commands of copy mode, under the names that tmux's `send-keys -X` uses. Both the built-in keys and the user's
 * bindings refer to them by these names.
 */
import { Failure } from '../../base/errors.ts'
import type { Dialogs } from '../../input/dialogs.ts'
import type { Point } from '../../text/geometry.ts'
import { findCharacter, findMatchingBracket, findParagraphEdge, type CharacterJump } from './motions.ts'
import type { CommandText } from './row-markers.ts'
import type { CopySearch } from './search.ts'
import { reverse, type Selection, type TextDirection } from './selection.ts'
import type { CopyViewport } from './viewport.ts'

/** What the commands can do to copy mode. */
export interface CopyControls {
  readonly viewport: CopyViewport
  readonly search: CopySearch
  /** The last jump to a character, as with vi's `f` or `t`, which `jump-again` repeats. */
  lastJump: CharacterJump | undefined
  /** The cursor position that `set-mark` remembered. */
  savedPlace: Point | undefined
  /** Scrolls down by this many rows, or up if the number is negative. */
  scroll(rows: number): void
  /** Goes to the nearest prompt or bookmark. */
  jumpToPromptOrBookmark(direction: TextDirection): Promise<void>
  /** Selects the nearest command line or output that is not blank. */
  selectCommandText(kind: CommandText, direction: TextDirection): Promise<void>
  dropSelectionOrClose(): void
  /** Copies the selection, or else the search's match. With `appends`, the text goes after what was copied before. */
  copySelectedText(user: Dialogs, options?: { appends: boolean }): Promise<void>
  close(): void
}

/** What one use of a command is given. */
export interface CopyCall {
  readonly user: Dialogs
  /** The number that was typed before the key, as in `5j`, or else 1. */
  readonly count: number
  /** The text of a search, or the character of a jump. */
  readonly argument?: string
}

/** If a command returns a promise, later keys wait for it. */
type CopyCommand = (mode: CopyControls, call: CopyCall) => void | Promise<void>

/** Makes a command that moves the cursor `count` times, or until it can go no further. */
function motion(destination: (viewport: CopyViewport) => Point): CopyCommand {
  return ({ viewport }, { count }) => {
    for (let done = 0; done < count; done++) {
      const { x, y } = viewport.cursor
      viewport.moveTo(destination(viewport))
      if (viewport.cursor.x === x && viewport.cursor.y === y) return
    }
  }
}

function scrolling(rowsOf: (viewport: CopyViewport) => number): CopyCommand {
  return (mode, { count }) => mode.scroll(count * rowsOf(mode.viewport))
}

const halfPage = ({ rows }: CopyViewport): number => Math.ceil(rows / 2)

/** Makes a command that scrolls, and then leaves copy mode if the view has reached the bottom. */
function closingAtBottom(command: CopyCommand): CopyCommand {
  return (mode, call) => {
    void command(mode, call)
    // Row 0 is the first row of the screen, and the rows of history are negative.
    if (mode.viewport.topRow === 0) mode.close()
  }
}

function lineEnd({ cells, snapshot, cursor, selection }: CopyViewport): Point {
  const [, lastRowOfLine] = snapshot.lineAround(cursor.y)
  // A rectangle must not grow taller because the cursor's line wraps.
  const y = selection?.unit === 'block' ? cursor.y : lastRowOfLine
  return { x: cells.row(y).length - 1, y }
}

function jump({ viewport }: CopyControls, wanted: CharacterJump | undefined, count: number): void {
  const landing = wanted && findCharacter(viewport.cells, viewport.cursor, wanted, count)
  if (landing) viewport.moveTo(landing)
}

function characterJump(kind: Omit<CharacterJump, 'character'>): CopyCommand {
  return (mode, { argument = '', count }) => {
    mode.lastJump = { ...kind, character: argument }
    jump(mode, mode.lastJump, count)
  }
}

/**
 * The jumps of vi's `f`, `F`, `t` and `T`. A direction of 1 is forwards, and -1 is backwards. With no argument, a jump
 * takes the next key as its character.
 */
export const CHARACTER_JUMPS = {
  'jump-forward': characterJump({ direction: 1, stopsShort: false }),
  'jump-backward': characterJump({ direction: -1, stopsShort: false }),
  'jump-to-forward': characterJump({ direction: 1, stopsShort: true }),
  'jump-to-backward': characterJump({ direction: -1, stopsShort: true }),
}

function paragraphMotion(direction: TextDirection): CopyCommand {
  return async ({ viewport }, { count }) =>
    viewport.moveTo(await findParagraphEdge(viewport.cells, viewport.cursor.y, direction, count))
}

// With `spaces` only a space ends a word, as for vi's `W`. With `delimiters`, the user's `wordDelimiters` do too.
const MOTIONS = {
  'cursor-left': motion(({ cursor }) => ({ x: cursor.x - 1, y: cursor.y })),
  'cursor-right': motion(({ cursor, cells }) => ({ x: cursor.x + cells.widthAt(cursor), y: cursor.y })),
  'cursor-down': ({ viewport }, { count }) => viewport.moveBy(0, count),
  'cursor-up': ({ viewport }, { count }) => viewport.moveBy(0, -count),
  'next-word': motion(({ cells, cursor }) => cells.nextWordStart(cursor, 'delimiters')),
  'next-space': motion(({ cells, cursor }) => cells.nextWordStart(cursor, 'spaces')),
  'previous-word': motion(({ cells, cursor }) => cells.wordEdge(cursor, -1, 'delimiters')),
  'previous-space': motion(({ cells, cursor }) => cells.wordEdge(cursor, -1, 'spaces')),
  'next-word-end': motion(({ cells, cursor }) => cells.wordEdge(cursor, 1, 'delimiters')),
  'next-space-end': motion(({ cells, cursor }) => cells.wordEdge(cursor, 1, 'spaces')),
  'start-of-line': ({ viewport }) => viewport.moveToColumn(0),
  'back-to-indentation': ({ viewport }) =>
    viewport.moveToColumn(viewport.cells.row(viewport.cursor.y).findIndex((cell) => cell !== ' ')),
  'end-of-line': motion(lineEnd),
  'history-top': async ({ viewport }) => viewport.moveTo({ x: 0, y: await viewport.snapshot.findFirstRow() }),
  'history-bottom': motion(() => ({ x: 0, y: Infinity })),
  'top-line': motion(({ topRow }) => ({ x: 0, y: topRow })),
  'middle-line': motion(({ topRow, bottomRow }) => ({ x: 0, y: Math.floor((topRow + bottomRow) / 2) })),
  'bottom-line': motion(({ bottomRow }) => ({ x: 0, y: bottomRow })),
  ...CHARACTER_JUMPS,
  'jump-again': (mode, { count }) => jump(mode, mode.lastJump, count),
  'jump-reverse'(mode, { count }) {
    const { lastJump } = mode
    jump(mode, lastJump && { ...lastJump, direction: reverse(lastJump.direction) }, count)
  },
  async 'next-matching-bracket'({ viewport }) {
    viewport.moveTo((await findMatchingBracket(viewport.cells, viewport.cursor)) ?? viewport.cursor)
  },
  'previous-paragraph': paragraphMotion(-1),
  'next-paragraph': paragraphMotion(1),
  'previous-prompt': (mode) => mode.jumpToPromptOrBookmark(-1),
  'next-prompt': (mode) => mode.jumpToPromptOrBookmark(1),
  'set-mark'(mode) {
    mode.savedPlace = mode.viewport.cursor
  },
  'jump-to-mark'(mode) {
    const { savedPlace, viewport } = mode
    if (!savedPlace) return
    mode.savedPlace = viewport.cursor
    viewport.reveal(savedPlace)
  },
} satisfies Record<string, CopyCommand>

const SCROLLING = {
  'page-up': scrolling(({ rows }) => -rows),
  'page-down': scrolling(({ rows }) => rows),
  'page-down-and-cancel': closingAtBottom(scrolling(({ rows }) => rows)),
  'halfpage-up': scrolling((viewport) => -halfPage(viewport)),
  'halfpage-down': scrolling(halfPage),
  'halfpage-down-and-cancel': closingAtBottom(scrolling(halfPage)),
  'scroll-up': scrolling(() => -1),
  'scroll-down': scrolling(() => 1),
  'scroll-down-and-cancel': closingAtBottom(scrolling(() => 1)),
}

/**
 * Makes the selection grow by this unit: characters, words, lines, or `block` for a rectangle. If there is no
 * selection, it starts one at the cursor.
 */
function selectBy(unit: Selection['unit'], { viewport }: CopyControls): void {
  viewport.selection = { anchor: viewport.selection?.anchor ?? viewport.cursor, unit }
}

const SELECTING = {
  'toggle-selection': ({ viewport }) => viewport.toggleSelection('character'),
  'toggle-line-selection': ({ viewport }) => viewport.toggleSelection('line'),
  'toggle-rectangle-selection': ({ viewport }) => viewport.toggleSelection('block'),
  'begin-selection'({ viewport }) {
    // In tmux a rectangle may be asked for before the selection begins.
    viewport.selection = { anchor: viewport.cursor, unit: viewport.selection?.unit === 'block' ? 'block' : 'character' }
  },
  'select-line': (mode) => selectBy('line', mode),
  'select-word': (mode) => selectBy('word', mode),
  'rectangle-toggle': (mode) => selectBy(mode.viewport.selection?.unit === 'block' ? 'character' : 'block', mode),
  'rectangle-on': (mode) => selectBy('block', mode),
  'rectangle-off'(mode) {
    if (mode.viewport.selection?.unit === 'block') selectBy('character', mode)
  },
  'clear-selection'({ viewport }) {
    viewport.selection = undefined
  },
  'other-end': ({ viewport }) => viewport.swapSelectionEnds(),
  'select-output': (mode) => mode.selectCommandText('output', -1),
} satisfies Record<string, CopyCommand>

/**
 * Makes a command that copies, after calling `select` if that is given. `afterwards` says whether the selection then
 * stays, the selection is cleared, or copy mode closes.
 */
function copying(
  afterwards: 'stay' | 'clear' | 'close',
  { select, appends = false }: { select?: (viewport: CopyViewport) => void; appends?: boolean } = {},
): CopyCommand {
  return (mode, { user }) => {
    select?.(mode.viewport)
    const copied = mode.copySelectedText(user, { appends })
    if (afterwards === 'clear') mode.viewport.selection = undefined
    if (afterwards === 'close') mode.close()
    return copied
  }
}

function selectLine(viewport: CopyViewport): void {
  viewport.selection = { anchor: viewport.cursor, unit: 'line' }
}

function selectToLineEnd(viewport: CopyViewport): void {
  viewport.selection = undefined
  viewport.select({ start: viewport.cursor, end: lineEnd(viewport) })
}

/** tmux's `copy-pipe` commands are there to reach the clipboard, which every copy in wtx does. */
const COPYING = {
  'copy-selection': copying('clear'),
  'copy-selection-no-clear': copying('stay'),
  'copy-selection-and-cancel': copying('close'),
  'copy-pipe': copying('clear'),
  'copy-pipe-no-clear': copying('stay'),
  'copy-pipe-and-cancel': copying('close'),
  'append-selection': copying('clear', { appends: true }),
  'append-selection-and-cancel': copying('close', { appends: true }),
  'copy-line': copying('clear', { select: selectLine }),
  'copy-line-and-cancel': copying('close', { select: selectLine }),
  'copy-end-of-line': copying('clear', { select: selectToLineEnd }),
  'copy-end-of-line-and-cancel': copying('close', { select: selectToLineEnd }),
  'copy-pipe-end-of-line-and-cancel': copying('close', { select: selectToLineEnd }),
  async 'copy-output-and-cancel'(mode, call) {
    await mode.selectCommandText('output', -1)
    await copying('close')(mode, call)
  },
} satisfies Record<string, CopyCommand>

/** Makes a command that searches for its argument, or asks what to search for. */
function searching(direction: TextDirection): CopyCommand {
  return ({ search }, { argument }) => (argument ? search.findQuery(argument, direction) : search.start(direction))
}

function searchingForWord(direction: TextDirection): CopyCommand {
  return ({ viewport, search }) => {
    const { cells, cursor } = viewport
    const word = cells.wordAt(cursor)
    if (!word) throw new Failure('there is no word at the cursor')
    // From the middle of the word, a search upwards would find the word's own start.
    viewport.moveTo(word.start)
    return search.findLiteral(cells.shortText(word), direction)
  }
}

const SEARCHING = {
  'search-forward': searching(1),
  'search-backward': searching(-1),
  'search-forward-incremental': searching(1),
  'search-backward-incremental': searching(-1),
  'search-word-forward': searchingForWord(1),
  'search-word-backward': searchingForWord(-1),
  'search-again': ({ search }) => search.findNext(),
  'search-reverse': ({ search }) => search.findPrevious(),
} satisfies Record<string, CopyCommand>

const LEAVING = {
  'clear-selection-or-cancel': (mode) => mode.dropSelectionOrClose(),
  cancel: (mode) => mode.close(),
} satisfies Record<string, CopyCommand>

const ALL_COMMANDS = { ...MOTIONS, ...SCROLLING, ...SELECTING, ...COPYING, ...SEARCHING, ...LEAVING }

export type CopyCommandName = keyof typeof ALL_COMMANDS
export const COPY_COMMANDS: Readonly<Record<CopyCommandName, CopyCommand>> = ALL_COMMANDS
