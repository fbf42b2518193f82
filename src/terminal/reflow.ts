/**
 * Resizes the emulator and wraps its main screen anew. History knows no width, so the screen's rows are pushed into
 * it, and those that fit are taken back at the new width. Two temporary row markers go along, to show afterwards where
 * the cursor and the old top row have ended up.
 */
import type { Point, Size } from '../text/geometry.ts'
import { countUsedRows, firstRowOfLine, readTrimmedRow } from './buffer-rows.ts'
import type { History } from './history.ts'
import type { RowMarker, Row } from './rows.ts'
import { readCells, usedCols, type Emulator } from './xterm-internals.ts'

// The temporary markers are both of the kind `cursor`. They belong to no command, so their `command` field is free to
// hold these ids, which tell them apart.
const CURSOR_MARKER_ID = 0
const TOP_ROW_MARKER_ID = 1

export interface ReflowOptions {
  /**
   * Whether a shell is showing its prompt. The rows of the line being typed are then cut rather than wrapped, because
   * the shell is about to draw over as many rows as it last drew.
   */
  readonly atPrompt?: boolean
}

export function reflow(emulator: Emulator, history: History, size: Size, { atPrompt = false }: ReflowOptions): void {
  const { xterm, mainBuffer: main } = emulator
  const isMainHidden = emulator.activeBuffer !== main
  // While the alternate screen shows, the main screen's cursor is the one that was saved at the switch.
  const cursor = isMainHidden ? { x: main.savedX, y: Math.min(main.savedY, xterm.rows - 1) } : { x: main.x, y: main.y }
  const usedRows = Math.max(countUsedRows(main, xterm), cursor.y + 1)
  const wasFull = usedRows === xterm.rows
  const firstCutRow = atPrompt ? firstRowOfLine(main, cursor.y) : usedRows

  pushScreen(emulator, history, { cursor, usedRows, firstCutRow, newCols: size.cols })
  for (let y = 0; y < xterm.rows; y++) main.lines.set(y, main.getBlankLine())
  main.y = 0
  xterm.resize(size.cols, size.rows)

  const taken = takeScreenBack(history, size)
  const cursorRow = Math.max(0, findMarkedRow(taken, CURSOR_MARKER_ID))
  // A screen that had room to spare, as after `clear`, keeps its top row rather than drawing history back down.
  const highestTop = wasFull ? 0 : findMarkedRow(taken, TOP_ROW_MARKER_ID)
  const top = Math.min(cursorRow, Math.max(taken.length - size.rows, highestTop, 0))
  placeRows(emulator, history, taken.slice(0, top + size.rows), top)

  main.x = Math.min(findMarker(taken[cursorRow], CURSOR_MARKER_ID)?.x ?? 0, size.cols)
  main.y = cursorRow - top
  if (isMainHidden) {
    main.savedX = main.x
    main.savedY = main.y
  }
}

/** What `pushScreen` needs to know of the screen before the resize. */
interface PushPlan {
  readonly cursor: Point
  readonly usedRows: number
  /** The rows from this one on are cut to `newCols`, each as a line of its own. */
  readonly firstCutRow: number
  readonly newCols: number
}

/** Pushes the main screen's used rows into history, with the temporary markers. */
function pushScreen({ xterm, mainBuffer }: Emulator, history: History, plan: PushPlan): void {
  const { cursor, usedRows, firstCutRow, newCols } = plan
  for (let y = 0; y < usedRows; y++) {
    const cells = mainBuffer.lines.get(y)
    const isCut = y >= firstCutRow
    const markers = [...(cells.markers ?? [])]
    if (y === 0) markers.push({ kind: 'cursor', x: 0, command: TOP_ROW_MARKER_ID })
    if (y === cursor.y) {
      const x = isCut ? Math.min(cursor.x, newCols) : cursor.x
      markers.push({ kind: 'cursor', x, command: CURSOR_MARKER_ID })
    }

    if (isCut) {
      const line = readCells(cells, Math.min(usedCols(cells, xterm.cols), newCols), 'unstyled')
      history.endLine()
      history.push({ line, wraps: false, markers })
    } else {
      if (!cells.isWrapped) history.endLine()
      history.push({ ...readTrimmedRow(mainBuffer, y, xterm), markers })
    }
  }
}

/**
 * Takes at least a screenful back out of history, and more until the old top row is among the rows. So no temporary
 * marker stays behind in history, where it would mislead the next resize.
 */
function takeScreenBack(history: History, { cols, rows }: Size): Row[] {
  let taken = history.takeNewest(rows, cols)
  while (findMarkedRow(taken, TOP_ROW_MARKER_ID) < 0) {
    const older = history.takeNewest(rows, cols)
    if (older.length === 0) break
    taken = [...older, ...taken]
  }
  return taken
}

/** Puts the rows from index `top` on onto the main screen, and returns those before it to history. */
function placeRows(emulator: Emulator, history: History, rows: readonly Row[], top: number): void {
  rows.forEach((row, index) => {
    const continuesLine = rows[index - 1]?.wraps ?? false
    const markers = row.markers?.filter(({ kind }) => kind !== 'cursor')
    if (index < top) {
      if (!continuesLine) history.endLine()
      history.push({ ...row, markers })
    } else {
      const cells = emulator.createRow(row.line)
      cells.isWrapped = continuesLine
      cells.markers = markers?.length ? markers : undefined
      emulator.mainBuffer.lines.set(index - top, cells)
    }
  })
}

function findMarker(row: Row | undefined, id: number): RowMarker | undefined {
  return row?.markers?.find(({ kind, command }) => kind === 'cursor' && command === id)
}

/** Returns the index of the row with this temporary marker, or -1. */
function findMarkedRow(rows: readonly Row[], id: number): number {
  return rows.findIndex((row) => findMarker(row, id) !== undefined)
}
