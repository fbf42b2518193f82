/** Fills in the formats of the `tabBar.` settings for one drawing of the bar, and notes when the drawing goes stale. */
import { Failure } from '../../base/errors.ts'
import { MS_PER_SECOND } from '../../base/units.ts'
import type { Environment } from '../../base/xdg.ts'
import { expandToLine } from '../../format/expand.ts'
import { allNodesOf, parseFormat, type Format } from '../../format/parse.ts'
import type { ShellCommand } from '../../format/shell-command.ts'
import { clockUnitOf } from '../../format/strftime.ts'
import type { Line, Style } from '../../text/style.ts'
import { visible } from '../../text/visible.ts'
import { formatScope, type Variables } from '../../workspace/formats/variables.ts'
import type { Pane } from '../../workspace/model.ts'
import { terminalOf } from '../../workspace/terminal-pane.ts'
import { ALARM } from '../chrome.ts'
import type { CommandOutputs } from './command-outputs.ts'

const CLOCK_PERIOD_MS = { second: MS_PER_SECOND, minute: 60 * MS_PER_SECOND }
const MAX_PARSED_FORMATS = 64

interface ParsedFormat {
  readonly format: Format
  readonly variableNames: ReadonlySet<string>
  /** How often the time that it shows changes. It is infinite for a format with no clock. */
  readonly clockPeriodMs: number
}

const parsedFormats = new Map<string, ParsedFormat>()

function parseOnce(source: string): ParsedFormat {
  const known = parsedFormats.get(source)
  if (known) return known
  const format = parseFormat(source)
  const nodes = allNodesOf(format)
  const clockUnits = nodes.flatMap((node) => (node.kind === 'text' && clockUnitOf(node.text)) || [])
  const parsed = {
    format,
    variableNames: new Set(nodes.flatMap((node) => (node.kind === 'variable' ? node.name : []))),
    clockPeriodMs: Math.min(...clockUnits.map((unit) => CLOCK_PERIOD_MS[unit])),
  }
  if (parsedFormats.size >= MAX_PARSED_FORMATS) parsedFormats.clear()
  parsedFormats.set(source, parsed)
  return parsed
}

/** Whether the text of a format refers to any of these variables. */
export function usesVariable(source: string | undefined, ...names: string[]): boolean {
  return source !== undefined && names.some((name) => parseOnce(source).variableNames.has(name))
}

/**
 * The bar's versions of the variables that are slow to look up. The bar is drawn often, so they use what wtx last saw
 * of the pane's foreground program, and never ask the operating system.
 */
const WATCHED_VARIABLES: Variables = {
  pane_current_command: (pane) => terminalOf(pane)?.foreground.job?.name,
  pane_current_path(pane) {
    const content = terminalOf(pane)
    return content ? (content.foreground.job?.directory ?? content.plan.launch.cwd) : pane.content.cwd
  },
  // A notebook shows the branch of the terminal beside it.
  git_branch: (pane) => [pane, ...pane.tab.panesByLastFocus].map(terminalOf).find(Boolean)?.foreground.gitBranch,
}

export class BarFormats {
  /** How soon a clock or a `#(…)` shell command makes the bar look different. It is infinite if the bar has neither. */
  staleInMs = Infinity
  /** The keys in `outputs` of the `#(…)` shell commands that this drawing shows. Other outputs can be forgotten. */
  readonly commandKeys = new Set<string>()
  private readonly now = new Date()

  constructor(
    private readonly outputs: CommandOutputs,
    private readonly client: { readonly env: Environment; readonly hasTypedPrefix: boolean },
  ) {}

  /** Fills in a format. If that fails, it returns the error message, which the bar shows in the format's place. */
  expand(source: string, pane: Pane, base: Style, overrides: Variables = {}): Line {
    const { format, clockPeriodMs } = parseOnce(source)
    this.expireIn(clockPeriodMs - (this.now.getTime() % clockPeriodMs))
    const variables = { ...WATCHED_VARIABLES, client_prefix: () => this.client.hasTypedPrefix, ...overrides }
    try {
      const line = expandToLine(format, formatScope(pane, variables), base, {
        now: this.now,
        commandOutput: (command, commandSource) => this.outputOf(command, commandSource, pane),
      })
      return line.map(({ text, style }) => ({ text: visible(text), style }))
    } catch (error) {
      if (!(error instanceof Failure)) throw error
      return [{ text: ` ${visible(error.message)} `, style: ALARM }]
    }
  }

  private expireIn(ms: number): void {
    this.staleInMs = Math.min(this.staleInMs, ms)
  }

  /** The latest line that a `#(…)` shell command has printed. It starts the command if that is due. */
  private outputOf(command: ShellCommand, source: string, pane: Pane): string {
    // A format's variables reach the command through `env`. Without any, all panes can share one output.
    const dependsOnPane = Object.keys(command.env).length > 0
    const key = dependsOnPane ? `${pane.id} ${source}` : ` ${source}`
    this.commandKeys.add(key)
    const { line, dueInMs } = this.outputs.read({
      key,
      command,
      // An interval of 0 means that the command is not repeated on a timer.
      intervalMs: pane.session.settings.globals['tabBar.interval'] * MS_PER_SECOND || Infinity,
      environment: () => pane.workspace.surroundings.paneEnv(this.client.env, pane),
    })
    this.expireIn(dueInMs)
    return line
  }
}
