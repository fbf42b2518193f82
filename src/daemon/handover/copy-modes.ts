/** Carries each pane's copy mode over a restart. Another version may read this, so its keys may not be renamed. */
import type { Point } from '../../text/geometry.ts'
import { CopyMode } from '../../ui/copy/copy-mode.ts'
import type { Selection } from '../../ui/copy/selection.ts'
import type { Workspace } from '../../workspace/model.ts'

export interface CopyModeState {
  readonly pane: number
  readonly takesKeys: boolean
  readonly topRow: number
  readonly cursor: Point
  readonly selection?: Selection
}

export function describeCopyModes({ panes }: Workspace): CopyModeState[] {
  return panes.flatMap(({ id, mode }) => {
    if (!(mode instanceof CopyMode)) return []
    // The next daemon freezes the text as it is now, so the places must first be found in that, as after a resize.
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
