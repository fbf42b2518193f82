/** Lays out an item of a page as the rows that it takes at a width. Only what is on the screen is ever laid out. */
import { parseAnsi } from '../../text/ansi.ts'
import { ansi, BOLD, type Line, type Span } from '../../text/style.ts'
import { visible } from '../../text/visible.ts'
import { lineWidth, sliceLine, wrap } from '../../text/wrap.ts'
import { indexAtLine, type CodeBlock, type Item, type Page } from '../parse/model.ts'
import { sectionEnd } from '../parse/selection.ts'
import { resultNote, resultSymbol } from './result-text.ts'
import type { Results } from './results.ts'
import { faint, spaces, tableRows } from './table-rows.ts'

/** A click on this runs a block or a section. */
export const RUN_BUTTON: Span = { text: '▶', style: { fg: ansi.green, attrs: BOLD } }

const CODE_EDGE = faint('│')
const WRAPPED_CODE_EDGE = faint('┊')
/** Code stands after its edge or result symbol, and a space. */
const CODE_INDENT_COLS = 2

/** `╭ ▶ 2 sh · build ────` */
function blockHeadRow({ id, runnable, language, name, named, interpreter, cwd }: CodeBlock, cols: number): Line {
  const hasOtherInterpreter = runnable && interpreter && !interpreter.startsWith(language)
  const facts = [
    language,
    named && name,
    hasOtherInterpreter && `via ${interpreter}`,
    cwd.length > 0 && `in ${cwd.at(-1)}`,
  ].filter(Boolean)
  const number = runnable ? [RUN_BUTTON, spaces(1), { text: String(id), style: { attrs: BOLD } }] : [faint(String(id))]
  const description = faint(`${visible(` ${facts.join(' · ')}`).trimEnd()} `)
  return sliceLine([faint('╭ '), ...number, description, faint('─'.repeat(cols))], 0, cols)
}

function codeRows(item: Item, page: Page, allResults: Results, cols: number): Line[] {
  const command = item.command === undefined ? undefined : page.commands[item.command]
  const results = command ? allResults.of(command.key) : []
  const symbol = item.line === command?.line ? resultSymbol(results) : undefined
  const wrapped = wrap(parseAnsi(item.text), Math.max(1, cols - CODE_INDENT_COLS), 'cells')
  const rows = wrapped.map((row, index): Line => {
    const edge = index === 0 ? (symbol ?? CODE_EDGE) : WRAPPED_CODE_EDGE
    return [edge, spaces(1), ...row]
  })
  if (results.length === 0 || item.line !== command?.lastLine) return rows

  // The note stands at the right of the command's last row, or of a row of its own if it does not fit there.
  const note = resultNote(results)
  const fits = lineWidth(rows.at(-1)!) + 1 + lineWidth(note) <= cols
  const noteRow = fits ? rows.pop()! : [CODE_EDGE]
  return [...rows, [...noteRow, spaces(cols - lineWidth(noteRow) - lineWidth(note)), ...note]]
}

function headingRows(item: Item, page: Page, cols: number): Line[] {
  const heading = page.headings[indexAtLine(page.headings, item.line)]
  const nextCommand = page.commands[indexAtLine(page.commands, item.line)]
  const hasCommands = heading && nextCommand && nextCommand.line < sectionEnd(page, heading)
  return wrap([...parseAnsi(item.text), ...(hasCommands ? [spaces(1), RUN_BUTTON] : [])], cols)
}

function contentRows(item: Item, page: Page, results: Results, cols: number): Line[] {
  switch (item.kind) {
    case 'rule':
      return [[faint('─'.repeat(cols))]]
    case 'blockHead':
      return [blockHeadRow(page.blocks[item.block! - 1]!, cols)]
    case 'code':
      return codeRows(item, page, results, cols)
    case 'tableRow':
      return tableRows(item.cells!, item.table!, cols)
    case 'heading':
      return headingRows(item, page, cols)
    default:
      return wrap(parseAnsi(item.text), cols)
  }
}

/** Bullets, indents and quote bars take at most half the width. Deep nesting loses its outer ones. */
function marginOf(text: string | undefined, cols: number): Line {
  const margin = parseAnsi(text ?? '')
  const excess = lineWidth(margin) - Math.floor(cols / 2)
  return excess > 0 ? sliceLine(margin, excess, Infinity) : margin
}

/** Returns at least one row, and none that is wider than `cols`. */
export function rowsOf(item: Item, page: Page, results: Results, cols: number): Line[] {
  const firstMargin = marginOf(item.lead, cols)
  const otherMargin = marginOf(item.hang, cols)
  return contentRows(item, page, results, Math.max(1, cols - lineWidth(firstMargin)))
    .map((row, index) => [...(index === 0 ? firstMargin : otherMargin), ...row])
    .map((row) => (lineWidth(row) > cols ? sliceLine(row, 0, cols - 1) : row))
}
