/**
 * Saves notebook panes, and revives them, which means opening them again from a save. A "record" here is the saved form
 * of a pane. It holds the file's location and not its text, so reviving reads the file again.
 */
import { openNotebook, unreadableNotebook } from '../../notebook/render/open-notebook.ts'
import type { ContentFactory } from '../model.ts'
import { NotebookPane } from '../notebook-pane.ts'
import type { ContentRecord, PaneRecord, ReviveContext } from './records.ts'
import { reviveTerminal } from './terminal.ts'

export function describeNotebook(content: NotebookPane): ContentRecord {
  return { location: content.location, notebook: content.savedState }
}

export async function reviveNotebook(record: PaneRecord, context: ReviveContext): Promise<ContentFactory> {
  const { location } = record
  // Only a damaged record has no location. A terminal takes the pane's place, so that the rest of the tab still opens.
  if (location === undefined) return reviveTerminal(record, context)

  const { renderer } = context.workspace.surroundings
  const request = { location, env: context.origin.env }
  // If the file cannot be read, the pane still opens, and shows why.
  const opened = await openNotebook(renderer, request).catch((error: unknown) => unreadableNotebook(request, error))
  return (pane) => new NotebookPane(pane, opened, context.origin, record.notebook)
}
