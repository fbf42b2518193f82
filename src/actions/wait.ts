/** The `wait` command, so that a script needs no `sleep`. */
import { causeOf, Failure, UsageError } from '../base/errors.ts'
import { boolean, text, valueType } from '../settings/value-types.ts'
import type { HistoryChunk } from '../terminal/history-chunk.ts'
import { searchSafely } from '../terminal/snapshot.ts'
import type { Terminal } from '../terminal/terminal.ts'
import type { ExitRecord } from '../workspace/exit-records.ts'
import type { Pane } from '../workspace/model.ts'
import { notebookOf } from '../workspace/notebook-pane.ts'
import { meansCurrent } from '../workspace/session-keys.ts'
import type { ActionContext } from './context.ts'
import { defineAction } from './define.ts'
import { paneArg, paneFlag, type PaneTarget } from './targets.ts'
import { timeoutArg, timeoutFlag, watchPane } from './waiting.ts'

const pattern = valueType({ expected: 'a regular expression', schema: text.schema }, (raw) => {
  try {
    return typeof raw === 'string' ? new RegExp(raw, 'm') : undefined
  } catch (error) {
    throw new UsageError(causeOf(error))
  }
})

/**
 * Arranges for the wait to continue in the new daemon after a restart. It gives the pane's id, since the focus may have
 * moved by then.
 */
function continueWaiting(context: ActionContext, pane: Pane, seconds: number | undefined, condition: object): void {
  context.continueAfterRestart({ command: { action: 'wait', pane: `%${pane.id}`, ...condition }, seconds })
}

/** Finds the exit code of a pane that closed a moment ago, so that `wait --exit` cannot come too late for it. */
function findExitRecord(context: ActionContext, target: PaneTarget | undefined): ExitRecord | undefined {
  const { workspace, caller, fallbackSession, currentPane } = context
  const records = workspace.exitRecords.recent
  const paneId = target ? target.id : currentPane?.id
  if (paneId !== undefined) return records.find(({ pane }) => pane.id === paneId)

  // `sessionKey` is the name or id of the session that the caller asked for. `0` and `last` mean the current session.
  const namedKey = caller.sessionKey === undefined || meansCurrent(caller.sessionKey) ? undefined : caller.sessionKey
  const sessionKey = fallbackSession ? String(fallbackSession.id) : namedKey
  return records.find(({ pane, session }) => {
    const isInSession = sessionKey === undefined || sessionKey === session.name || sessionKey === String(session.id)
    const isTarget = !target || (target.index === pane.index && (target.tab ?? pane.tab) === pane.tab)
    return isInSession && isTarget
  })
}

/** The exit code of a pane's program, once that has ended. */
function exitCodeOf(pane: Pane, { exit }: Terminal): number | undefined {
  if (exit?.isUnknown) {
    throw new Failure(`the program in pane %${pane.id} has ended, but its exit code was lost with the daemon`)
  }
  return exit?.code
}

function waitForExit(
  context: ActionContext,
  target: PaneTarget | undefined,
  seconds: number | undefined,
): number | Promise<number> {
  let pane: Pane
  try {
    // `currentPane` may have closed, and is absent if the line has none. `context.pane` is then the focused pane.
    pane = target ? context.paneAt(target) : (context.currentPane ?? context.pane)
    if (pane.closed) throw new Failure(`pane %${pane.id} has closed`)
  } catch (error) {
    const record = findExitRecord(context, target)
    if (!record) throw error
    return record.code
  }
  const { terminal } = context.terminalAt({ written: `%${pane.id}`, id: pane.id })
  continueWaiting(context, pane, seconds, { exit: true })
  return watchPane(context, pane, seconds, 'its program to exit', () => exitCodeOf(pane, terminal))
}

/**
 * Returns the last command's exit code if the shell is idle, and nothing while it is busy. If the pane has inner shells
 * that send shell marks, the innermost one counts.
 */
