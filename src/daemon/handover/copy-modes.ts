/** Carries each pane's copy mode over a restart. Another version may read this, so its keys may not be renamed. */
import type { Point } from '../../text/geometry.ts'
import { CopyMode } from '../../ui/copy/copy-mode.ts'
import type { Selection } from '../../ui/copy/selection.ts'
import type { Workspace } from '../../workspace/model.ts'

export interface CopyModeState {
  readonly pane: number
  /** Whether keys move copy mode's cursor. If not, the pane is only scrolled back, and typing goes to its program. */
  readonly takesKeys: boolean
  readonly topRow: number
  readonly cursor: Point
  readonly selection?: Selection
}

export function describeCopyModes({ panes }: Workspace): CopyModeState[] {
  return panes.flatMap(({ id, mode }) => {
    if (!(mode instanceof CopyMode)) return []
    // Copy mode shows a snapshot from when it opened, but the next daemon takes a new one. `resize` finds the cursor
    // and the selection again in the terminal's present text.
    mode.resize()
    const { topRow, cursor, selection } = mode.viewport
    return { pane: id, takesKeys: mode.takesKeys, topRow, cursor, selection }
  })
}

export function restoreCopyModes({ panes }: Workspace, states: readonly CopyModeState[] = []): void {
  for (const { pane, takesKeys, topRow, cursor, selection } of states) {
    const { viewport } = CopyMode.open(
      panes.find(({ id }) => id === pane)!,
      takesKeys,
    )
    viewport.moveTo(cursor)
    viewport.scrollTo(topRow)
    viewport.selection = selection
  }
}
