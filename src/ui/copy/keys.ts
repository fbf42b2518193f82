/** The keys of copy mode, which follow vi. The list of keys on screen and the reference page come from this table. */
import type { Dialogs } from '../../input/dialogs.ts'
import type { CommandText } from './row-markers.ts'
import type { CopySearch } from './search.ts'
import type { TextDirection } from './selection.ts'
import type { CopyViewport } from './viewport.ts'

/** What the keys can do to copy mode. */
export interface CopyControls {
  readonly viewport: CopyViewport
  readonly search: CopySearch
  /** Scrolls down by this many rows, or up if the number is negative. */
  scroll(rows: number): void
  /** Goes to the nearest prompt or bookmark. */
  jumpToPromptOrBookmark(direction: TextDirection): Promise<void>
  /** Selects the nearest command line or output that is not blank. */
  selectCommandText(kind: CommandText, direction: TextDirection): Promise<void>
  dropSelectionOrClose(): void
  copyAndClose(user: Dialogs): Promise<void>
  close(): void
}

interface CopyKey {
  readonly keys: readonly string[]
  readonly doc: string
  /** Whether a number typed before the key repeats it, as in `5j`. */
  readonly takesCount?: true
  /** `chord` is whichever of `keys` was pressed. If this returns a promise, later keys wait for it. */
  run(mode: CopyControls, chord: string, user: Dialogs): void | Promise<void>
}

function moveByWord({ viewport }: CopyControls, chord: string): void {
  const { cells, cursor } = viewport
  const motion = chord.toLowerCase()
  const breaks = chord === motion ? 'delimiters' : 'spaces'
  if (motion === 'w') viewport.moveTo(cells.nextWordStart(cursor, breaks))
  else viewport.moveTo(cells.wordEdge(cursor, motion === 'b' ? -1 : 1, breaks))
}

function moveToFirstText({ viewport }: CopyControls): void {
  const row = viewport.cells.row(viewport.cursor.y)
  viewport.moveToColumn(row.findIndex((cell) => cell !== ' '))
}

function moveToLineEnd({ viewport }: CopyControls): void {
  const { cells, snapshot, cursor, selection } = viewport
  const [, lastRowOfLine] = snapshot.lineAround(cursor.y)
  // A rectangle must not grow taller because the cursor's line wraps.
  const y = selection?.unit === 'block' ? cursor.y : lastRowOfLine
  viewport.moveTo({ x: cells.row(y).length - 1, y })
}

async function moveToEndOfHistory({ viewport }: CopyControls, chord: string): Promise<void> {
  const y = chord === 'g' ? await viewport.snapshot.findFirstRow() : Infinity
  viewport.moveTo({ x: 0, y })
}

function moveWithinPane({ viewport }: CopyControls, chord: string): void {
  const { topRow, bottomRow } = viewport
  let y = Math.floor((topRow + bottomRow) / 2)
  if (chord === 'H') y = topRow
  if (chord === 'L') y = bottomRow
  viewport.moveTo({ x: 0, y })
}

export const COPY_KEYS: readonly CopyKey[] = [
  { keys: ['h', 'left'], doc: 'Left', takesCount: true, run: ({ viewport }) => viewport.moveBy(-1, 0) },
  {
    keys: ['l', 'right'],
    doc: 'Right',
    takesCount: true,
    run: ({ viewport }) => viewport.moveBy(viewport.cells.widthAt(viewport.cursor), 0),
  },
  { keys: ['j', 'down'], doc: 'Down', takesCount: true, run: ({ viewport }) => viewport.moveBy(0, 1) },
  { keys: ['k', 'up'], doc: 'Up', takesCount: true, run: ({ viewport }) => viewport.moveBy(0, -1) },
  {
    keys: ['w', 'b', 'e', 'W', 'B', 'E'],
    doc: "To the next word, the previous one, or a word's end; in capitals, words end only at spaces",
    takesCount: true,
    run: moveByWord,
  },
  { keys: ['0', 'home'], doc: 'To the start of the row', run: ({ viewport }) => viewport.moveToColumn(0) },
  { keys: ['^'], doc: 'To its first text', run: moveToFirstText },
  { keys: ['$', 'end'], doc: 'To the end of the line', run: moveToLineEnd },
  { keys: ['g', 'G'], doc: 'To the top or bottom of history', run: moveToEndOfHistory },
  { keys: ['H', 'M', 'L'], doc: 'To the top, middle or bottom of the pane', run: moveWithinPane },
  {
    keys: ['pageup', 'pagedown', 'ctrl+f'],
    doc: 'A page up or down',
    takesCount: true,
    run(mode, chord) {
      const page = mode.viewport.rows
      mode.scroll(chord === 'pageup' ? -page : page)
    },
  },
  {
    keys: ['ctrl+u', 'ctrl+d'],
    doc: 'Half a page up or down',
    takesCount: true,
    run(mode, chord) {
      const halfPage = Math.ceil(mode.viewport.rows / 2)
      mode.scroll(chord === 'ctrl+u' ? -halfPage : halfPage)
    },
  },
  {
    keys: ['ctrl+y', 'ctrl+e'],
    doc: 'Scroll by a row',
    takesCount: true,
    run: (mode, chord) => mode.scroll(chord === 'ctrl+y' ? -1 : 1),
  },
  { keys: ['v', 'space'], doc: 'Select characters', run: ({ viewport }) => viewport.toggleSelection('character') },
  { keys: ['V'], doc: 'Select lines', run: ({ viewport }) => viewport.toggleSelection('line') },
  { keys: ['ctrl+v'], doc: 'Select a block', run: ({ viewport }) => viewport.toggleSelection('block') },
  { keys: ['o'], doc: "To the selection's other end", run: ({ viewport }) => viewport.swapSelectionEnds() },
  {
    keys: ['y', 'enter'],
    doc: 'Copy the selection or match, and leave',
    run: (mode, _chord, user) => mode.copyAndClose(user),
  },
  {
    keys: ['/', '?'],
    doc: 'Search down or up, as text or a regular expression',
    run: ({ search }, chord) => search.start(chord === '/' ? 1 : -1),
  },
  {
    keys: ['n', 'N'],
    doc: 'To the next or previous match',
    run: ({ search }, chord) => (chord === 'n' ? search.findNext() : search.findPrevious()),
  },
  {
    keys: ['[', ']'],
    doc: 'To the previous or next prompt',
    run: (mode, chord) => mode.jumpToPromptOrBookmark(chord === '[' ? -1 : 1),
  },
  { keys: ['O'], doc: "Select the previous command's output", run: (mode) => mode.selectCommandText('output', -1) },
  {
    keys: ['Y'],
    doc: "Copy the previous command's output, and leave",
    async run(mode, _chord, user) {
      await mode.selectCommandText('output', -1)
      await mode.copyAndClose(user)
    },
  },
  { keys: ['escape'], doc: 'Drop the selection, or leave', run: (mode) => mode.dropSelectionOrClose() },
  { keys: ['q', 'ctrl+c'], doc: 'Leave', run: (mode) => mode.close() },
]
