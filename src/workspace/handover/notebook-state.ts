/** A notebook's pane as one daemon describes it to the next. Another version may read it, so keys may not be renamed. */
import { openNotebook, unreadableNotebook } from '../../notebook/render/open-notebook.ts'
import type { LiveNotebookState, PaneIds } from '../../notebook/view/live-state.ts'
import type { HandoverCause } from '../../terminal/handover/terminal-state.ts'
import type { ContentFactory, Pane, Workspace } from '../model.ts'
import { notebookOf, NotebookPane } from '../notebook-pane.ts'
import { describeTargetChoice, restoreTargetChoice, type TargetChoiceState } from '../notebook-targets.ts'
import type { Origin } from '../terminal-plan.ts'

/** Every pane waits for the notebooks, so one that is slower than this opens with a message in place of its text. */
const OPEN_TIMEOUT_MS = 4000

export interface NotebookPaneState {
  /** Unlike a save's location, an address keeps its password. */
  readonly location: string
  readonly line: number
  readonly topLine: number
  readonly targets: TargetChoiceState
  readonly live: LiveNotebookState
}

function paneIdsIn({ panes }: Workspace): PaneIds {
  return {
    idOf: (terminal) => panes.find(({ content }) => content.terminal === terminal)?.id,
    terminalWithId: (id) => panes.find((pane) => pane.id === id)?.content.terminal,
  }
}

export function describeNotebookPane(pane: Pane, cause: HandoverCause): NotebookPaneState {
  const { notebook } = notebookOf(pane)!
  const { item, top } = notebook.viewport
  return {
    location: notebook.request.location,
    line: item.line,
    topLine: notebook.page.items[top.item]!.line,
    targets: describeTargetChoice(pane),
    live: notebook.describe(paneIdsIn(pane.workspace), cause),
  }
}

export async function prepareNotebookPane(
  { location, line, topLine }: NotebookPaneState,
  workspace: Workspace,
  origin: Origin,
): Promise<ContentFactory> {
  const request = { location, env: origin.env }
  const opened = await openNotebook(workspace.surroundings.renderer, request, {
    signal: AbortSignal.timeout(OPEN_TIMEOUT_MS),
  }).catch((error: unknown) => unreadableNotebook(request, error))
  return (pane) => new NotebookPane(pane, opened, origin, { line, topLine, results: [] })
}

/** This comes once every terminal has its shells back. It sends nothing. */
export function restoreNotebookPane(pane: Pane, state: NotebookPaneState): void {
  restoreTargetChoice(pane, state.targets)
  notebookOf(pane)!.notebook.restore(state.live, paneIdsIn(pane.workspace))
}

/** This may send a command, so it comes only once the daemon before has let go for good. */
export function resumeNotebookRuns(pane: Pane, state: NotebookPaneState): void {
  notebookOf(pane)!.notebook.resumeRuns(state.live, paneIdsIn(pane.workspace))
}
