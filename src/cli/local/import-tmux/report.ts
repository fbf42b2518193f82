/** What `wtx import-tmux` prints. Everything that comes from a config has its control characters made visible. */
import { formatTable, plural } from '../../../text/table.ts'
import { visible } from '../../../text/visible.ts'
import { truncate } from '../../../text/width.ts'
import { shellCommandsOf } from './convert.ts'
import type { ImportPlan } from './plan.ts'

const INDENT = '  '
const MAX_STATEMENT_COLS = 100
const PERCENT = 100

/** A heading with its body. It is empty if the body is. */
function section(heading: string, body: string): string {
  return body && `${heading}\n${body}\n`
}

/** Lists all that the import would write. */
export function describeChanges(plan: ImportPlan): string {
  // These settings only follow from the config, which does not state them, so they never replace the user's own.
  const implied = [...plan.impliedGlobals].filter(([name]) => !plan.globals.has(name))
  const rows = [
    ...[...plan.globals].map(([name, value]) => [name, JSON.stringify(value)]),
    ...implied.map(([name, value]) => [name, `${JSON.stringify(value)}, unless you have set it`]),
    ...[...plan.profileDefaults].map(([name, value]) => [`profiles.defaults.${name}`, JSON.stringify(value)]),
    ...[...plan.environment].map(([name, value]) => [`profiles.defaults.environment.${name}`, JSON.stringify(value)]),
  ]
  const bindings = [...plan.bindings.values()].map(({ entry }) => `${INDENT}${visible(JSON.stringify(entry))}\n`)
  return section('Settings:', formatTable(rows, INDENT)) + section('Key bindings:', bindings.join(''))
}

/** Lists the config's statements that were left out and the shell commands that were imported, and gives the totals. */
export function describeImport(plan: ImportPlan): string {
  const inOrder = plan.leftOut.toSorted((a, b) => a.file.localeCompare(b.file) || a.line - b.line)
  const leftOut = inOrder.map(({ file, line, statement, reason }) => {
    const shownStatement = truncate(visible(statement.replace(/\s+/g, ' ')), MAX_STATEMENT_COLS)
    return `${INDENT}${visible(`${file}:${line}: ${reason}`)}\n${INDENT}${INDENT}${shownStatement}\n`
  })
  const shellCommands = shellCommandsOf(plan).map(
    ([source, command]) => `${INDENT}${visible(`${source}: ${command}`)}\n`,
  )
  const notes = [...plan.notes].map((note) => `${visible(note)}\n`).join('')

  const { carried, notNeeded } = plan.counts
  const total = carried + notNeeded + leftOut.length
  const share = total > 0 ? ` (${Math.floor((PERCENT * (carried + notNeeded)) / total)}%)` : ''
  const converted = `${carried} carried over and ${notNeeded} not needed${share}`
  return [
    section('Not carried over:', leftOut.join('')),
    section('The imported settings run these shell commands:', shellCommands.join('')),
    notes && `${notes}\n`,
    `${plural(total, 'statement')}: ${converted}, ${leftOut.length} left out.\n`,
  ].join('')
}
