import { BEL } from '../text/control-codes.ts'
import type { Pane } from '../workspace/model.ts'
import type { ViewerPorts } from './ports.ts'

const FLASH_MS = 120
/** A bell that comes sooner than this after the last one is dropped. */
const MIN_BELL_GAP_MS = 100

/** Passes a program's bell on to one client, as the pane's `bellStyle` says: by sound, notification or flash. */
export class Bell {
  /** The pane that is drawn inverted for a moment, because its bell rang. */
  flashingPane: Pane | undefined
  private lastRungAt = -Infinity

  constructor(private readonly ports: ViewerPorts) {}

  ring(pane: Pane): void {
    const now = performance.now()
    if (now - this.lastRungAt < MIN_BELL_GAP_MS) return
    this.lastRungAt = now

    const { host, send } = this.ports
    const styles = pane.content.profile?.bellStyle ?? []
    // Only the user's own terminal can make a sound or reach the taskbar, so it gets the bell for both.
    if (styles.includes('audible') || styles.includes('taskbar')) send(BEL)
    if (styles.includes('notification')) send(host.notificationSequence(pane.content.title, 'Bell'))
    if (styles.includes('window') || styles.includes('visual')) this.flash(pane)
  }

  private flash(pane: Pane): void {
    this.flashingPane = pane
    setTimeout(() => {
      this.flashingPane = undefined
      this.ports.redraw()
    }, FLASH_MS)
  }
}
