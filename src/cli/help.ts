/** Help, from the commands' own records. Each page fits 80 by 24. */
import type { Flags, Syntax } from '../actions/syntax.ts'
import { textOf } from '../text/style.ts'
import { wrap } from '../text/wrap.ts'
import { GLOBAL_FLAGS } from './global-flags.ts'

const COLS = 80

/** Two columns, the second wrapped. */
function columns(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length)) + 4
  const lines = ([left, right]: readonly [string, string]): string[] =>
    wrap([{ text: right }], COLS - width).map(
      (line, at) => `${(at === 0 ? `  ${left}` : '').padEnd(width)}${textOf(line)}\n`,
    )
  return rows.flatMap(lines).join('')
}

export const flagLabel = (name: string, { short, value }: Flags[string]): string =>
  `${short ? `-${short}, ` : ''}--${name}${value ? ` ${value}` : ''}`

function flagHelp(flags: Flags): string {
  const entries = Object.entries(flags)
  const rare = entries.filter(([, flag]) => flag.rare).map(([name]) => `--${name}`)
  const common = entries
    .filter(([, flag]) => !flag.rare)
    .map(([name, flag]) => [flagLabel(name, flag), flag.doc.replaceAll('`', '')] as const)
  return (common.length > 0 ? columns(common) : '') + (rare.length > 0 ? columns([['Also', rare.join(' ')]]) : '')
}

export const usageOf = ({ names, flags, operands }: Syntax): string =>
  ['wtx', names[0], flags && '[options]', operands].filter(Boolean).join(' ')

export function commandHelp(syntax: Syntax): string {
  const {
    names: [, ...aliases],
    doc,
    flags,
    examples,
  } = syntax
  const parts = [
    `Usage: ${usageOf(syntax)}${aliases.length > 0 ? `   (also: ${aliases.join(', ')})` : ''}\n${wrap(
      [{ text: doc.replaceAll('`', '') }],
      COLS,
    )
      .map(textOf)
      .join('\n')}\n`,
    ...(flags ? [flagHelp(flags)] : []),
    `Examples:\n${examples.map((example) => `  wtx ${example}\n`).join('')}`,
  ]
  return parts.join('\n')
}

export function generalHelp(commands: Readonly<Record<string, readonly Syntax[]>>): string {
  const { window, detached, file, ssh } = GLOBAL_FLAGS
  return [
    'Usage: wtx [options] [command [\\; command]...]\n',
    columns(Object.entries(commands).map(([family, all]) => [family, all.map(({ names }) => names[0]).join(' ')])),
    '\n',
    flagHelp({ window, detached, file, ssh }),
    '\nExamples (your shell takes a bare ";", so escape or quote it):\n',
    columns([
      ['wtx open README.md', 'A shell, with the README beside it'],
      ['wtx new-tab \\; split-pane', "or: wtx 'new-tab ; split-pane'"],
      ['wtx help COMMAND', 'More on one; wtx help options lists them all'],
    ]),
  ].join('')
}

export const optionsHelp = (): string =>
  columns(Object.entries(GLOBAL_FLAGS).map(([name, flag]) => [flagLabel(name, flag), flag.doc]))
