/** Lays out an item of a page as the rows that it takes at a width. Only what is on the screen is ever laid out. */
import { parseAnsi } from '../../text/ansi.ts'
import { ansi, BOLD, DIM, type Line, type Span, type Style } from '../../text/style.ts'
import { visible } from '../../text/visible.ts'
import { lineWidth, sliceLine, wrap } from '../../text/wrap.ts'
import { firstIndexFromLine, type CodeBlock, type Item, type Page } from '../parse/model.ts'
import { sectionEnd } from '../parse/selection.ts'
import { wrapCode } from './code-wrap.ts'
import { resultNote, resultSymbol } from './result-text.ts'
import type { Results } from './results.ts'
import { faint, spaces, tableRows } from './table-rows.ts'

/** A click on this runs a block or a section. */
export const RUN_BUTTON: Span = { text: '▶', style: { fg: ansi.green, attrs: BOLD } }

/**
 * The style of the lines that set a block apart where it has no background colour. row-painter.ts finds those lines by
 * comparing their style with this very object.
 */
export const FRAME_STYLE: Style = { attrs: DIM }

/** The style of the gap between a command and its result's note. row-painter.ts finds the gap by this very object. */
export const NOTE_GAP_STYLE: Style = {}
/** After a narrower gap, the note could be read as part of the command. */
const MIN_NOTE_GAP_COLS = 3

/** Makes a piece of the lines around a code block. */
const frame = (text: string): Span => ({ text, style: FRAME_STYLE })
const CODE_EDGE = frame('│')
const WRAPPED_CODE_EDGE = faint('↪')
/** Code stands after its edge or result symbol, and a space. */
const CODE_INDENT_COLS = 2

/** Lays out the row above a code block, such as `▶ 2 sh · build ────`. */
function blockHeadRow({ id, runnable, language, name, named, interpreter, cwd }: CodeBlock, cols: number): Line {
  const hasOtherInterpreter = runnable && interpreter && !interpreter.startsWith(language)
  const facts = [
    language,
    // Unless the file has named the block, its name only repeats its first command.
    named && name,
    hasOtherInterpreter && `via ${interpreter}`,
    cwd.length > 0 && `in ${cwd.at(-1)}`,
  ].filter(Boolean)
  const number = runnable
    ? [RUN_BUTTON, spaces(1), { text: String(id), style: { attrs: BOLD } }]
    : [frame('╭ '), faint(String(id))]
  const description = faint(`${visible(` ${facts.join(' · ')}`).trimEnd()} `)
  return sliceLine([...number, description, frame('─'.repeat(cols))], 0, cols)
}

/** Lays out one line of code. A command's first line has its result's symbol, and its last a note such as `exit 3`. */
function codeRows(item: Item, page: Page, allResults: Results, cols: number): Line[] {
  const command = item.command === undefined ? undefined : page.commands[item.command]
  const results = command ? allResults.of(command.key) : []
  const symbol = item.line === command?.line ? resultSymbol(results) : undefined
  const wrapped = wrapCode(parseAnsi(item.text), Math.max(1, cols - CODE_INDENT_COLS))
  const rows = wrapped.map((row, index): Line => {
    const edge = index === 0 ? (symbol ?? CODE_EDGE) : WRAPPED_CODE_EDGE
    return [edge, spaces(1), ...row]
  })
  if (results.length === 0 || item.line !== command?.lastLine) return rows

  // The note stands at the right of the command's last row, or of a row of its own if it does not fit there.
  const note = resultNote(results)
  const fits = lineWidth(rows.at(-1)!) + MIN_NOTE_GAP_COLS + lineWidth(note) <= cols
  // A note that says only how long the command took, or that it is queued, gets no row of its own. That row would move
  // the rest of the page. A result with `keptSince` is from before this notebook was opened, and shows its age too.
  const isOnlyTime = results.length === 1 && results[0]!.state === 'ok' && results[0]!.keptSince === undefined
  if (!fits && (isOnlyTime || results.every(({ state }) => state === 'queued'))) return rows
  const noteRow = fits ? rows.pop()! : [CODE_EDGE]
  const gap = { ...spaces(cols - lineWidth(noteRow) - lineWidth(note)), style: NOTE_GAP_STYLE }
  return [...rows, [...noteRow, gap, ...note]]
}

/** Whether a row has no code, but only the note of a result that did not fit beside its command. */
export function holdsOnlyResult(row: Line): boolean {
  const gapIndex = row.findIndex(({ style }) => style === NOTE_GAP_STYLE)
  return gapIndex > 0 && row[gapIndex - 1] === CODE_EDGE
}

/** Whether an item is a top-level heading. */
export function isTitle({ kind, line }: Item, { headings }: Page): boolean {
  return kind === 'heading' && headings[firstIndexFromLine(headings, line)]?.depth === 1
}

function headingRows(item: Item, page: Page, cols: number): Line[] {
  const heading = page.headings[firstIndexFromLine(page.headings, item.line)]
  const nextCommand = page.commands[firstIndexFromLine(page.commands, item.line)]
  const hasCommands = heading && nextCommand && nextCommand.line < sectionEnd(page, heading)
  // A title's background takes the first cell of the gap.
  const gap = spaces(isTitle(item, page) ? 2 : 1)
  return wrap([...parseAnsi(item.text), ...(hasCommands ? [gap, RUN_BUTTON] : [])], cols)
}

function contentRows(item: Item, page: Page, results: Results, cols: number): Line[] {
  switch (item.kind) {
    case 'rule':
      return [[faint('─'.repeat(cols))]]
    case 'blockHead':
      // The ids of blocks count from 1.
      return [blockHeadRow(page.blocks[item.block! - 1]!, cols)]
    case 'code':
      return codeRows(item, page, results, cols)
    case 'tableRow':
      return tableRows(item.cells!, item.table!, cols, item.isTableHeader!)
    case 'heading':
      return headingRows(item, page, cols)
    default:
      return wrap(parseAnsi(item.text), cols)
  }
}

/**
 * The bullets, indents and quote bars before a row. They take at most half the width, so deep nesting loses its outer
 * ones.
 */
export function marginOf(text: string | undefined, cols: number): Line {
  const margin = parseAnsi(text ?? '')
  const excess = lineWidth(margin) - Math.floor(cols / 2)
  return excess > 0 ? sliceLine(margin, excess, Infinity) : margin
}

/**
 * Lays out an item, with the margin `lead` before its first row and `hang` before the others. Returns at least one row,
 * and none that is wider than `cols`. Without `pictureRows`, a picture shows as its text.
 */
export function rowsOf(
  item: Item,
  page: Page,
  results: Results,
  cols: number,
  pictureRows?: (address: string, cols: number) => Line[],
): Line[] {
  const firstMargin = marginOf(item.lead, cols)
  const otherMargin = marginOf(item.hang, cols)
  const contentCols = Math.max(1, cols - lineWidth(firstMargin))
  const rows =
    item.picture && pictureRows ? pictureRows(item.picture, contentCols) : contentRows(item, page, results, contentCols)
  return rows
    .map((row, index) => [...(index === 0 ? firstMargin : otherMargin), ...row])
    .map((row) => (lineWidth(row) > cols ? sliceLine(row, 0, cols - 1) : row))
}
