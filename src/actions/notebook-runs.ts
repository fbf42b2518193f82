/** The actions that run a notebook from outside its pane. */
import { Failure, UsageError } from '../base/errors.ts'
import type { NotebookCommand } from '../notebook/parse/model.ts'
import { readValues } from '../notebook/parse/placeholder-values.ts'
import { rangeOf, selectCommands, type Selection } from '../notebook/parse/selection.ts'
import { describeSkipped, whyNothingToRun, type PlanOptions } from '../notebook/run/plan.ts'
import type { NotebookTarget } from '../notebook/run/pane/notebook-target.ts'
import type { Run, RunStop } from '../notebook/run/run.ts'
import { readValuesFromEnvironment } from '../notebook/secrets/from-environment.ts'
import { NOTEBOOK_KEY_NAMES } from '../notebook/view/keys.ts'
import type { Notebook } from '../notebook/view/notebook.ts'
import { planForTerminal, planWithUser } from '../notebook/view/sending.ts'
import { boolean, either, integer, listOf, text, valueType } from '../settings/value-types.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { notebookOf, notebookPaneOf, sendableTerminal, type NotebookPane } from '../workspace/notebook-pane.ts'
import type { ActionContext, Continuation } from './context.ts'
import { defineAction } from './define.ts'
import { paneArg, paneFlag, type PaneTarget } from './targets.ts'
import { timeoutArg, timeoutFlag, waitUntil } from './waiting.ts'

/** The arguments that `sendLine` and `runBlock` share. */
const sendingArgs = {
  terminal: {
    type: listOf(paneArg.type),
    doc: "The terminal to send to, or several to keep in step. By default the notebook's target.",
  },
  set: { type: listOf(text), doc: 'Values for placeholders, each as `name=value`.' },
  setFromEnv: { type: listOf(text), doc: "Values from the caller's environment, each as `name=VARIABLE`." },
} as const

const sendingFlags = {
  terminal: { ...paneFlag, many: true, doc: sendingArgs.terminal.doc },
  set: { value: 'NAME=VALUE', many: true, doc: 'A value for a placeholder.' },
  setFromEnv: {
    value: 'NAME=VARIABLE',
    many: true,
    doc: "A placeholder's value from an environment variable, which keeps a secret off the command line.",
  },
} as const

/** The type of a notebook's key. It is not a `oneOf`, which would ignore letter case, because `t` is not `T`. */
const notebookKeyType = valueType(
  { expected: `one of ${[...NOTEBOOK_KEY_NAMES.keys()].join(' ')}`, schema: { enum: [...NOTEBOOK_KEY_NAMES.keys()] } },
  (raw) => (typeof raw === 'string' && NOTEBOOK_KEY_NAMES.has(raw) ? raw : undefined),
)

const blockIdOrName = either(integer({ min: 1 }), text)
const CHOOSE_DOC = 'Which tab to run where the notebook offers a choice of tabs, such as Linux or macOS.'
const UNLABELLED_DOC = 'Also run the blocks that name no language, in a file whose other shell blocks do.'

/** The notebook that the command line has just opened or focused, or else the tab's. */
export function currentNotebook(context: ActionContext): NotebookPane {
  const { currentPane } = context
  const isAtNotebook = currentPane && !currentPane.closed && notebookOf(currentPane)
  const pane = isAtNotebook ? currentPane : notebookPaneOf(context.tab)
  if (pane) return notebookOf(pane)!
  const keys = context.settings.keymap.keysFor({ action: 'toggleNotebook' }) ?? 'the palette'
  throw new Failure(`this tab has no notebook; open one with ${context.caller.viewer ? keys : 'wtx open FILE'}`)
}

/** Gives the notebook this call's values. Returns a copy of all its values, which a concurrent call cannot change. */
function setPlaceholderValues(
  { caller }: ActionContext,
  { starter }: Notebook,
  { set = [], setFromEnv = [] }: { set?: readonly string[]; setFromEnv?: readonly string[] },
): ReadonlyMap<string, string> {
  const values = [...readValues(set), ...readValuesFromEnvironment(setFromEnv, caller.env)]
  for (const [name, value] of values) starter.values.set(name, value)
  return new Map(starter.values)
}

/** Returns the terminals that `-t` names. With none named it returns nothing, and the notebook's own are used. */
function namedTerminals(context: ActionContext, targets: readonly PaneTarget[] = []): Terminal[] | undefined {
  if (targets.length === 0) return undefined
  return [...new Set(targets.map((target) => sendableTerminal(context.paneAt(target))))]
}

