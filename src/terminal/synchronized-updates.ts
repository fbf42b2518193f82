/**
 * Synchronized updates (mode 2026). A program brackets a redraw with this mode, so that nobody sees half of it. The
 * emulator goes on parsing meanwhile, so the pane shows a copy of the screen from before the update.
 */
import { Grid } from '../text/grid.ts'
import type { Cursor } from '../text/style.ts'
import { Surface } from '../text/surface.ts'
import type { Screen } from './screen.ts'
import { MODE, PASS_ON, SET_PRIVATE_MODES } from './sequences.ts'

/** An update that lasts longer is ended by force, so that a program which hangs cannot freeze its pane. */
const UPDATE_TIMEOUT_MS = 500

export class SynchronizedUpdates {
  /** The copy of the screen that shows while an update is under way. */
  private frozen: { grid: Grid; cursor: Cursor | undefined } | undefined
  private timeout: NodeJS.Timeout | undefined

  /** `onChange` is called whenever `draw` has something new to show. */
  constructor(
    private readonly screen: Screen,
    private readonly onChange: () => void,
  ) {
    screen.xterm.parser.registerCsiHandler(SET_PRIVATE_MODES, (modes) => {
      if (modes.includes(MODE.synchronizedOutput) && !screen.emulator.isInSynchronizedUpdate) this.freeze()
      return PASS_ON
    })
  }

  /** Draws the screen, or the copy of it while an update is under way. */
  draw(surface: Surface): Cursor | undefined {
    if (!this.frozen) return this.screen.draw(surface)
    surface.copy(this.frozen.grid)
    return this.frozen.cursor
  }

  /** Call this after output has been parsed. It reports the change, unless an update is still under way. */
  noteOutput(): void {
    const { emulator } = this.screen
    if (emulator.isInSynchronizedUpdate) {
      this.timeout ??= setTimeout(() => {
        emulator.endSynchronizedUpdate()
        this.noteOutput()
      }, UPDATE_TIMEOUT_MS)
      return
    }
    clearTimeout(this.timeout)
    this.timeout = undefined
    this.frozen = undefined
    this.onChange()
  }

  dispose(): void {
    clearTimeout(this.timeout)
  }

  /** Copies the screen as an update begins, and starts the time limit again if it is running. */
  private freeze(): void {
    const { screen } = this
    const oldGrid = this.frozen?.grid
    const canReuseGrid = oldGrid?.cols === screen.cols && oldGrid.rows === screen.rows
    const grid = canReuseGrid ? oldGrid : new Grid(screen)
    // If there is a copy already, the update before this one ended within the same read, and has yet to be shown.
    if (this.frozen) this.onChange()
    grid.clear()
    this.frozen = { grid, cursor: screen.draw(new Surface(grid)) }
    this.timeout?.refresh()
  }
}
