import { compose, hostModes } from '../render/compose.ts'
import { diff, type Frame } from '../render/diff.ts'
import { ROUND_TRIP, type Host } from '../render/host.ts'
import { Grid } from '../text/grid.ts'
import type { Viewer } from '../ui/viewer.ts'
import type { Session } from '../workspace/session.ts'
import type { Outlet } from './outlet.ts'

/** After this many bytes, the client and its terminal are asked to confirm that they have caught up. */
const WINDOW_BYTES = 2048
const SHORTEST_GAP_MS = 16
const LONGEST_GAP_MS = 50
/** The frames after a key are drawn at once, since one of them holds its echo. */
const EAGER_FRAMES = 3
const HOST_PATIENCE_MS = 3000

/**
 * Decides when one client gets a frame. An idle one gets it at once. A busy one gets the newest when it has
 * taken the last, so a flood costs a slow link little, and a stalled client holds up nobody.
 */
export class Painter {
  private shown: Frame | undefined
  private spare: Grid | undefined
  private readonly tabBars = new Map<Session, Grid>()
  private modes: string[] = []
  private dirty = false
  private soon: NodeJS.Immediate | undefined
  private later: NodeJS.Timeout | undefined
  private notBefore = 0
  private eager = 0
  private unconfirmed = 0
  /** Answers still to come from the host. They count only once it has shown that it answers. */
  private hostOwes = 0
  private hostAnswers = false
  private hostTimeout: NodeJS.Timeout | undefined
  private onQuiet: (() => void) | undefined
  private stopped = false

  constructor(
    private readonly outlet: Outlet,
    private readonly host: Host,
    private readonly viewer: () => Viewer,
    private readonly failed: (error: unknown) => void,
  ) {}

  /** With `output`, nothing has changed but what programs have printed. */
  request(output = false): void {
    this.dirty = true
    if (!output) this.tabBars.clear()
    if (
      this.stopped ||
      this.soon ||
      Math.max(this.outlet.owed, this.hostAnswers ? this.hostOwes : 0) > (this.eager > 0 ? 1 : 0)
    )
      return
    const wait = this.eager > 0 ? 0 : this.notBefore - performance.now()
    if (wait <= 0) this.soon = setImmediate(this.paint)
    else this.later ??= setTimeout(this.paint, wait)
  }

  userActed(): void {
    this.eager = EAGER_FRAMES
  }

  /** The host may have lost what it showed, or can now show it better. */
  repaint(): void {
    this.shown = undefined
    this.request()
  }

  /** Sends queries, and a last one whose answer shows that the others have been answered. */
  ask(queries: string): void {
    this.outlet.send(queries + ROUND_TRIP)
    this.hostOwes++
    this.hostTimeout ??= setTimeout(() => {
      this.hostAnswers = false
      this.settle(0)
    }, HOST_PATIENCE_MS)
  }

  hostAnswered(): void {
    this.hostAnswers = true
    this.settle(Math.max(0, this.hostOwes - 1))
  }

  clientSynced(): void {
    this.outlet.synced()
    if (this.dirty) this.request(true)
  }

  /** Draws no more. Calls back when no answer is on its way that would reach the user's shell as typing. */
  stop(onQuiet?: () => void): void {
    this.stopped = true
    this.outlet.close()
    clearImmediate(this.soon)
    clearTimeout(this.later)
    if (onQuiet && this.hostAnswers && this.hostOwes > 0) {
      this.onQuiet = onQuiet
      return
    }
    clearTimeout(this.hostTimeout)
    this.onQuiet = undefined
    onQuiet?.()
  }

  private settle(hostOwes: number): void {
    this.hostOwes = hostOwes
    if (hostOwes > 0) this.hostTimeout?.refresh()
    else {
      clearTimeout(this.hostTimeout)
      this.hostTimeout = undefined
      this.onQuiet?.()
    }
    if (this.dirty) this.request(true)
  }

  private readonly paint = (): void => {
    clearImmediate(this.soon)
    clearTimeout(this.later)
    this.soon = this.later = undefined
    this.dirty = false
    try {
      const started = performance.now()
      const { bytes, moving } = this.draw()
      const large = bytes.length > WINDOW_BYTES / 4
      // Even a frame that changes nothing takes time to make, which a flood should not pay for each of its reads.
      this.notBefore =
        started +
        (large ? Math.min(LONGEST_GAP_MS, Math.max(SHORTEST_GAP_MS, bytes.length / 600)) : this.eager > 0 ? 0 : 4)
      if (bytes) this.send(bytes)
      if (moving)
        this.later = setTimeout(() => {
          this.later = undefined
          this.request()
        }, SHORTEST_GAP_MS)
    } catch (error) {
      this.shown = undefined
      this.failed(error)
    }
  }

  private draw(): { bytes: string; moving: boolean } {
    const viewer = this.viewer()
    const { cols, rows } = viewer.size
    const grid = this.spare?.cols === cols && this.spare.rows === rows ? this.spare : new Grid(viewer.size)
    grid.clear()
    const { cursor, moving } = compose(viewer, grid, this.tabBars)
    const modes = hostModes(viewer)
    const bytes =
      modes.filter((mode, at) => mode !== this.modes[at]).join('') + diff(this.shown, { grid, cursor }, this.host)
    ;[this.spare, this.shown, this.modes] = [this.shown?.grid, { grid, cursor }, modes]
    return { bytes, moving }
  }

  private send(bytes: string): void {
    if (this.eager > 0) this.outlet.sendEcho(bytes)
    else this.outlet.send(bytes)
    this.eager = Math.max(0, this.eager - 1)
    if ((this.unconfirmed += bytes.length) < WINDOW_BYTES) return
    this.unconfirmed = 0
    if (this.hostAnswers) this.ask('')
    this.outlet.sync()
  }
}
