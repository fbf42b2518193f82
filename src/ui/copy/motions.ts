/** vi's motions that look for something: a character (`f`), a matching bracket (`%`), or a blank row (`{`). */
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Point } from '../../text/geometry.ts'
import type { CellReader } from './cell-reader.ts'
import type { TextDirection } from './selection.ts'

/** A motion through a long history lets other work run after this many rows. */
const ROWS_PER_TURN = 200
/** Later keys wait for a motion, so one that finds nothing gives up after this many rows. */
const MAX_BRACKET_ROWS = 10_000

const OPENING_BRACKETS = ['(', '[', '{']
const CLOSING_BRACKETS = [')', ']', '}']

/** What `f`, `t`, `F` or `T` looked for, which `;` and `,` look for again. */
export interface CharacterJump {
  readonly character: string
  readonly direction: TextDirection
  /** Whether the cursor stops just before the character, as for `t`. */
  readonly stopsShort: boolean
}

/** A cell's text, with its column and row. */
interface PlacedCell extends Point {
  readonly text: string
}

/** Lists the characters of a row that lie beyond `from` in a direction (1 forward, -1 back), nearest first. */
function cellsBeyond(cells: CellReader, y: number, from: Point, direction: TextDirection): PlacedCell[] {
  const row = cells.row(y).map((text, x) => ({ text, x, y }))
  const beyond = row.filter(({ x }) => !cells.isWideTail(x, y) && (y !== from.y || Math.sign(x - from.x) === direction))
  return direction > 0 ? beyond : beyond.reverse()
}

/** Lists the characters beyond `from` in its line, which may have wrapped, nearest first. */
function restOfLine(cells: CellReader, from: Point, direction: TextDirection): PlacedCell[] {
  const [firstRow, lastRow] = cells.snapshot.lineAround(from.y)
  const rest: PlacedCell[] = []
  for (let y = from.y; y >= firstRow && y <= lastRow; y += direction)
    rest.push(...cellsBeyond(cells, y, from, direction))
  return rest
}

/** Returns where a jump lands after `count` of its character, if the line has that many. */
export function findCharacter(cells: CellReader, from: Point, jump: CharacterJump, count: number): Point | undefined {
  const rest = restOfLine(cells, from, jump.direction)
  // Stopping short of the very next character would be no move at all, so that one is passed over.
  const landings = rest.flatMap((cell, index) => {
    if (cell.text !== jump.character) return []
    return jump.stopsShort ? (rest[index - 1] ?? []) : cell
  })
  return landings[count - 1]
}

/** Finds the partner of the bracket at `from`, or else of the next bracket in its line. */
export async function findMatchingBracket(cells: CellReader, from: Point): Promise<Point | undefined> {
  const isBracket = ({ text }: PlacedCell): boolean =>
    OPENING_BRACKETS.includes(text) || CLOSING_BRACKETS.includes(text)
  // The search starts one column early, so that the character at `from` counts too.
  const start = restOfLine(cells, { x: from.x - 1, y: from.y }, 1).find(isBracket)
  if (!start) return undefined
  const direction = OPENING_BRACKETS.includes(start.text) ? 1 : -1
  const partner =
    direction > 0
      ? CLOSING_BRACKETS[OPENING_BRACKETS.indexOf(start.text)]
      : OPENING_BRACKETS[CLOSING_BRACKETS.indexOf(start.text)]

  let depth = 1
  for (let rowCount = 0; rowCount < MAX_BRACKET_ROWS; rowCount++) {
    const y = start.y + rowCount * direction
    if (!cells.snapshot.row(y)) break
    for (const cell of cellsBeyond(cells, y, start, direction)) {
      if (cell.text === start.text) depth++
      if (cell.text === partner) depth--
      if (depth === 0) return cell
    }
    if ((rowCount + 1) % ROWS_PER_TURN === 0) await nextTurn()
  }
  return undefined
}

/** Finds the blank row after `count` paragraphs, or else the end of the text. */
export async function findParagraphEdge(
  cells: CellReader,
  fromRow: number,
  direction: TextDirection,
  count: number,
): Promise<Point> {
  const { snapshot } = cells
  const isBlank = (y: number): boolean => snapshot.row(y)!.line.every(({ text }) => text.trim() === '')
  let y = fromRow
  let paragraphsLeft = count
  while (paragraphsLeft > 0 && snapshot.row(y + direction)) {
    if (!isBlank(y) && isBlank(y + direction)) paragraphsLeft--
    y += direction
    if (y % ROWS_PER_TURN === 0) await nextTurn()
  }
  return { x: 0, y }
}
