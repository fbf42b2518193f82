/** How an action waits: until something happens, its caller goes away, or its time is up. */
import { Failure } from '../base/errors.ts'
import { number } from '../settings/value-types.ts'
import type { Pane } from '../workspace/model.ts'
import type { ActionContext } from './context.ts'

/** The exit code of timeout(1). */
const TIMED_OUT_EXIT_CODE = 124
/** `setTimeout` fires at once when it is given more than this. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1

export const timeoutArg = {
  type: number({ min: 0 }),
  doc: `Give up after this many seconds, with exit code ${TIMED_OUT_EXIT_CODE}.`,
} as const
export const timeoutFlag = { value: 'SECONDS', numeric: true, doc: timeoutArg.doc } as const

/** Starts listening for something, and returns a function that stops listening. */
type Listen<T> = (done: (result: T) => void, fail: (error: unknown) => void) => () => void

/**
 * Resolves when `listen` calls `done`. Rejects if the caller goes away, or after `seconds`. `what` ends the sentence
 * "timed out waiting for …".
 */
export async function waitUntil<T>(
  { caller: { signal } }: ActionContext,
  seconds: number | undefined,
  what: string,
  listen: Listen<T>,
): Promise<T> {
  const cleanups: (() => void)[] = []
  try {
    return await new Promise<T>((done, fail) => {
      const cancel = (): void => fail(new Failure('the wait was cancelled'))
      if (signal.aborted) return cancel()
      signal.addEventListener('abort', cancel)
      cleanups.push(() => signal.removeEventListener('abort', cancel))

      if (seconds !== undefined) {
        const timeOut = (): void =>
          fail(new Failure(`timed out after ${seconds} s waiting for ${what}`, TIMED_OUT_EXIT_CODE))
        const timer = setTimeout(timeOut, Math.min(seconds * 1000, MAX_TIMEOUT_MS))
        cleanups.push(() => clearTimeout(timer))
      }
      cleanups.push(listen(done, fail))
    })
  } finally {
    for (const cleanup of cleanups) cleanup()
  }
}

/** Calls the listener whenever the pane may show something else. Returns a function that stops that. */
function onPaneChange({ workspace, content: { terminal } }: Pane, listener: () => void): () => void {
  // A terminal emits `change` when its screen changes, and `shell` when its shell's state changes or its program ends.
  const terminalEvents = ['change', 'shell'] as const
  // A pane that is no terminal, such as a notebook, has no events of its own, so any redraw may be a change in it.
  const workspaceEvents = terminal ? (['layout', 'state'] as const) : (['layout', 'state', 'redraw', 'output'] as const)
  for (const event of terminalEvents) terminal?.on(event, listener)
  for (const event of workspaceEvents) workspace.on(event, listener)
  return () => {
    for (const event of terminalEvents) terminal?.off(event, listener)
    for (const event of workspaceEvents) workspace.off(event, listener)
  }
}

/**
 * Waits until `findExitCode` returns a code. That function is called at once, whenever the pane changes, and once more
 * as the pane closes.
 */
export function watchPane(
  context: ActionContext,
  pane: Pane,
  seconds: number | undefined,
  what: string,
  findExitCode: () => number | undefined,
): Promise<number> {
  return waitUntil(context, seconds, what, (done, fail) => {
    let pendingCheck: NodeJS.Immediate | undefined
    const check = ({ isClosing }: { isClosing: boolean }): void => {
      pendingCheck = undefined
      try {
        const exitCode = pane.closed ? undefined : findExitCode()
        if (exitCode !== undefined) return done(exitCode)
        if (isClosing) throw new Failure(`pane %${pane.id} closed while waiting for ${what}`)
        if (pane.content.terminal?.exit) throw new Failure(`pane %${pane.id} has exited while waiting for ${what}`)
      } catch (error) {
        fail(error)
      }
    }
    const checkIfClosing = (closing: Pane): void => {
      if (closing === pane) check({ isClosing: true })
    }
    // Many changes can come in one turn of the event loop, and one check serves them all.
    const stopListening = onPaneChange(pane, () => {
      pendingCheck ??= setImmediate(check, { isClosing: false })
    })
    pane.workspace.on('paneClose', checkIfClosing)
    check({ isClosing: false })
    return () => {
      clearImmediate(pendingCheck)
      stopListening()
      pane.workspace.off('paneClose', checkIfClosing)
    }
  })
}
