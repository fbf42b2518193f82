/** The text of `wtx help`, made from the commands' own definitions. Each help page fits a screen of 80 by 24. */
import type { Flag, Flags, Syntax } from '../actions/syntax.ts'
import { textOf } from '../text/style.ts'
import { wrap } from '../text/wrap.ts'
import { GLOBAL_FLAGS } from './global-flags.ts'

const PAGE_COLS = 80
const INDENT = '  '
const COLUMN_GAP_COLS = 2

type TableEntry = readonly [label: string, description: string]

function wrapText(text: string, cols: number): string[] {
  return wrap([{ text }], cols).map(textOf)
}

/** The commands' descriptions are also used in the Markdown reference, where backticks mark code. */
function withoutBackticks(description: string): string {
  return description.replaceAll('`', '')
}

/** A table of two columns, whose descriptions wrap to fit the page. With no entries it is empty. */
function formatColumns(entries: readonly TableEntry[]): string {
  const longestLabel = Math.max(...entries.map(([label]) => label.length))
  const labelCols = INDENT.length + longestLabel + COLUMN_GAP_COLS
  let table = ''
  for (const [label, description] of entries) {
    for (const [index, text] of wrapText(description, PAGE_COLS - labelCols).entries()) {
      const margin = index === 0 ? INDENT + label : ''
      table += `${margin.padEnd(labelCols)}${text}\n`
    }
  }
  return table
}

/** A flag as help shows it, such as `-w, --window SESSION`. */
export function flagLabel(name: string, { short, value }: Flag): string {
  const shortForm = short ? `-${short}, ` : ''
  const valueName = value ? ` ${value}` : ''
  return `${shortForm}--${name}${valueName}`
}

/** Describes the common flags, and only names the rare ones. */
function flagHelp(flags: Flags): string {
  const common: TableEntry[] = []
  const rareNames: string[] = []
  for (const [name, flag] of Object.entries(flags)) {
    if (flag.rare) rareNames.push(`--${name}`)
    else common.push([flagLabel(name, flag), withoutBackticks(flag.doc)])
  }
  const rareHelp = rareNames.length > 0 ? formatColumns([['Also', rareNames.join(' ')]]) : ''
  return formatColumns(common) + rareHelp
}

/** A command's synopsis, such as `wtx resize-pane [options] DIRECTION [CELLS]`. */
export function usageOf({ names, flags, operands }: Syntax): string {
  return ['wtx', names[0], flags && '[options]', operands].filter(Boolean).join(' ')
}

/** The page of `wtx help COMMAND`. */
export function commandHelp(syntax: Syntax): string {
  const aliases = syntax.names.slice(1)
  const aliasNote = aliases.length > 0 ? `   (also: ${aliases.join(', ')})` : ''
  const description = wrapText(withoutBackticks(syntax.doc), PAGE_COLS).join('\n')
  const examples = syntax.examples.map((example) => `${INDENT}wtx ${example}\n`).join('')

  const sections = [`Usage: ${usageOf(syntax)}${aliasNote}\n${description}\n`]
  if (syntax.flags) sections.push(flagHelp(syntax.flags))
  sections.push(`Examples:\n${examples}`)
  return sections.join('\n')
}

/** The page of `wtx help`. A family is a heading with the commands under it, such as "Sessions". */
export function generalHelp(commandsByFamily: Readonly<Record<string, readonly Syntax[]>>): string {
  const families = Object.entries(commandsByFamily).map(([family, commands]): TableEntry => {
    const names = commands.map((command) => command.names[0])
    return [family, names.join(' ')]
  })
  const { window, detached, file, ssh } = GLOBAL_FLAGS
  return [
    'Usage: wtx [options] [command [\\; command]...]\n',
    formatColumns(families),
    '\n',
    flagHelp({ window, detached, file, ssh }),
    '\nExamples (your shell takes a bare ";", so escape or quote it):\n',
    formatColumns([
      ['wtx open README.md', 'A shell, with the README beside it'],
      ['wtx new-tab \\; split-pane', "or: wtx 'new-tab ; split-pane'"],
      ['wtx help COMMAND', 'More on one; wtx help options lists them all'],
    ]),
  ].join('')
}

/** The page of `wtx help options`. */
export function optionsHelp(): string {
  return formatColumns(Object.entries(GLOBAL_FLAGS).map(([name, flag]) => [flagLabel(name, flag), flag.doc]))
}