function exitCodeAtPrompt(pane: Pane, terminal: Terminal): number | undefined {
  if (terminal.exit) return exitCodeOf(pane, terminal)
  // Keep waiting while a notebook's run has steps to send. That run may also be about to set up the shell's marks.
  if (terminal.pendingRunCount > 0) return undefined
  // The phase is `none` for a shell that prints no marks. `finished` is the last command that has ended.
  const { phase, idle, finished } = terminal.shell.innermost
  if (phase === 'none') {
    throw new Failure(
      `pane %${pane.id} has no shell integration (bash, zsh or fish), so it cannot tell when a command ends; use --text`,
    )
  }
  if (!idle) return undefined
  if (finished && finished.exitCode === undefined) throw new Failure("the last command's exit code is not known")
  return finished?.exitCode ?? 0
}

function waitForPrompt(context: ActionContext, named: Pane, seconds: number | undefined): Promise<number> {
  // A notebook has no prompt, so the wait is for the terminal that its commands go to.
  const pane = notebookOf(named)?.target ?? named
  const { terminal } = context.terminalAt({ written: `%${pane.id}`, id: pane.id })
  const isWaitingForItself = pane === context.caller.pane && terminal.shell.innermost.phase === 'running'
  if (isWaitingForItself && !seconds) throw new Failure('a pane cannot wait for its own prompt; name another with -t')
  continueWaiting(context, pane, seconds, { prompt: true })
  return watchPane(context, pane, seconds, 'a prompt', () => exitCodeAtPrompt(pane, terminal))
}

/** Resolves to the exit code 0 once the pane's screen or history matches. */
async function waitForText(
  context: ActionContext,
  pane: Pane,
  wanted: RegExp,
  seconds: number | undefined,
): Promise<number> {
  continueWaiting(context, pane, seconds, { text: wanted.source })
  const { content } = pane
  // History that has been searched once is not searched again.
  const searchedChunks = new WeakSet<HistoryChunk>()
  const snapshot = content.terminal?.snapshot()
  if (snapshot?.hasLongHistory) {
    if (await snapshot.searchHistory(wanted, searchedChunks)) return 0
    if (pane.closed) throw new Failure(`pane %${pane.id} closed while waiting for /${wanted.source}/`)
  }
  const isFound = (): boolean => {
    const { terminal } = content
    // The text before the cursor is searched too, because it keeps the space at the end of a prompt.
    if (terminal) return terminal.snapshot().matches(wanted, searchedChunks, terminal.screen.textBeforeCursor)
    const shown = content.capture({})
    // `searchSafely` sets a time limit, since a user's pattern can take for ever.
    return searchSafely(wanted, () => wanted.test(shown))
  }
  return watchPane(context, pane, seconds, `/${wanted.source}/`, () => (isFound() ? 0 : undefined))
}

export const waitAction = defineAction({
  name: 'wait',
  doc: 'Wait for text, for a program to exit, or for a command to finish.',
  args: {
    text: { type: pattern, doc: 'Wait until this regular expression matches the screen or its history.' },
    exit: { type: boolean, doc: "Wait until the pane's program exits, and exit with its code." },
    prompt: { type: boolean, doc: 'Wait until the command that was last sent has finished, and exit with its code.' },
    timeout: timeoutArg,
    pane: paneArg,
  },
  // Waiting is for scripts, so it adds no command to the palette.
  builtIns: {},
  sessionless: true,
  title({ text, exit }) {
    if (text) return `Wait for /${text.source}/`
    return exit ? 'Wait for the program to exit' : 'Wait for a prompt'
  },
  validate({ text, exit, prompt }) {
    if ([text, exit, prompt].filter(Boolean).length !== 1)
      throw new UsageError('exactly one of --text, --exit and --prompt is needed')
  },
  cli: {
    names: ['wait'],
    flags: {
      text: { value: 'REGEX', doc: 'Until this matches the screen or its history.' },
      exit: { doc: "Until the pane's program exits; exit with its code." },
      prompt: { doc: 'Until the command last sent has finished; exit with its code.' },
      timeout: timeoutFlag,
      pane: paneFlag,
    },
    examples: ["wait --text 'listening on' --timeout 30", 'send-keys make Enter \\; wait --prompt'],
  },
  producesOutput: () => true,
  async run(context, { text, exit, timeout, pane: target }) {
    if (exit) context.exitCode = await waitForExit(context, target, timeout)
    else if (text) await waitForText(context, context.paneAt(target), text, timeout)
    else context.exitCode = await waitForPrompt(context, context.paneAt(target), timeout)
  },
})
