/** An item as the rows that it takes at a width. Only what is on the screen is ever laid out. */
import { parseAnsi } from '../../text/ansi.ts'
import { ansi, BOLD, DIM, type Line, type Span, type Style } from '../../text/style.ts'
import { visible } from '../../text/visible.ts'
import { lineWidth, sliceLine, wrap } from '../../text/wrap.ts'
import { indexAtLine, type CodeBlock, type Item, type NotebookCommand, type Page, type Table } from '../parse/model.ts'
import { sectionEnd } from '../parse/selection.ts'
import type { Result } from '../run/runner.ts'

const faint: Style = { attrs: DIM }
export const BUTTON: Span = { text: '▶', style: { fg: ansi.green, attrs: BOLD } }
const spaces = (count: number): Span => ({ text: ' '.repeat(Math.max(0, count)) })

const STATES: Readonly<Record<Result['state'], Span>> = {
  queued: { text: '·', style: faint },
  running: { text: '●', style: { fg: ansi.yellow } },
  ok: { text: '✓', style: { fg: ansi.green } },
  failed: { text: '✗', style: { fg: ansi.red, attrs: BOLD } },
  sent: { text: '→', style: { fg: ansi.cyan } },
}

export function formatDuration(milliseconds: number): string {
  const seconds = Math.floor(milliseconds / 1000)
  if (seconds < 60) return `${(milliseconds / 1000).toFixed(1)}s`
  return seconds < 3600
    ? `${Math.floor(seconds / 60)}m${seconds % 60}s`
    : `${Math.floor(seconds / 3600)}h${Math.floor(seconds / 60) % 60}m`
}

function noteOf({ state, exitCode, started, milliseconds = 0 }: Result): string {
  if (state === 'running')
    return `running ${formatDuration(Math.floor((Date.now() - started!) / 1000) * 1000).replace('.0', '')}`
  return state === 'ok' ? formatDuration(milliseconds) : state === 'failed' ? `exit ${exitCode}` : state
}

/** A result in one line, for when its command is out of view. */
export function summaryOf({ text }: NotebookCommand, result: Result): string {
  return `${STATES[result.state].text} ${noteOf(result)} · ${text.slice(0, 200).split('\n', 1)[0]}`
}

function blockHead({ id, runnable, language, name, named, interpreter, cwd }: CodeBlock, cols: number): Line {
  const about = [
    language,
    named && name,
    runnable && interpreter && !interpreter.startsWith(language) && `via ${interpreter}`,
    cwd.length > 0 && `in ${cwd.at(-1)}`,
  ]
  const line = [
    { text: '╭ ', style: faint },
    ...(runnable ? [BUTTON, spaces(1)] : []),
    { text: String(id), style: runnable ? { attrs: BOLD } : faint },
    { text: visible(` ${about.filter(Boolean).join(' · ')}`).trimEnd() + ' ', style: faint },
  ]
  return sliceLine([...line, { text: '─'.repeat(cols), style: faint }], 0, cols)
}

function codeRows(item: Item, page: Page, results: ReadonlyMap<string, Result>, cols: number): Line[] {
  const command = page.commands[item.command ?? -1]
  const result = command && results.get(command.key)
  const state = result && STATES[result.state]
  const rows = wrap(parseAnsi(item.text), Math.max(1, cols - 2), 'cells').map((row, at): Line => {
    const edge =
      at > 0 ? { text: '┊', style: faint } : state && item.line === command.line ? state : { text: '│', style: faint }
    return [edge, spaces(1), ...row]
  })
  if (!result || item.line !== command.lastLine) return rows
  const note = { text: noteOf(result), style: result.state === 'ok' ? faint : state!.style }
  if (lineWidth(rows.at(-1)!) + note.text.length + 1 > cols) rows.push([{ text: '│', style: faint }])
  const last = rows.pop()!
  return [...rows, [...last, spaces(cols - lineWidth(last) - note.text.length), note]]
}

/** Narrower than this, a column would break ordinary words. */
const NARROWEST_COLUMN = 16

function tableRows(cells: readonly string[], { header, widths: wanted, align }: Table, cols: number): Line[] {
  const isHeader = cells.every((cell, at) => cell === header[at])
  const room = cols - 3 * (wanted.length - 1)
  const rule = (text: string): Line => [{ text, style: faint }]
  const widthsUpTo = (limit: number): number[] => wanted.map((width) => Math.min(width, limit))
  const fits = (limit: number): boolean => widthsUpTo(limit).reduce((sum, width) => sum + width) <= room
  if (!fits(NARROWEST_COLUMN)) {
    // Too many columns for this pane: each row becomes a record.
    if (isHeader) return [rule('─'.repeat(cols))]
    return [
      ...cells.flatMap((cell, at) => wrap([...parseAnsi(header[at]!), { text: ': ' }, ...parseAnsi(cell)], cols)),
      rule('─'.repeat(cols)),
    ]
  }
  let limit = room
  while (!fits(limit)) limit--
  const widths = widthsUpTo(limit)
  const wrapped = cells.map((cell, at) => wrap(parseAnsi(cell), widths[at]!))
  const rows = Array.from({ length: Math.max(...wrapped.map(({ length }) => length)) }, (_, y) =>
    wrapped.flatMap((lines, at) => {
      const line = lines[y] ?? []
      const spare = widths[at]! - lineWidth(line)
      const before = align[at] === 'right' ? spare : align[at] === 'center' ? spare >> 1 : 0
      return [...(at > 0 ? rule(' │ ') : []), spaces(before), ...line, spaces(spare - before)]
    }),
  )
  return isHeader ? [...rows, rule(widths.map((width) => '─'.repeat(width)).join('─┼─'))] : rows
}

function contentRows(item: Item, page: Page, results: ReadonlyMap<string, Result>, cols: number): Line[] {
  switch (item.kind) {
    case 'rule':
      return [[{ text: '─'.repeat(cols), style: faint }]]
    case 'blockHead':
      return [blockHead(page.blocks[item.block! - 1]!, cols)]
    case 'code':
      return codeRows(item, page, results, cols)
    case 'tableRow':
      return tableRows(item.cells!, item.table!, cols)
    case 'heading': {
      const heading = page.headings[indexAtLine(page.headings, item.line)]
      const first = page.commands[indexAtLine(page.commands, item.line)]
      const runs = heading && first && first.line < sectionEnd(page, heading)
      return wrap([...parseAnsi(item.text), ...(runs ? [spaces(1), BUTTON] : [])], cols)
    }
    default:
      return wrap(parseAnsi(item.text), cols)
  }
}

/** At least one row, and none wider than `cols`. */
export function rowsOf(item: Item, page: Page, results: ReadonlyMap<string, Result>, cols: number): Line[] {
  // Deep nesting gives up its outer margins before the text has no room left.
  const margin = (text = ''): Line => {
    const line = parseAnsi(text)
    const excess = lineWidth(line) - (cols >> 1)
    return excess > 0 ? sliceLine(line, excess, Infinity) : line
  }
  const [lead, hang] = [margin(item.lead), margin(item.hang)]
  const rows = contentRows(item, page, results, Math.max(1, cols - lineWidth(lead)))
  return rows
    .map((row, at) => [...(at === 0 ? lead : hang), ...row])
    .map((row) => (lineWidth(row) > cols ? sliceLine(row, 0, cols - 1) : row))
}
