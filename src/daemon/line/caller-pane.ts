/** A command line that comes from inside one of this daemon's panes: which pane, and where its last line left off. */
import type { Environment } from '../../base/xdg.ts'
import type { Hello } from '../../protocol/messages.ts'
import type { Pane } from '../../workspace/model.ts'
import type { LineServices } from './services.ts'

/** Finds the pane that a line comes from, by its `WTX_PANE` variable or by its terminal device. */
export function findCallerPane({ workspace, lineage }: LineServices, { env, terminal }: Hello): Pane | undefined {
  // In a pane of another daemon, `WTX_PANE` holds one of that daemon's ids. `lineage.pids` has this daemon and
  // those that it took over from, whose pane ids still hold.
  const isFromOtherDaemon = env.WTX_DAEMON !== undefined && !lineage.pids.includes(Number(env.WTX_DAEMON))
  const paneId = isFromOtherDaemon ? undefined : env.WTX_PANE
  const tty = terminal?.tty
  return workspace.panes.find(
    (pane) => paneId === `%${pane.id}` || (tty !== undefined && pane.view.terminal?.tty === tty),
  )
}

/** Where a command line left off. */
interface LineEnd {
  /** The shell's count of its prompts, from `WTX_PROMPT`. Shell marks will not do, since they can lag behind output. */
  readonly promptNumber: string | undefined
  /** The pane that the line last created or focused. */
  readonly pane: Pane
}

/**
 * Where the last line from each pane ended. In `wtx new-tab ; split-pane` the shell takes the `;`, so the daemon gets
 * two lines. Shell integration defines `split-pane` as a function that sets `WTX_CHAIN`, and that line then goes on
 * in the new tab.
 */
const lineEnds = new WeakMap<Pane, LineEnd>()

export function rememberWhereLineEnded(caller: Pane, env: Environment, pane: Pane): void {
  lineEnds.set(caller, { promptNumber: env.WTX_PROMPT, pane })
}

/** The pane where the caller's previous line ended, if this line follows that one after a `;` at the same prompt. */
export function findPaneToContinueIn(caller: Pane, env: Environment): Pane | undefined {
  const end = lineEnds.get(caller)
  if (!env.WTX_CHAIN || !end || end.pane.closed) return undefined
  return end.promptNumber === env.WTX_PROMPT ? end.pane : undefined
}
