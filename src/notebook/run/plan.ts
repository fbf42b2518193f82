/**
 * Which commands a run of several blocks takes, and which blocks it skips. The pane and `wtx run` share this.
 *
 * A "tab" here is part of a document: one of a group of alternatives, such as "Linux" and "macOS". A tab's label is its
 * title, whereas a block's label is the language after its opening fence.
 */
import { didYouMean, Failure } from '../../base/errors.ts'
import { plural } from '../../text/table.ts'
import { languageOf } from '../parse/languages.ts'
import type { CodeBlock, Document, NotebookCommand, TabGroup } from '../parse/model.ts'
import { blocksBetween, commandsOfBlock, type LineRange } from '../parse/selection.ts'
import { labelFits, systemOfLabel } from '../parse/tabs.ts'
import { readDistribution } from './distribution.ts'

export interface PlanOptions {
  /** Whether to take the unlabelled blocks of a file that labels its other shell blocks. */
  readonly includeUnlabelled?: boolean
  /** The labels of the tabs to take. */
  readonly chosenTabs?: readonly string[]
  /** The system that the commands will run on. It is absent unless that is this machine. */
  readonly platform?: string
  /** Whether the prompt of this program, such as `sql`, is waiting. It is absent where no program can be typed into. */
  readonly isProgramWaiting?: (program: string) => boolean
}

export interface SkippedBlock {
  readonly block: CodeBlock
  /** A short phrase, such as "it has no label". */
  readonly reason: string
  /** Whether only part of the block is skipped, and the run takes the rest of it. */
  readonly isPartly: boolean
}

export interface RunPlan {
  readonly commands: NotebookCommand[]
  readonly skipped: SkippedBlock[]
}

/** The run passes through a group of tabs, and nothing says which of them to take. */
export class TabChoiceNeeded extends Failure {
  constructor(readonly group: TabGroup) {
    const choices = group.labels.map((label) => `"${label}"`).join(', ')
    super(`the tabs at line ${group.line} are alternatives; take one of ${choices} with --choose LABEL`)
  }
}

const DATABASE_CLIENT = /\b(psql|mysql|mariadb|sqlite3)\b/
/**
 * Matches a command that gives its program something to do, such as `psql -c …` or `psql < file`. The program then
 * shows no prompt.
 */
const HAS_OWN_INPUT = /[<|]|\s(-[cefl]|--command|--execute|--file|--list|--version)\b/

/** The label to choose in order to skip every tab of a group. No real tab has an empty label. */
const NO_TAB = ''

const isSameLabel = (first: string, second: string): boolean => first.toLowerCase() === second.toLowerCase()

/** Throws a `Failure` for a chosen label that no tab has, since a typing mistake would otherwise go unnoticed. */
function checkLabels({ tabGroups = [] }: Document, chosenTabs: readonly string[]): void {
  const known = tabGroups.flatMap(({ labels }) => labels)
  const unknown = chosenTabs.find((chosen) => !known.some((label) => isSameLabel(label, chosen)))
  if (unknown !== undefined) throw new Failure(`there is no tab "${unknown}".${didYouMean(unknown, known)}`)
}

/**
 * Returns the label of the one tab of a group that the run takes. That is the tab that the user chose, or else the only
 * tab that the run passes through, or else the tab for this machine's system. `inRange` holds the labels of the tabs
 * that the run passes through. Throws `TabChoiceNeeded` if none of these decides it.
 */
function chooseTab(group: TabGroup, inRange: readonly string[], { chosenTabs = [], platform }: PlanOptions): string {
  const named = chosenTabs.map((chosen) => group.labels.find((label) => isSameLabel(label, chosen))).find(Boolean)
  if (named !== undefined) return named
  const areSystems = group.labels.every((label) => systemOfLabel(label).length > 0)
  // With prose between a "Linux" tab and a "macOS" tab, each is parsed as a group of one. The run must still take only
  // the tab that fits the system.
  const isLoneSystem = areSystems && group.labels.length === 1
  if (inRange.length === 1 && !isLoneSystem) return inRange[0]!
  if (areSystems && platform !== undefined) {
    const machine = { platform, arch: process.arch, distribution: readDistribution() }
    const fitting = group.labels.filter((label) => labelFits(label, machine))
    if (fitting.length === 1 && inRange.includes(fitting[0]!)) return fitting[0]!
    if (isLoneSystem && !systemOfLabel(group.labels[0]!).some((system) => system === platform)) return NO_TAB
  }
  throw new TabChoiceNeeded(group)
}

/** Returns a function that gives the label to take from each group. It decides a group when that is first met. */
function tabChooser(document: Document, range: LineRange, options: PlanOptions): (group: number) => string {
  // For each group's index, these hold the labels of the tabs with a block outside the range, and with one inside it.
  const outside = new Map<number, Set<string>>()
  const inside = new Map<number, Set<string>>()
  for (const { tabs, line } of document.blocks) {
    const labelsByGroup = range.fromLine <= line && line < range.toLine ? inside : outside
    for (const { group, label } of tabs) labelsByGroup.set(group, (labelsByGroup.get(group) ?? new Set()).add(label))
  }
  const chosen = new Map<number, string>()
  return (index) => {
    const group = document.tabGroups![index]!
    // A tab is out of range only if it has blocks and all of them are. A tab with no blocks is still a choice: to do
    // nothing.
    const isOutOfRange = (label: string): boolean => !!outside.get(index)?.has(label) && !inside.get(index)?.has(label)
    const inRange = group.labels.filter((label) => !isOutOfRange(label))
    if (!chosen.has(index)) chosen.set(index, chooseTab(group, inRange, options))
    return chosen.get(index)!
  }
}

