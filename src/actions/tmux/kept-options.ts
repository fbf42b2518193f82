/**
 * Remembers the values that `set-option` has given to tmux options, for `show-options`, for formats, and for the
 * commands that read an option. A value is kept until its tab or session closes, or the daemon ends.
 */
import type { Pane, Session, Tab, Workspace } from '../../workspace/model.ts'

/** What an option is set on. The workspace has the global values, and a tab those of a tmux window. */
export type OptionOwner = Workspace | Session | Tab

const valuesByOwner = new WeakMap<OptionOwner, Map<string, string>>()

/** Returns the map of the options set on this owner itself, without inherited ones. To set one, write to the map. */
export function keptOptionsOf(owner: OptionOwner): Map<string, string> {
  const values = valuesByOwner.get(owner) ?? new Map<string, string>()
  valuesByOwner.set(owner, values)
  return values
}

/** Returns an option's value for a pane: that of its tab, or else that of its session, or else the global value. */
export function keptOptionAt({ tab, session, workspace }: Pane, name: string): string | undefined {
  const owners = [tab, session, workspace]
  return owners.map((owner) => keptOptionsOf(owner).get(name)).find((value) => value !== undefined)
}
