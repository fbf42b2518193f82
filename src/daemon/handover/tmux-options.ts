/** The values that tmux's `set-option` has stored, as one daemon describes them to the next. */
import { keptOptionsOf, type OptionOwner } from '../../actions/tmux/kept-options.ts'
import type { Workspace } from '../../workspace/model.ts'
import { tabId } from '../../workspace/numbering.ts'

/** The options by their owner: `daemon`, a session's `$ID`, or a tab's `@ID`. */
export type TmuxOptionsState = Readonly<Record<string, readonly (readonly [string, string])[] | undefined>>

function ownersIn(workspace: Workspace): [string, OptionOwner][] {
  const { sessions } = workspace
  return [
    ['daemon', workspace],
    ...sessions.map((session): [string, OptionOwner] => [`$${session.id}`, session]),
    ...sessions.flatMap(({ tabs }) => tabs).map((tab): [string, OptionOwner] => [`@${tabId(tab)}`, tab]),
  ]
}

export function describeTmuxOptions(workspace: Workspace): TmuxOptionsState {
  const withOptions = ownersIn(workspace).filter(([, owner]) => keptOptionsOf(owner).size > 0)
  return Object.fromEntries(withOptions.map(([key, owner]) => [key, [...keptOptionsOf(owner)]]))
}

export function restoreTmuxOptions(workspace: Workspace, state: TmuxOptionsState = {}): void {
  for (const [key, owner] of ownersIn(workspace)) {
    // `keptOptionsOf` returns the owner's live map, so writing to it sets the option.
    for (const [name, value] of state[key] ?? []) keptOptionsOf(owner).set(name, value)
  }
}
