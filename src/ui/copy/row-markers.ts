/**
 * Finds prompts, command lines and output in a snapshot, by its row markers. A row marker is the place where the shell
 * said (with OSC 133) that one of those begins or ends, or where the user added a bookmark. A snapshot is a pane's
 * screen and history as they were at one moment. A direction is 1 for down and -1 for up.
 */
import type { RowMarker } from '../../terminal/rows.ts'
import type { Snapshot } from '../../terminal/snapshot.ts'
import type { Terminal } from '../../terminal/terminal.ts'
import type { Point } from '../../text/geometry.ts'
import { comparePoints, type TextDirection, type TextRange } from './selection.ts'

/** A row marker, with the row that it was found in. */
export type PlacedMarker = RowMarker & Point

type MarkerFilter = (marker: RowMarker) => boolean

/** Whether the user can jump to a marker: it is a prompt or a bookmark, and they have not cleared it. */
export function isJumpTarget({ kind, command }: RowMarker, { shell }: Terminal): boolean {
  // `command` is the id of the shell command that the marker belongs to. A bookmark has the kind `user`.
  const wasCleared = command < shell.firstUnclearedId || shell.clearedIds.has(command)
  return (kind === 'prompt' || kind === 'user') && !wasCleared
}

/** Returns the nearest marker that `accepts` takes, in `fromRow` or beyond it. */
export async function findRowMarker(
  snapshot: Snapshot,
  fromRow: number,
  direction: TextDirection,
  accepts: MarkerFilter,
): Promise<PlacedMarker | undefined> {
  if (!snapshot.row(fromRow)) return undefined
  // Only the stretches of rows that may hold a marker are read.
  for await (const [firstRow, lastRow] of snapshot.rangesMatching('marks', fromRow, direction)) {
    const nearestRow = direction > 0 ? firstRow : lastRow
    for (let y = nearestRow; y >= firstRow && y <= lastRow; y += direction) {
      const marker = snapshot.row(y)?.markers?.find(accepts)
      if (marker) return { ...marker, y }
    }
  }
  return undefined
}

/**
 * If the oldest marker is a command's end, the start of that command's output has been cleared away or has left the
 * history. This returns a stand-in marker for what is left of the output, at the very top.
 */
async function findTruncatedOutput(snapshot: Snapshot): Promise<PlacedMarker | undefined> {
  const topRow = await snapshot.findFirstRow()
  const oldest = await findRowMarker(snapshot, topRow, 1, () => true)
  return oldest?.kind === 'end' ? { kind: 'output', command: oldest.command, x: 0, y: topRow } : undefined
}

/** What the user types for a command (`input`), or what the command prints (`output`). */
export type CommandText = 'input' | 'output'

/** Returns where the nearest command line or output starts. With `commandNumber`, only that command counts. */
export async function findCommandText(
  snapshot: Snapshot,
  fromRow: number,
  direction: TextDirection,
  { kind, commandNumber }: { kind: CommandText; commandNumber?: number },
): Promise<PlacedMarker | undefined> {
  const accepts: MarkerFilter = (marker) =>
    marker.kind === kind && (commandNumber === undefined || marker.command === commandNumber)
  const marker = await findRowMarker(snapshot, fromRow, direction, accepts)
  if (marker || kind !== 'output' || direction > 0) return marker

  const truncated = await findTruncatedOutput(snapshot)
  return truncated && truncated.y <= fromRow && accepts(truncated) ? truncated : undefined
}

/** A column of `Infinity` stands for the end of a row. */
function cellBefore({ x, y }: Point): Point {
  return x > 0 ? { x: x - 1, y } : { x: Infinity, y: y - 1 }
}

/** Returns the cells of the command line or output that starts at a marker, unless it has none. */
export async function rangeOfCommandText(snapshot: Snapshot, start: PlacedMarker): Promise<TextRange | undefined> {
  const closingKinds = start.kind === 'input' ? ['output', 'end'] : ['end']
  const closesRange: MarkerFilter = ({ kind, command }) =>
    command > start.command || (command === start.command && closingKinds.includes(kind))
  const closingMarker = await findRowMarker(snapshot, start.y, 1, closesRange)

  // A command that is still running has no closing marker yet.
  const end = closingMarker ? cellBefore(closingMarker) : { x: Infinity, y: snapshot.lastTextRow }
  if (comparePoints(start, end) > 0) return undefined
  return { start, end: { x: Math.min(end.x, snapshot.cols - 1), y: end.y } }
}
