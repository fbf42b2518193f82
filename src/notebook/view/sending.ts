/**
 * The ways to run a notebook: a command or selection, a block, or a range of lines. Keys and actions share them.
 * Here `host` is the pane around the notebook, and a "tab" is one of a document's alternatives, such as "Linux".
 */
import { Failure } from '../../base/errors.ts'
import type { Dialogs } from '../../input/dialogs.ts'
import type { Terminal } from '../../terminal/terminal.ts'
import { plural } from '../../text/table.ts'
import { firstIndexFromLine } from '../parse/model.ts'
import { commandsOfBlock, sectionEnd, type LineRange } from '../parse/selection.ts'
import { isBehindLogin } from '../run/pane/place.ts'
import { isProgramWaiting } from '../run/pane/repl.ts'
import {
  describeSkipped,
  planRun,
  TabChoiceNeeded,
  whyNothingToRun,
  type PlanOptions,
  type RunPlan,
} from '../run/plan.ts'
import type { StepCommand } from '../run/step.ts'
import { guardQuestions } from './guarded-questions.ts'
import type { NotebookHost } from './host.ts'
import type { Notebook } from './notebook.ts'
import type { StartOptions } from './run-starter.ts'
import { selectedCommands } from './selected-commands.ts'

/** The question before a run names this many of the blocks that it skips, and counts the rest. */
const MAX_NAMED_SKIPS = 5

/**
 * What Enter sends at a command. That is normally the command alone. It is the whole block for a background block, and
 * for a script that no waiting REPL can take.
 */
function commandsSentTogether({ page }: Notebook, command: StepCommand, terminal: Terminal): StepCommand[] {
  const block = page.blocks[command.block - 1]!
  // A command with `inputFor` is typed at the prompt of a program such as psql, so it always goes alone.
  if (block.background && !command.inputFor) return commandsOfBlock(page, block)
  if (!block.repl || command.inputFor) return [command]
  // In the phase `running`, the shell is busy with a command, which may be the REPL although it shows no prompt yet.
  const mayReachRepl = isProgramWaiting(block.repl, terminal) || terminal.shell.innermost.phase === 'running'
  return mayReachRepl ? [command] : commandsOfBlock(page, block)
}

/**
 * Asks before selected input for a program, such as SQL, is sent while that program is not waiting. Returns the
 * commands to send, which are none if the user says no.
 */
async function confirmMisplacedInput(
  commands: StepCommand[],
  terminal: Terminal,
  user: Dialogs,
): Promise<StepCommand[]> {
  const program = commands[0]?.inputFor
  if (!program || isProgramWaiting(program, terminal)) return commands
  const hasAgreed = await user.confirm(`These lines are input for ${program}, which is not waiting. Send them anyway?`)
  return hasAgreed ? commands.map((command) => ({ ...command, inputFor: undefined, isVerbatim: true })) : []
}

/** Moves the cursor to the first command below this line. Returns false if there is none. */
function moveAfter({ viewport, page }: Notebook, line: number): boolean {
  const next = page.commands[firstIndexFromLine(page.commands, line + 1)]
  if (next) viewport.advanceTo(viewport.itemAtLine(next.line))
  return next !== undefined
}

/**
 * Moves the cursor to the first command after this one, and returns true. If there is no such command, it returns
 * false, and moves the cursor to any text that follows. A cursor that stays on a command is guarded against Enter.
 */
function movePast(notebook: Notebook, { lastLine }: StepCommand): boolean {
  if (moveAfter(notebook, lastLine)) return true
  const { viewport, page } = notebook
  if (page.items.at(-1)!.line > lastLine) viewport.jumpTo(viewport.itemAtLine(lastLine + 1))
  if (notebook.commandAtCursor) viewport.itemAtEnd = viewport.cursor.item
  return false
}

/**
 * Runs several commands. If they all succeed, the cursor moves past them, so that Enter does not run one of them again.
 * It stays if the user has moved it in the meantime.
 */
export async function runAndAdvance(
  notebook: Notebook,
  { commands, host, user }: { commands: readonly StepCommand[]; host: NotebookHost; user: Dialogs },
  options: StartOptions = {},
): Promise<void> {
  const run = await notebook.starter.start(commands, user, options)
  const { viewport } = notebook
  const startItem = viewport.cursor.item
  void run?.finished.then(() => {
    const hasUserMoved = notebook.viewport !== viewport || viewport.cursor.item !== startItem
    // `stoppedBy` is whatever cut the run short, such as a failed step.
    if (run.stoppedBy || hasUserMoved) return
    if (!movePast(notebook, commands.at(-1)!)) user.notify('That was the end of the notebook')
    host.changed()
  })
}

