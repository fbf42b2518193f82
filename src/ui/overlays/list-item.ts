/** Draws one item of a searchable list, such as `› 2 🐈 Label  detail          ctrl+b z`. */
import { BOLD, mergeStyles, UNDERLINE, type Line, type Style } from '../../text/style.ts'
import type { Surface } from '../../text/surface.ts'
import { visible } from '../../text/visible.ts'
import { truncate, widthOf } from '../../text/width.ts'
import { FAINT, SELECTED } from '../chrome.ts'
import type { ListMatch } from './list-search.ts'

const MATCHED_CHARACTER: Style = { attrs: BOLD | UNDERLINE }
const DETAIL_GAP_COLS = 2

// A label or a detail may be very long, so each is first cut to a length that is still more than its row can show.
const MAX_LABEL_LENGTH_PER_COLUMN = 4
const MAX_DETAIL_LENGTH = 1000

const ASCII_WITHOUT_COMBINING_CHARACTER = /[ -~](?!\p{M})/u
const CHARACTER_AND_FOLLOWING_NON_ASCII = /.[^ -~]*/su
/**
 * The smallest stretch of a label that can be styled alone without splitting an emoji or an accented letter.
 * For example, `ab漢字c` has `a`, `b`, `漢字` and `c`.
 */
const STYLABLE_TEXT = new RegExp(
  `${ASCII_WITHOUT_COMBINING_CHARACTER.source}|${CHARACTER_AND_FOLLOWING_NON_ASCII.source}`,
  'gsu',
)

/** Returns an item's label, with the characters that matched the query emphasized. */
function styledLabel({ choice, fuzzy }: ListMatch<unknown>, cols: number): Line {
  const plainStyle = choice.disabled ? mergeStyles(choice.style, FAINT) : choice.style
  const matchedStyle = mergeStyles(plainStyle, MATCHED_CHARACTER)
  // `fuzzy` says which characters of the label the query matched, if the match was a fuzzy one.
  const matchedIndexes = new Set(fuzzy?.indexes)
  const label = choice.label.slice(0, cols * MAX_LABEL_LENGTH_PER_COLUMN)

  const spans: { text: string; style?: Style }[] = []
  for (const stretch of label.matchAll(STYLABLE_TEXT)) {
    const style = matchedIndexes.has(stretch.index) ? matchedStyle : plainStyle
    const previous = spans.at(-1)
    if (previous && previous.style === style) previous.text += stretch[0]
    else spans.push({ text: stretch[0], style })
  }
  return spans
}

interface ItemState {
  readonly isHighlighted: boolean
  /** The digit that chooses the item, or a space to line it up with those that have one. */
  readonly digit: string | undefined
}

/** Draws an item on a surface of one row. */
export function drawListItem(row: Surface, match: ListMatch<unknown>, { isHighlighted, digit }: ItemState): void {
  const { detail, icon, keys = '' } = match.choice
  let prefix = isHighlighted ? '› ' : '  '
  if (digit) prefix += `${digit} `
  if (icon) prefix += `${icon} `

  // The keys are left out if they would take half of the row. Otherwise one cell separates them from the text.
  const shownKeys = widthOf(keys) < row.cols / 2 ? visible(keys) : ''
  const keysStart = row.cols - widthOf(shownKeys)
  const textArea = row.sub({ x: 0, y: 0, cols: shownKeys ? keysStart - 1 : row.cols, rows: 1 })

  const labelEnd = textArea.writeLine(0, 0, [{ text: prefix }, ...styledLabel(match, row.cols)])
  if (detail) {
    const detailStart = labelEnd + DETAIL_GAP_COLS
    const shownDetail = truncate(visible(detail.slice(0, MAX_DETAIL_LENGTH)), textArea.cols - detailStart)
    textArea.write(detailStart, 0, shownDetail, FAINT)
  }
  row.write(keysStart, 0, shownKeys, FAINT)
  if (isHighlighted) row.highlight(SELECTED)
}
