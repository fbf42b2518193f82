/** Which panes a command failed in, when it was sent to several. */
import { Failure } from '../../base/errors.ts'
import type { Terminal } from '../../terminal/terminal.ts'
import type { NotebookHost } from './host.ts'
import type { Notebook } from './notebook.ts'
import type { ShownResult } from './results.ts'

function resultsAtCursor({ commandAtCursor, results }: Notebook): readonly ShownResult[] {
  return commandAtCursor ? results.of(commandAtCursor.key) : []
}

function failedTerminalsAtCursor(notebook: Notebook): Terminal[] {
  const failures = resultsAtCursor(notebook).filter(({ state }) => state === 'failed' || state === 'stopped')
  // A result holds its terminal weakly, so that of a closed pane may be gone.
  return failures.flatMap(({ terminal }) => terminal?.deref() ?? [])
}

/**
 * The footer's text, such as `✗ web2, web5 · ! goes there`, if the command at the cursor ran in several panes and
 * failed in some.
 */
export function describeFailedPanes(notebook: Notebook, host: NotebookHost): string | undefined {
  if (resultsAtCursor(notebook).length < 2) return undefined
  const names = failedTerminalsAtCursor(notebook).flatMap((terminal) => host.nameOf(terminal) ?? [])
  return names.length > 0 ? `✗ ${names.join(', ')} · ! goes there` : undefined
}

/** Goes to the next pane where the command at the cursor failed, or else where the last run did. */
export function goToFailedPane(notebook: Notebook, host: NotebookHost): void {
  const { runs } = notebook
  const atCursor = failedTerminalsAtCursor(notebook)
  const failed = atCursor.length > 0 ? atCursor : runs.failedTerminals
  if (failed.length === 0) throw new Failure('the last run has not failed in any pane')
  // The terminal of a pane that has closed has no name.
  const open = failed.filter((terminal) => host.nameOf(terminal) !== undefined)
  if (open.length === 0) throw new Failure('the pane that failed has closed')
  // Each press of `!` goes one further. At the first press the index is -1, which leads to the first pane.
  const visitedIndex = open.findIndex((terminal) => terminal === runs.visitedFailure)
  runs.visitedFailure = open[(visitedIndex + 1) % open.length]!
  host.goToTerminal(runs.visitedFailure)
}
