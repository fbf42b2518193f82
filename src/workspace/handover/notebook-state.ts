/** A notebook's pane as one daemon describes it to the next. Another version may read it, so keys may not be renamed. */
import { Failure } from '../../base/errors.ts'
import { openNotebook, unreadableNotebook } from '../../notebook/render/open-notebook.ts'
import type { LiveNotebookState, PaneIds } from '../../notebook/view/live-state.ts'
import type { HandoverCause } from '../../terminal/handover/terminal-state.ts'
import type { ContentFactory, Pane, Workspace } from '../model.ts'
import { notebookOf, NotebookPane } from '../notebook-pane.ts'
import { describeTargetChoice, restoreTargetChoice, type TargetChoiceState } from '../notebook-targets.ts'
import type { Origin } from '../terminal-plan.ts'

/**
 * A new daemon takes over no pane until all the notebooks have been read. So a notebook that takes longer than this
 * opens with a message in place of its text, and is read again afterwards.
 */
const OPEN_TIMEOUT_MS = 4000

export interface NotebookPaneState {
  /** The file's path or address. An address keeps its password here, since this state never goes to disk. */
  readonly location: string
  /** The line of the file that the cursor is on. */
  readonly line: number
  /** The line of the file that shows at the top of the pane. */
  readonly topLine: number
  /** Which terminals the user has chosen to send the notebook's commands to. */
  readonly targets: TargetChoiceState
  /** The notebook's results, its unfinished runs and the values that the user has given. */
  readonly live: LiveNotebookState
}

function paneIdsIn({ panes }: Workspace): PaneIds {
  return {
    idOf: (terminal) => panes.find(({ content }) => content.terminal === terminal)?.id,
    terminalWithId: (id) => panes.find((pane) => pane.id === id)?.content.terminal,
  }
}

/** `cause` says whether the state is for a restart, or is the smaller one that is held ready in case of a crash. */
export function describeNotebookPane(pane: Pane, cause: HandoverCause): NotebookPaneState {
  const { notebook } = notebookOf(pane)!
  const { item, top } = notebook.viewport
  // A crash stops the run, and the cursor goes to where it stopped, as it goes to a failure.
  const stoppedLine = cause === 'crash' ? notebook.lineOfPendingCommand : undefined
  return {
    location: notebook.request.location,
    line: stoppedLine ?? item.line,
    topLine: notebook.page.items[top.item]!.line,
    targets: describeTargetChoice(pane),
    live: notebook.describe(paneIdsIn(pane.workspace), cause),
  }
}

/** Reads the notebook's file, and returns a function that makes the pane's content. Its results are restored later. */
export async function prepareNotebookPane(
  { location, line, topLine }: NotebookPaneState,
  workspace: Workspace,
  origin: Origin,
): Promise<ContentFactory> {
  const request = { location, env: origin.env }
  const signal = AbortSignal.timeout(OPEN_TIMEOUT_MS)
  let wasTooSlow = false
  const opened = await openNotebook(workspace.surroundings.renderer, request, { signal }).catch((error: unknown) => {
    wasTooSlow = signal.aborted
    return unreadableNotebook(request, wasTooSlow ? new Failure('The notebook is being read…') : error)
  })
  const state = { line, topLine, results: [] }
  return (pane) => {
    const content = new NotebookPane(pane, opened, origin, state)
    // `readLate` reads the file again in the background, and then puts the cursor back.
    if (wasTooSlow) content.notebook.readLate(state)
    return content
  }
}

/** Gives a notebook its targets and results. Call it once every terminal is restored. It sends no command. */
export function restoreNotebookPane(pane: Pane, state: NotebookPaneState): void {
  restoreTargetChoice(pane, state.targets)
  notebookOf(pane)!.notebook.restore(state.live, paneIdsIn(pane.workspace))
}

/**
 * Goes on with a notebook's runs. This may send a command, so call it only once the old daemon can no longer take its
 * panes back.
 */
export function resumeNotebookRuns(pane: Pane, state: NotebookPaneState): void {
  notebookOf(pane)!.notebook.resumeRuns(state.live, paneIdsIn(pane.workspace))
}
