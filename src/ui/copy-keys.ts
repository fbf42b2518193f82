/** The keys of copy mode. The reference page comes from this table. */
import type { Dialogs } from '../input/dialogs.ts'
import type { CopyMode } from './copy-mode.ts'

interface CopyKey {
  readonly keys: readonly string[]
  readonly doc: string
  /** A number before it says how many times. */
  readonly repeats?: true
  run(mode: CopyMode, chord: string, user: Dialogs): unknown
}

const by = (mode: CopyMode, x: number, y: number): void => mode.moveTo({ x: mode.cursor.x + x, y: mode.cursor.y + y })
const toColumn = (mode: CopyMode, x: number): void => mode.moveTo({ x, y: mode.cursor.y })
const repeats = true

export const COPY_KEYS: readonly CopyKey[] = [
  { keys: ['h', 'left'], doc: 'Left', repeats, run: (mode) => by(mode, -1, 0) },
  {
    keys: ['l', 'right'],
    doc: 'Right',
    repeats,
    run: (mode) => by(mode, mode.cells.row(mode.cursor.y)[mode.cursor.x + 1] === '' ? 2 : 1, 0),
  },
  { keys: ['j', 'down'], doc: 'Down', repeats, run: (mode) => by(mode, 0, 1) },
  { keys: ['k', 'up'], doc: 'Up', repeats, run: (mode) => by(mode, 0, -1) },
  {
    keys: ['w', 'b', 'e', 'W', 'B', 'E'],
    doc: "To the next word, the previous one, or a word's end; in capitals, words end only at spaces",
    repeats,
    run: (mode, chord) => mode.moveTo(mode.cells.word(mode.cursor, chord.toLowerCase() as 'w', chord < 'a')),
  },
  { keys: ['0', 'home'], doc: 'To the start of the row', run: (mode) => toColumn(mode, 0) },
  {
    keys: ['^'],
    doc: 'To its first text',
    run: (mode) =>
      toColumn(
        mode,
        mode.cells.row(mode.cursor.y).findIndex((cell) => cell !== ' '),
      ),
  },
  {
    keys: ['$', 'end'],
    doc: 'To the end of the line',
    run(mode) {
      const y = mode.selection?.unit === 'block' ? mode.cursor.y : mode.snapshot.lineAround(mode.cursor.y)[1]
      mode.moveTo({ x: mode.cells.row(y).length - 1, y })
    },
  },
  {
    keys: ['g', 'G'],
    doc: 'To the top or bottom of history',
    run: async (mode, chord) => mode.moveTo({ x: 0, y: chord === 'g' ? await mode.snapshot.top() : Infinity }),
  },
  {
    keys: ['H', 'M', 'L'],
    doc: 'To the top, middle or bottom of the pane',
    run: (mode, chord) => mode.moveTo({ x: 0, y: mode.top + (('HML'.indexOf(chord) * (mode.rows - 1)) >> 1) }),
  },
  {
    keys: ['pageup', 'pagedown', 'ctrl+f'],
    doc: 'A page up or down',
    repeats,
    run: (mode, chord) => mode.scroll(chord === 'pageup' ? -mode.rows : mode.rows),
  },
  {
    keys: ['ctrl+u', 'ctrl+d'],
    doc: 'Half a page up or down',
    repeats,
    run: (mode, chord) => mode.scroll((chord === 'ctrl+u' ? -1 : 1) * Math.ceil(mode.rows / 2)),
  },
  {
    keys: ['ctrl+y', 'ctrl+e'],
    doc: 'Scroll by a row',
    repeats,
    run: (mode, chord) => mode.scroll(chord === 'ctrl+y' ? -1 : 1),
  },
  { keys: ['v', 'space'], doc: 'Select characters', run: (mode) => mode.toggleSelection('character') },
  { keys: ['V'], doc: 'Select lines', run: (mode) => mode.toggleSelection('line') },
  { keys: ['ctrl+v'], doc: 'Select a block', run: (mode) => mode.toggleSelection('block') },
  { keys: ['o'], doc: "To the selection's other end", run: (mode) => mode.swapEnds() },
  {
    keys: ['y', 'enter'],
    doc: 'Copy the selection or match, and leave',
    run: (mode, _, user) => mode.copyAndClose(user),
  },
  {
    keys: ['/', '?'],
    doc: 'Search down or up, as text or a regular expression',
    run: (mode, chord) => mode.startSearch(chord === '/' ? 1 : -1),
  },
  {
    keys: ['n', 'N'],
    doc: 'To the next or previous match',
    run: (mode, chord) => mode.searchAgain(chord === 'n' ? 1 : -1),
  },
  {
    keys: ['[', ']'],
    doc: 'To the previous or next prompt',
    run: (mode, chord) => mode.jumpToMark(chord === '[' ? -1 : 1),
  },
  { keys: ['O'], doc: "Select the previous command's output", run: (mode) => mode.selectMarked('output', -1) },
  {
    keys: ['Y'],
    doc: "Copy the previous command's output, and leave",
    run: (mode, _, user) => mode.selectMarked('output', -1).then(() => mode.copyAndClose(user)),
  },
  {
    keys: ['escape'],
    doc: 'Drop the selection, or leave',
    run: (mode) => (mode.selection && mode.byKeys ? (mode.selection = undefined) : mode.close()),
  },
  { keys: ['q', 'ctrl+c'], doc: 'Leave', run: (mode) => mode.close() },
]