/** Sends the selection, or else the command at the cursor, and moves the cursor to the next command. */
export async function sendAtCursor(
  notebook: Notebook,
  host: NotebookHost,
  user: Dialogs,
  options: Pick<StartOptions, 'terminals' | 'isUnattended' | 'values'> = {},
): Promise<void> {
  const { viewport, commandAtCursor } = notebook
  const isAtEnd = viewport.itemAtEnd === viewport.cursor.item && viewport.selectionStart === undefined
  viewport.itemAtEnd = undefined
  if (isAtEnd && !options.isUnattended) throw new Failure('this is the end of the notebook; Enter now runs this again')

  const terminal = (): Terminal => options.terminals?.[0] ?? host.target()
  let commands: StepCommand[] = []
  if (viewport.selectionStart !== undefined) {
    const selected = selectedCommands(notebook)
    // `guardQuestions` makes a question fail if the file changes while it is open.
    commands = await confirmMisplacedInput(selected, terminal(), guardQuestions(notebook, user))
    if (selected.length > 0 && commands.length === 0) return
  } else if (commandAtCursor) {
    commands = [commandAtCursor]
  }
  // A verbatim command is selected text that is sent as it stands, so it never grows to its whole block.
  if (commands.length === 1 && !commands[0]!.isVerbatim)
    commands = commandsSentTogether(notebook, commands[0]!, terminal())

  if (commands.length === 0) {
    viewport.selectionStart = undefined
    // A paragraph can share its line with a command that follows it, as in a list.
    const { line, kind } = viewport.item
    if (!moveAfter(notebook, kind === 'code' ? line : line - 1))
      throw new Failure('this is the end: there is no command after this')
  } else {
    if (!(await notebook.starter.start(commands, user, { ...options, isSingleEnter: true }))) return
    viewport.selectionStart = undefined
    movePast(notebook, commands.at(-1)!)
  }
  host.changed()
}

/** Plans a run of several blocks for this terminal. Throws `TabChoiceNeeded` if `options` does not settle the tabs. */
export function planForTerminal(
  { page }: Notebook,
  range: LineRange,
  terminal: Terminal,
  options: PlanOptions,
): RunPlan {
  const isThisMachine = !isBehindLogin(terminal)
  return planRun(page, range, {
    ...options,
    platform: isThisMachine ? process.platform : undefined,
    isProgramWaiting: (program) => isProgramWaiting(program, terminal),
  })
}

/** As `planForTerminal`, but it asks which tabs to take. Resolves to nothing if the user does not say. */
export async function planWithUser(
  notebook: Notebook,
  range: LineRange,
  terminal: Terminal,
  user: Dialogs,
  options: PlanOptions = {},
): Promise<RunPlan | undefined> {
  try {
    return planForTerminal(notebook, range, terminal, options)
  } catch (error) {
    if (!(error instanceof TabChoiceNeeded)) throw error
    const { line, labels } = error.group
    const items = labels.map((label) => ({ label, value: label }))
    const chosen = await guardQuestions(notebook, user).pick({ title: `Run which of the tabs at line ${line}?`, items })
    if (chosen === undefined) return undefined
    return planWithUser(notebook, range, terminal, user, {
      ...options,
      chosenTabs: [...(options.chosenTabs ?? []), chosen],
    })
  }
}

/** Returns a sentence that lists the skipped blocks, with a space before it. It is empty if the plan skips none. */
function describeSkips({ skipped }: RunPlan): string {
  if (skipped.length === 0) return ''
  const named = skipped.slice(0, MAX_NAMED_SKIPS).map(describeSkipped)
  const more = skipped.length > named.length ? [`${skipped.length - named.length} more`] : []
  return ` To be skipped: ${[...named, ...more].join('; ')}.`
}

/** Runs the blocks in a range of lines. It asks first, so that words typed into the wrong pane start no run. */
export async function runRange(
  notebook: Notebook,
  host: NotebookHost,
  user: Dialogs,
  { description, ...range }: LineRange & { description: string },
): Promise<void> {
  const plan = await planWithUser(notebook, range, host.target(), user)
  if (!plan) return
  if (plan.commands.length === 0) {
    const reason = whyNothingToRun(notebook.page, plan)
    throw new Failure(`there is no command to run ${description}: ${reason}.${describeSkips(plan)}`)
  }
  const question = `Run ${plural(plan.commands.length, 'command')} ${description}?${describeSkips(plan)}`
  await runAndAdvance(notebook, { commands: plan.commands, host, user }, { question })
}

/** Runs the section of the heading on this line, with its subsections. */
export function runSection(notebook: Notebook, host: NotebookHost, user: Dialogs, line: number): Promise<void> {
  const { page } = notebook
  const heading = page.headings[firstIndexFromLine(page.headings, line)]!
  const description = `in "${heading.title}"`
  return runRange(notebook, host, user, { fromLine: line, toLine: sectionEnd(page, heading), description })
}
