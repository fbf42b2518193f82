/** Waiting, so that a script needs no `sleep`. */
import { causeOf, Failure, UsageError } from '../base/errors.ts'
import { boolean, number, text, valueType } from '../settings/value-types.ts'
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

const pattern = valueType({ expected: 'a regular expression', schema: text.schema }, (raw) => {
  try {
    return typeof raw === 'string' ? new RegExp(raw, 'm') : undefined
  } catch (error) {
    throw new UsageError(causeOf(error))
  }
})

export const timeoutArg = {
  type: number({ min: 0 }),
  doc: 'Give up after this many seconds, with exit code 124.',
} as const
export const timeoutFlag = { value: 'SECONDS', numeric: true, doc: timeoutArg.doc } as const

/** `begin` starts listening, and returns how to stop. It stops too when the caller goes away or the time is up. */
export function waitUntil<T>(
  { caller: { signal } }: ActionContext,
  seconds: number | undefined,
  what: string,
  begin: (done: (result: T) => void, fail: (error: unknown) => void) => () => void,
): Promise<T> {
  const cleanups: (() => void)[] = []
  return new Promise<T>((done, fail) => {
    const abort = (): void => fail(new Failure('the wait was cancelled'))
    const timer =
      seconds === undefined
        ? undefined
        : setTimeout(
            () => fail(new Failure(`timed out after ${seconds} s waiting for ${what}`, 124)),
            Math.min(seconds * 1000, 2 ** 31 - 1),
          )
    signal.addEventListener('abort', abort)
    cleanups.push(
      () => clearTimeout(timer),
      () => signal.removeEventListener('abort', abort),
    )
    if (signal.aborted) abort()
    cleanups.push(begin(done, fail))
  }).finally(() => cleanups.forEach((cleanup) => cleanup()))
}

/** Looks at a pane now, whenever it changes, and a last time as it closes. */
function watchPane(
  context: ActionContext,
  pane: Pane,
  seconds: number | undefined,
  what: string,
  look: () => number | undefined,
): Promise<number> {
  const { workspace } = context
  return waitUntil(context, seconds, what, (done, fail) => {
    let soon: NodeJS.Immediate | undefined
    const check = (closing = false): void => {
      soon = undefined
      try {
        const result = pane.closed ? undefined : look()
        if (result !== undefined) done(result)
        else if (closing || pane.content.terminal?.exit)
          fail(new Failure(`pane %${pane.id} ${closing ? 'closed' : 'has exited'} while waiting for ${what}`))
      } catch (error) {
        fail(error)
      }
    }
    const changed = (): void => {
      soon ??= setImmediate(check)
    }
    const closed = (each: Pane): void => {
      if (each === pane) check(true)
    }
    const { terminal } = pane.content
    terminal?.on('change', changed).on('shell', changed)
    workspace.on('paneClose', closed).on('layout', changed).on('state', changed)
    if (!terminal) workspace.on('redraw', changed).on('output', changed)
    check()
    return () => {
      clearImmediate(soon)
      terminal?.off('change', changed).off('shell', changed)
      workspace
        .off('paneClose', closed)
        .off('layout', changed)
        .off('state', changed)
        .off('redraw', changed)
        .off('output', changed)
    }
  })
}

function recordOf(
  { workspace, caller, fallbackSession: foundSession, currentPane: reached }: ActionContext,
  target: PaneTarget | undefined,
): ExitRecord | undefined {
  const named = meansCurrent(caller.sessionKey ?? '0') ? undefined : caller.sessionKey
  const key = foundSession ? String(foundSession.id) : named
  const id = target ? target.id : reached?.id
  return workspace.exitRecords.recent.find(({ pane, session }) => {
    if (id !== undefined) return pane.id === id
    return (
      (key === undefined || key === session.name || key === String(session.id)) &&
      (!target || (target.index === pane.index && (target.tab ?? pane.tab) === pane.tab))
    )
  })
}

function waitForExit(
  context: ActionContext,
  target: PaneTarget | undefined,
  seconds: number | undefined,
): number | Promise<number> {
  let pane: Pane
  try {
    pane = target ? context.paneAt(target) : (context.currentPane ?? context.pane)
    if (pane.closed) throw new Failure(`pane %${pane.id} has closed`)
  } catch (error) {
    const record = recordOf(context, target)
    if (!record) throw error
    return record.code
  }
  const { terminal } = context.terminalAt({ written: `%${pane.id}`, id: pane.id })
  return watchPane(context, pane, seconds, 'its program to exit', () => terminal.exit?.code)
}

/** The exit code of the last command once the innermost marked shell is idle, and nothing until then. */
function exitCodeAtPrompt(pane: Pane, terminal: Terminal): number | undefined {
  if (terminal.exit) return terminal.exit.code
  // A run that has more to send may be about to set the shell up.
  if (terminal.pendingRunCount > 0) return undefined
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
  const pane = notebookOf(named)?.target ?? named
  const { terminal } = context.terminalAt({ written: `%${pane.id}`, id: pane.id })
  const isWaitingForItself = pane === context.caller.pane && terminal.shell.innermost.phase === 'running'
  if (isWaitingForItself && !seconds) throw new Failure('a pane cannot wait for its own prompt; name another with -t')
  return watchPane(context, pane, seconds, 'a prompt', () => exitCodeAtPrompt(pane, terminal))
}

export const waitAction = defineAction({
  name: 'wait',
  doc: 'Wait for text, for a program to exit, or for a command to finish.',
  args: {
    text: { type: pattern, doc: 'Until this matches the screen or its history.' },
    exit: { type: boolean, doc: "Until the pane's program exits. The exit code is its own." },
    prompt: { type: boolean, doc: 'Until the command last sent has finished. The exit code is its own.' },
    timeout: timeoutArg,
    pane: paneArg,
  },
  builtIns: {},
  sessionless: true,
  title: ({ text, exit }) => `Wait for ${text ? `/${text.source}/` : exit ? 'the program to exit' : 'a prompt'}`,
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
    if (exit) {
      context.exitCode = await waitForExit(context, target, timeout)
      return
    }
    const pane = context.paneAt(target)
    if (!text) {
      context.exitCode = await waitForPrompt(context, pane, timeout)
      return
    }
    const seen = new WeakSet<HistoryChunk>()
    const { content } = pane
    const matchesDrawn = (shown: string): boolean => searchSafely(text, () => text.test(shown))
    const matches = (): boolean =>
      content.terminal?.snapshot().matches(text, seen, content.terminal.screen.textBeforeCursor) ??
      matchesDrawn(content.capture({}))
    await watchPane(context, pane, timeout, `/${text.source}/`, () => (matches() ? 0 : undefined))
  },
})
