/**
 * One session's tab bar on one client. For as long as the bar is drawn, it keeps up its clock, and the shell commands
 * that its formats name with `#(…)`.
 */
import type { Session } from '../../workspace/model.ts'
import type { Chrome } from '../chrome.ts'
import type { ViewerPorts } from '../ports.ts'
import { CommandOutputs } from './command-outputs.ts'
import { BarFormats } from './formats.ts'
import { layOutTabBar } from './layout.ts'
import type { TabBarSegment } from './segments.ts'

export class TabBar {
  private readonly outputs: CommandOutputs
  private refreshTimer: NodeJS.Timeout | undefined

  constructor(private readonly ports: Pick<ViewerPorts, 'origin' | 'redraw'>) {
    this.outputs = new CommandOutputs(() => ports.redraw())
  }

  /** `pendingKeys` is an unfinished key sequence, such as `ctrl+b`. */
  layOut(session: Session, cols: number, chrome: Chrome, pendingKeys: string): TabBarSegment[] {
    const formats = new BarFormats(this.outputs, { env: this.ports.origin.env, hasTypedPrefix: pendingKeys !== '' })
    const segments = layOutTabBar({ session, cols, chrome, pendingKeys, formats })
    // This ends the shell commands that the bar no longer shows.
    this.outputs.keepOnly(formats.commandKeys)

    clearTimeout(this.refreshTimer)
    // `staleInMs` is infinite if the bar has neither a clock nor a shell command.
    if (Number.isFinite(formats.staleInMs)) {
      this.refreshTimer = setTimeout(() => this.ports.redraw(), Math.ceil(formats.staleInMs))
    }
    return segments
  }

  /** Ends the bar's commands and its timer. The next `layOut` starts them again. */
  stop(): void {
    clearTimeout(this.refreshTimer)
    this.outputs.keepOnly(new Set())
  }
}
