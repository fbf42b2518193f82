/**
 * Reads and writes tmux's layout strings, such as `020a,80x24,0,0{40x24,0,0,1,39x24,41,0,2}`.
 *
 * After a checksum comes a box: its size, its position, and then either a pane's id or the boxes inside it.
 * Those are in `{…}` if they lie side by side, and in `[…]` if they are stacked.
 */
import { Failure, UsageError } from '../base/errors.ts'
import type { Rect, Size } from '../text/geometry.ts'
import { arrange } from './arrange.ts'
import { joinAlong } from './presets.ts'
import { isLeaf, leavesOf, mapLeaves, removeLeaf, type Axis, type Layout } from './tree.ts'

const MAX_STRING_LENGTH = 8192

const CHECKSUM_DIGITS = 4
const CHECKSUM_MASK = 0xffff
const CHECKSUM_TOP_BIT = 15

/** Matches the start of a layout string: `020a,80x`. */
const LAYOUT_STRING_START = /^[\da-f]{4},\d+x/i
const SIZE_AND_POSITION = /(\d{1,5})x(\d{1,5}),\d+,\d+/
/** Old versions of tmux wrote no id. A number that is followed by `x` is the next box's width. */
const OPTIONAL_PANE_ID = /(?:,\d+(?![\dx]))?/
/** Matches `40x24,0,0,1`, and captures the width and the height. */
const BOX_START = new RegExp(SIZE_AND_POSITION.source + OPTIONAL_PANE_ID.source, 'y')

const BRACKETS: Readonly<Record<Axis, { open: string; close: string }>> = {
  cols: { open: '{', close: '}' },
  rows: { open: '[', close: ']' },
}

/** Computes tmux's checksum of all that follows the first comma. It rotates 16 bits right before each addition. */
function checksumOf(body: string): string {
  let sum = 0
  for (const character of body) {
    const rotated = (sum >> 1) | ((sum & 1) << CHECKSUM_TOP_BIT)
    sum = (rotated + character.charCodeAt(0)) & CHECKSUM_MASK
  }
  return sum.toString(16).padStart(CHECKSUM_DIGITS, '0')
}

export function looksLikeLayoutString(text: string): boolean {
  return LAYOUT_STRING_START.test(text)
}

class BoxReader {
  position = 0
  private paneCount = 0

  constructor(private readonly body: string) {}

  /** Reads one box. Its leaves are numbered in reading order. */
  readBox(): { layout: Layout; size: Size } {
    BOX_START.lastIndex = this.position
    const match = BOX_START.exec(this.body)
    if (!match) throw this.syntaxError()
    this.position = BOX_START.lastIndex
    const size = { cols: Number(match[1]), rows: Number(match[2]) }

    if (this.skip(BRACKETS.cols.open)) return { layout: this.readInnerBoxes('cols'), size }
    if (this.skip(BRACKETS.rows.open)) return { layout: this.readInnerBoxes('rows'), size }
    this.paneCount++
    // A layout that is a single pane is just that pane's number.
    return { layout: this.paneCount - 1, size }
  }

  syntaxError(): UsageError {
    // The body starts after the checksum and its comma, and the message counts characters from 1.
    return new UsageError(`the layout is malformed at character ${CHECKSUM_DIGITS + 2 + this.position}`)
  }

  private readInnerBoxes(axis: Axis): Layout {
    const boxes = [this.readBox()]
    while (this.skip(',')) boxes.push(this.readBox())
    if (!this.skip(BRACKETS[axis].close)) throw this.syntaxError()
    const members = boxes.map(({ layout, size }) => ({ layout, cells: size[axis] }))
    return joinAlong(axis, members)
  }

  /** Moves past this character if it comes next, and returns whether it did. */
  private skip(character: string): boolean {
    if (this.body[this.position] !== character) return false
    this.position++
    return true
  }
}

/** Returns a tree whose leaves are 0, 1, 2 and so on. Throws a `UsageError` that says what is wrong with the text. */
export function parseLayoutString(text: string): Layout {
  if (text.length > MAX_STRING_LENGTH) throw new UsageError(`a layout has at most ${MAX_STRING_LENGTH} characters`)
  const body = text.slice(CHECKSUM_DIGITS + 1)
  const reader = new BoxReader(body)
  const { layout } = reader.readBox()
  if (reader.position < body.length) throw reader.syntaxError()

  const checksum = checksumOf(body)
  if (!text.toLowerCase().startsWith(`${checksum},`))
    throw new UsageError(`the layout's checksum should be ${checksum}`)
  return layout
}

/**
 * Replaces the leaves of a parsed layout string with these panes, in order. As in tmux, leaves that are left over are
 * dropped. A place is one leaf's number, from 0.
 */
export function fillPlaces(places: Layout, paneIds: readonly number[]): Layout {
  const placeCount = leavesOf(places).length
  if (placeCount < paneIds.length) {
    throw new Failure(`the tab has ${paneIds.length} panes, but the layout has room for ${placeCount}`)
  }
  let layout = places
  for (let place = paneIds.length; place < placeCount; place++) layout = removeLeaf(layout, place) ?? layout
  return mapLeaves(layout, (place) => paneIds[place]!)
}

/** Writes the layout as it is on a screen of this size. */
export function layoutString(layout: Layout, { cols, rows }: Size): string {
  const { rects } = arrange(layout, { x: 0, y: 0, cols, rows })

  function rectOf(node: Layout): Rect {
    const paneIds = leavesOf(node)
    const { x, y } = rects.get(paneIds[0]!)!
    const last = rects.get(paneIds.at(-1)!)!
    return { x, y, cols: last.x + last.cols - x, rows: last.y + last.rows - y }
  }
  /** tmux has one list for all the boxes in a row, where the tree has splits inside splits. */
  function membersAlong(axis: Axis, node: Layout): Layout[] {
    if (isLeaf(node) || node.axis !== axis) return [node]
    return [...membersAlong(axis, node.first), ...membersAlong(axis, node.second)]
  }
  function writeBox(node: Layout): string {
    const rect = rectOf(node)
    const start = `${rect.cols}x${rect.rows},${rect.x},${rect.y}`
    if (isLeaf(node)) return `${start},${node}`
    const { open, close } = BRACKETS[node.axis]
    return start + open + membersAlong(node.axis, node).map(writeBox).join(',') + close
  }

  const body = writeBox(layout)
  return `${checksumOf(body)},${body}`
}