/** Whether a shell command starts this program and leaves it at its prompt. */
function startsProgram({ text }: NotebookCommand, program: string): boolean {
  const isDatabase = program === 'sql' || DATABASE_CLIENT.test(program)
  const namesProgram = isDatabase ? DATABASE_CLIENT.test(text) : text.includes(program)
  return namesProgram && !HAS_OWN_INPUT.test(text)
}

/**
 * The user is told of a block that is not runnable only if its language could hold shell commands, so not of JSON or C.
 */
const mayHoldCommands = ({ language }: CodeBlock): boolean => languageOf(language)?.syntax === 'posix'

/** Says why a run of several blocks skips this one. Returns nothing if the block has no such reason. */
function reasonToLeaveOut({ leftOut }: CodeBlock, { includeUnlabelled }: PlanOptions): string | undefined {
  if (leftOut === 'excluded') return 'it has excludeFromRunAll'
  if (leftOut === 'conditional') return 'it is under a condition that wtx cannot test'
  if (leftOut === 'commentedOut') return 'it is commented out'
  return leftOut === 'unlabelled' && !includeUnlabelled ? 'it has no label' : undefined
}

/**
 * Lists the commands that a run over these lines sends, and the blocks that it skips. Throws `TabChoiceNeeded` if the
 * user has to choose a tab first.
 */
export function planRun(document: Document, range: LineRange, options: PlanOptions): RunPlan {
  checkLabels(document, options.chosenTabs ?? [])
  const labelToTake = tabChooser(document, range, options)
  const plan: RunPlan = { commands: [], skipped: [] }
  /** The last command for the shell so far, which may have started the program that the next input is for. */
  let lastShellCommand: NotebookCommand | undefined
  // A command with `inputFor` is for that program's prompt, so the program must be waiting by then.
  const canBeSent = ({ inputFor }: NotebookCommand): boolean => {
    if (!inputFor) return true
    if (!options.isProgramWaiting) return false
    return lastShellCommand ? startsProgram(lastShellCommand, inputFor) : options.isProgramWaiting(inputFor)
  }

  // A run can start in the middle of a block.
  const blockAtStart = blocksBetween(document, 0, range.fromLine).slice(-1)
  for (const block of [...blockAtStart, ...blocksBetween(document, range.fromLine, range.toLine)]) {
    const skip = (reason: string, { isPartly = false } = {}): void => {
      plan.skipped.push({ block, reason, isPartly })
    }
    if (!block.runnable) {
      if (block.line >= range.fromLine && mayHoldCommands(block)) skip(block.whyNotRunnable ?? 'it has no command')
      continue
    }
    const commands = commandsOfBlock(document, block).filter(
      ({ line }) => line >= range.fromLine && line < range.toLine,
    )
    if (commands.length === 0) continue
    const leftOutBecause = reasonToLeaveOut(block, options)
    const otherTab = leftOutBecause ? undefined : block.tabs.find(({ group, label }) => labelToTake(group) !== label)
    if (leftOutBecause || otherTab) {
      skip(leftOutBecause ?? `it is in the tab "${otherTab!.label}"`)
      continue
    }

    // These lines might be commands, but the parser was not sure enough to send them.
    const unsentLines = block.unsentLines?.filter((line) => line >= range.fromLine) ?? []
    if (unsentLines.length > 0) {
      const fault = block.prompted ? 'had no sure prompt' : 'did not look like shell commands'
      skip(`${plural(unsentLines.length, 'line')}, from line ${unsentLines[0]}, ${fault}`, { isPartly: true })
    }
    let absentProgram: string | undefined
    for (const command of commands) {
      if (canBeSent(command)) plan.commands.push(command)
      else absentProgram = command.inputFor
      if (!command.inputFor) lastShellCommand = command
    }
    if (absentProgram)
      skip(`its input for ${absentProgram} has no such program to go to`, {
        isPartly: commands.some(({ inputFor }) => !inputFor),
      })
  }
  return plan
}

/** Says why a plan has no commands. */
export function whyNothingToRun(document: Document, { skipped }: RunPlan): string {
  if (document.kind === 'data') return 'it holds data'
  if (document.kind === 'source') return 'it is source code, which is never sent to a shell'
  if (document.blocks.length === 0) return document.kind === 'prose' ? 'it has no code block' : 'it is empty'
  if (skipped.length > 0) return `${plural(skipped.length, 'block')} ${skipped.length === 1 ? 'was' : 'were'} skipped`
  return 'no block there holds commands'
}

/** Describes a skipped block, as in `block 2 (line 7): it has no label`. */
export function describeSkipped({ block, reason, isPartly }: SkippedBlock): string {
  return `${isPartly ? 'part of ' : ''}block ${block.id} (line ${block.line}): ${reason}`
}