/**
 * Returns the commands of the selected blocks, and tells the user which blocks are skipped. Returns nothing if the
 * notebook offers a choice of tabs and the user cancels that question.
 */
async function commandsToRun(
  context: ActionContext,
  notebook: Notebook,
  { selection, terminal, ...options }: { selection: Selection; terminal: Terminal } & PlanOptions,
): Promise<NotebookCommand[] | undefined> {
  if (selection.blocks?.length) return selectCommands(notebook.page, selection)
  const range = rangeOf(notebook.page, selection)
  const plan = context.caller.viewer
    ? await planWithUser(notebook, range, terminal, context.user, options)
    : planForTerminal(notebook, range, terminal, options)
  if (!plan) return undefined
  for (const skipped of plan.skipped) context.user.notify(`${notebook.title}: skipped ${describeSkipped(skipped)}`)
  if (plan.commands.length > 0) return plan.commands
  throw new Failure(`there is no command to run here: ${whyNothingToRun(notebook.page, plan)}`)
}

/** Says why a run ended early, as in `deploy.md:12: on db1: exit code 3`. */
function describeStop({ title }: Notebook, { step, target, reason, exitCode }: RunStop): string {
  if (!step) return reason ?? 'the run was stopped'
  const onHost = target?.host === undefined ? '' : `on ${target.host}: `
  return `${title}:${step.command.line}: ${onHost}${reason ?? `exit code ${exitCode}`}`
}

/** Drops a run that has not begun, so that its caller can try again. Returns the failure, with what became of the run. */
function giveUpOn(run: Run<NotebookTarget>, { message, exitCode }: Failure): Failure {
  if (run.hasSentAnything) {
    const howToStop = 'press x in the notebook or run "wtx action stopRun"'
    return new Failure(`${message}. The run has begun and goes on; to stop it, ${howToStop}`, exitCode)
  }
  run.abandon({ exitCode, reason: 'The run was dropped: its caller gave up before anything was sent.' })
  return new Failure(`${message}. Nothing had been sent, so the run was dropped`, exitCode)
}

/** Waits for the run to end, for at most `seconds` if given, and makes its exit code the command line's. */
async function waitForRun(
  context: ActionContext,
  notebook: Notebook,
  run: Run<NotebookTarget>,
  seconds: number | undefined,
): Promise<void> {
  const pane = context.workspace.panes.find((each) => notebookOf(each)?.notebook === notebook)
  const id = notebook.runs.idOf(run)
  // If the daemon restarts meanwhile, the next one goes on waiting, in `waitForInheritedRun`.
  if (pane && id) context.continueAfterRestart({ awaitedRun: { pane: pane.id, id }, seconds })
  context.exitCode = await waitUntil<number>(context, seconds, 'the run to end', (done) => {
    void run.finished.then(done)
    // The wait has no listener to remove afterwards.
    return () => {}
  }).catch((error: unknown) => {
    throw error instanceof Failure ? giveUpOn(run, error) : error
  })
  if (run.stoppedBy) context.user.notify(describeStop(notebook, run.stoppedBy), 'error')
}

/** Finishes a `run-block --wait` that an earlier daemon began. */
export async function waitForInheritedRun(
  context: ActionContext,
  awaited: NonNullable<Continuation['awaitedRun']>,
  seconds: number | undefined,
): Promise<void> {
  const pane = context.workspace.panes.find(({ id }) => id === awaited.pane)
  const notebook = pane && notebookOf(pane)?.notebook
  const run = notebook?.runs.inheritedRuns.get(awaited.id)
  if (!notebook || !run) throw new Failure('the daemon restarted as the run ended, so its exit code is not known')
  await waitForRun(context, notebook, run, seconds)
}

