/**
 * The table of pane types, which says how each is saved and revived. A new type of pane needs a row here. `describe`
 * turns a pane's content into plain data for a save. `revive` takes that data, and gives a function that makes the
 * content anew.
 */
import { describeNotebook, reviveNotebook } from './notebook.ts'
import type { PaneType } from './records.ts'
import { describeTerminal, reviveTerminal } from './terminal.ts'

const TERMINAL: PaneType = { describe: describeTerminal, revive: reviveTerminal }

const NOTEBOOK: PaneType = { describe: describeNotebook, revive: reviveNotebook }

/** The list of snippets has no state of its own. Its class is in `ui`, which this folder may not import. */
const SNIPPETS: PaneType = {
  describe: () => ({}),
  revive(record, { workspace }) {
    return (pane) => workspace.surroundings.createSnippetsPane(pane, record.cwd)
  },
}

/** Each key is the `type` of a pane's content, so a row's `describe` is only ever given content of its own class. */
const PANE_TYPES = new Map([
  ['terminal', TERMINAL],
  ['notebook', NOTEBOOK],
  ['snippets', SNIPPETS],
])

/** A content whose type has no row saves nothing of its own, and a record of such a type comes back as a terminal. */
const UNKNOWN_TYPE: PaneType = { describe: () => ({}), revive: reviveTerminal }

export function paneTypeNamed(type: string): PaneType {
  return PANE_TYPES.get(type) ?? UNKNOWN_TYPE
}
