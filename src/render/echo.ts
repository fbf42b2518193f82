/**
 * Draws the echo of a key without composing a frame. When the focused program has changed nothing but its cursor's row,
 * only that row is drawn and compared, so an echo costs the same however large and crowded the screen is.
 */
import { isTileLink } from '../images/tiles.ts'
import type { Screen } from '../terminal/screen.ts'
import { CELL_WORDS, Grid } from '../text/grid.ts'
import { Surface } from '../text/surface.ts'
import { cursorOnScreen } from '../ui/overlays/overlay.ts'
import type { Viewer } from '../ui/viewer.ts'
import type { Pane } from '../workspace/model.ts'
import { diffRow, type Frame } from './diff.ts'
import type { HostAbilities } from './frame-writer.ts'

/** The focused terminal, as it was when it was last drawn. */
interface DrawnTerminal {
  readonly pane: Pane
  readonly screen: Screen
  /** How many pieces of output may have changed more than the cursor's row. If it has grown, a whole frame is due. */
  readonly multiRowChangeCount: number
  /** How many pieces of output the screen had parsed. */
  changeCount: number
}

export class EchoDrawer {
  private drawn: DrawnTerminal | undefined
  /** Whether the frame that the client shows is still right, apart from what programs have printed since. */
  private mayPatchFrame = false
  /** The new row is drawn in this grid. Its other rows mean nothing. */
  private scratch: Grid | undefined

  constructor(private readonly host: HostAbilities) {}

  /** Whether the focused program has printed something since it was last drawn. */
  get hasNewOutput(): boolean {
    return this.drawn !== undefined && this.drawn.changeCount !== this.drawn.screen.changeCount
  }

  /** Remembers the focused terminal's state, and whether an echo may be drawn alone. Call it after each whole frame. */
  noteFrame(viewer: Viewer, { hasPictures }: { hasPictures: boolean }): void {
    const pane = viewer.activeSession.activeTab?.focusedPane
    const screen = pane?.view.terminal?.screen
    this.drawn = pane &&
      screen && { pane, screen, changeCount: screen.changeCount, multiRowChangeCount: screen.multiRowChangeCount }
    this.mayPatchFrame = !hasPictures && !viewer.overlay && !viewer.dropdown && !viewer.bell.flashingPane
  }

  /** Makes `draw` decline until the next whole frame. Call this when something other than output has changed. */
  awaitFrame(): void {
    this.mayPatchFrame = false
  }

  /**
   * Brings the cursor's row of the shown frame up to date. Returns the escape sequences to send, as `text`, and the
   * frame that they lead to. Returns nothing if only a whole frame will do.
   */
  draw(viewer: Viewer, shown: Frame): { text: string; frame: Frame } | undefined {
    const { drawn } = this
    if (!drawn || !this.mayPatchFrame || drawn.multiRowChangeCount !== drawn.screen.multiRowChangeCount)
      return undefined
    const { pane, screen } = drawn
    const y = pane.rect.y + screen.cursor.y
    if (shown.cursor?.y !== y) return undefined

    const scratch = this.scratchOfSameSize(shown.grid)
    const surface = new Surface(scratch).sub({ x: pane.rect.x, y, cols: pane.rect.cols, rows: 1 })
    const start = surface.indexOf(0, 0)
    const end = start + surface.cols
    // A cell that no program has drawn belongs to something of wtx's own, such as a message, that lies over the row.
    const isCovered = shown.grid.programCells.subarray(start, end).includes(0)
    if (isCovered) return undefined

    scratch.extras.clear()
    scratch.copyRow(y, shown.grid, y)
    scratch.cells.fill(0, start * CELL_WORDS, end * CELL_WORDS)
    // `host` is the palette of the user's own terminal.
    const look = { focused: viewer.focused, host: viewer.ports.host.colors, onlyCursorRow: true }
    const cursor = cursorOnScreen(pane.view.draw(surface, look), surface)
    if (!cursor || hasPictureTiles(scratch)) return undefined

    drawn.changeCount = screen.changeCount
    const text = diffRow(shown, { grid: scratch, cursor }, y, this.host)
    return { text, frame: { grid: shown.grid, cursor } }
  }

  private scratchOfSameSize(grid: Grid): Grid {
    if (this.scratch?.cols !== grid.cols || this.scratch.rows !== grid.rows) this.scratch = new Grid(grid)
    return this.scratch
  }
}

/** Whether any cell shows part of a picture. Such a cell names that part in the field that otherwise holds a link. */
function hasPictureTiles({ extras }: Grid): boolean {
  for (const { link } of extras.values()) {
    if (isTileLink(link)) return true
  }
  return false
}
