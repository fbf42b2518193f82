/** Keeps the commands that follow a question to the panes, windows and sessions that the question was about. */
import { Failure } from '../../base/errors.ts'
import type { SupportedCommand } from '../../tmux/support.ts'
import type { Pane, Session, Tab } from '../../workspace/model.ts'
import { noteNumbers } from '../../workspace/renumbering.ts'
import { guardAgainstMove } from '../../workspace/still-open.ts'
import type { TargetKind } from './targets.ts'
import type { Translator } from './translator.ts'

const TARGET_KINDS: readonly TargetKind[] = ['pane', 'window', 'session']

/** Returns what a target names just now, if anything. */
function namedBy(tmux: Translator, target: string, kind: TargetKind): Pane | Tab | Session | undefined {
  try {
    const pane = tmux.find(target, kind)
    return { pane, window: pane.tab, session: pane.session }[kind]
  } catch (error) {
    if (error instanceof Failure) return undefined
    throw error
  }
}

/**
 * Notes the current pane, every number, and what the commands' `-t` and `-s` name, before a question is asked. Returns the function
 * that runs the commands once it has been answered.
 */
export function pinTargets(
  tmux: Translator,
  commands: readonly SupportedCommand[],
): (answered: readonly SupportedCommand[]) => Promise<void> {
  const pane = tmux.current
  const refuseIfMoved = guardAgainstMove(pane)
  const makeNumberGuard = noteNumbers(tmux.context.workspace)
  // Only a command's translation knows which kind its target is, so each target is noted as every kind.
  const pinned = commands
    .flatMap(({ flags }) => [flags.t, flags.s].filter((target) => target !== undefined))
    .flatMap((target) => TARGET_KINDS.map((kind) => ({ target, kind, named: namedBy(tmux, target, kind) })))

  return async (answered) => {
    refuseIfMoved()
    tmux.makeCurrent(pane)
    tmux.context.askedPane = pane
    const { staleTargets } = tmux
    tmux.staleTargets = pinned.filter(({ target, kind, named }) => named && named !== namedBy(tmux, target, kind))
    // The guard of an earlier question, such as the palette that this one was typed into, still holds.
    const earlierGuard = tmux.context.guardNumber
    const guard = makeNumberGuard()
    tmux.context.guardNumber = (parent, numbered) => {
      earlierGuard?.(parent, numbered)
      guard(parent, numbered)
    }
    try {
      await tmux.runCommands(answered)
    } finally {
      tmux.staleTargets = staleTargets
      tmux.context.guardNumber = earlierGuard
    }
  }
}
