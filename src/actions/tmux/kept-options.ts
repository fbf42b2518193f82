/** The values of the tmux options that are no settings of wtx's. They last as long as their tab, session or daemon. */
import type { Pane, Session, Tab, Workspace } from '../../workspace/model.ts'

export type OptionOwner = Workspace | Session | Tab

const valuesByOwner = new WeakMap<OptionOwner, Map<string, string>>()

/** The options that were set on this very tab, session or workspace. */
export function keptOptionsOf(owner: OptionOwner): Map<string, string> {
  const values = valuesByOwner.get(owner) ?? new Map<string, string>()
  valuesByOwner.set(owner, values)
  return values
}

/** The value that holds at a pane: its tab's, or else its session's, or else the global one. */
export function keptOptionAt({ tab, session, workspace }: Pane, name: string): string | undefined {
  const owners = [tab, session, workspace]
  return owners.map((owner) => keptOptionsOf(owner).get(name)).find((value) => value !== undefined)
}
