/** Saves and revives notebook panes. A record holds the file's location, not its text, so reviving reads it again. */
import { causeOf } from '../../base/errors.ts'
import { openNotebook, type Opened } from '../../notebook/view/notebook.ts'
import { visible } from '../../text/visible.ts'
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
  const opened = await openNotebook(renderer, location).catch((error: unknown) => unreadableNotebook(location, error))
  return (pane) => new NotebookPane(pane, opened, context.origin, record.notebook)
}

/** Makes a notebook that shows only why its file could not be read. A local file is read again when it reappears. */
function unreadableNotebook(location: string, error: unknown): Opened {
  const isLocalFile = location.startsWith('/')
  // No real file has this stamp, so whatever turns up at the path counts as a change.
  const unreadFile = { path: location, text: '', stamp: 'unread', encoding: 'utf8', bom: false } as const
  return {
    source: { name: location, text: '', markdown: true, file: isLocalFile ? unreadFile : undefined },
    colored: Promise.resolve(),
    page: {
      headings: [],
      blocks: [],
      commands: [],
      items: [{ kind: 'text', text: visible(causeOf(error)), line: 1 }],
    },
  }
}