export const notebookRunActions = [
  defineAction({
    name: 'sendLine',
    doc: "Send the notebook's current command or selection, and advance.",
    args: sendingArgs,
    title: 'Send notebook command',
    cli: {
      names: ['send-line'],
      flags: sendingFlags,
      examples: ['send-line', 'send-line -t 2 --set region=eu-west-1'],
    },
    async run(context, { terminal, ...args }) {
      const pane = currentNotebook(context)
      const values = setPlaceholderValues(context, pane.notebook, args)
      const isKey = context.caller.viewer !== undefined
      const { holdUp } = pane.notebook.runs
      // `holdUp` is set while the run waits to send its next step. A key then sends that step anyway. A script may not,
      // because it cannot see what the run is waiting for.
      if (isKey && holdUp) return holdUp.sendAnyway()
      // A script may have written the file a moment ago.
      if (!isKey) await pane.notebook.refresh()
      await pane.sendAtCursor(context.user, {
        terminals: namedTerminals(context, terminal),
        isUnattended: !isKey,
        values,
      })
    },
  }),

  defineAction({
    name: 'runBlock',
    doc: "Run blocks of the tab's notebook in its terminal.",
    args: {
      id: {
        type: listOf(blockIdOrName),
        doc: 'One or more blocks, by id or name. If no argument chooses blocks, the block under the cursor runs.',
      },
      name: { type: text, doc: 'A block by name.' },
      section: { type: text, doc: 'The blocks under this heading.' },
      from: { type: blockIdOrName, doc: 'The blocks from this one on.' },
      all: { type: boolean, doc: 'Every block.' },
      choose: { type: listOf(text), doc: CHOOSE_DOC },
      unlabelled: { type: boolean, doc: UNLABELLED_DOC },
      wait: { type: boolean, doc: 'Wait for the run to end, and take its exit code.' },
      timeout: timeoutArg,
      ...sendingArgs,
    },
    title({ id = [], name, section, from, all }) {
      if (all) return 'Run the whole notebook'
      if (section) return `Run section "${section}"`
      if (from) return `Run from block ${from}`
      const blocks = name ? [...id, name] : id
      return blocks.length > 0 ? `Run block ${blocks.join(', ')}` : 'Run the current block'
    },
    cli: {
      names: ['run-block'],
      operands: '[ID|NAME...]',
      completes: 'block',
      flags: {
        section: { value: 'TITLE', completes: 'section', doc: 'The blocks under this heading.' },
        from: { value: 'ID', completes: 'block', doc: 'The blocks from this one on.' },
        all: { doc: 'Every block.' },
        choose: { value: 'LABEL', many: true, doc: CHOOSE_DOC },
        unlabelled: { doc: UNLABELLED_DOC },
        wait: { doc: 'Wait for the run to end, and exit with its code.' },
        timeout: timeoutFlag,
        ...sendingFlags,
      },
      toArgs(flags, id) {
        const waysGiven = [id.length > 0, flags.section ?? flags.from, flags.all].filter(Boolean)
        if (waysGiven.length !== 1) throw new UsageError('give blocks, or one of --section, --from and --all')
        return { ...flags, id }
      },
      examples: ['run-block 2 build --wait', 'run-block --section Install'],
    },
    producesOutput: ({ wait }) => !!wait,
    async run(context, { id = [], name, section, from, all, ...args }) {
      const pane = currentNotebook(context)
      const { notebook } = pane
      const values = setPlaceholderValues(context, notebook, args)
      await notebook.refresh()
      const blocks = (name === undefined ? id : [...id, name]).map(String)
      if (blocks.length === 0 && !all && section === undefined && from === undefined) {
        const blockAtCursor = notebook.viewport.item.block
        if (blockAtCursor === undefined) throw new Failure("the notebook's cursor is not in a block")
        blocks.push(String(blockAtCursor))
      }

      const terminals = namedTerminals(context, args.terminal)
      const commands = await commandsToRun(context, notebook, {
        selection: { blocks, section, from: from?.toString() },
        terminal: terminals?.[0] ?? pane.targetTerminal(),
        chosenTabs: args.choose,
        includeUnlabelled: args.unlabelled,
      })
      // An unattended run only warns of an unset variable, rather than asking for it, and never types a secret out.
      const isUnattended = context.caller.viewer === undefined
      const run =
        commands && (await notebook.starter.start(commands, context.user, { terminals, isUnattended, values }))
      if (run && args.wait) await waitForRun(context, notebook, run, args.timeout)
    },
  }),

  defineAction({
    name: 'notebookKey',
    doc: "Go to the tab's notebook, and do what one of its keys does.",
    args: { key: { type: notebookKeyType, required: true, doc: 'The key, such as `A`.' } },
    title: ({ key }) => `Notebook: ${NOTEBOOK_KEY_NAMES.get(key!)}`,
    run(context, { key }) {
      const notebookPane = currentNotebook(context)
      // The notebook asks its questions in its own bottom row, so it needs the focus.
      context.goToPane(notebookPane.pane)
      return notebookPane.runKey(key, context.user)
    },
  }),

  defineAction({
    name: 'stopRun',
    doc: "Stop the notebook's run.",
    title: "Stop the notebook's run",
    run: (context) => currentNotebook(context).notebook.runs.stop(),
  }),
]
