/**
 * What the user interface needs from the layers that are built on it: actions, the command line and the connection.
 * It may not import those, so the daemon hands these interfaces to each `Viewer`.
 */
import type { ActionCatalog, Command } from '../settings/action-catalog.ts'
import type { PixelSize } from '../images/picture.ts'
import type { Palette } from '../text/style.ts'
import type { Pane } from '../workspace/model.ts'
import type { NumberGuard } from '../workspace/renumbering.ts'
import type { Origin } from '../workspace/terminal-plan.ts'

/** The host: the user's own terminal, in which a client runs. The methods only make sequences, to be sent to it. */
export interface HostTerminal {
  /** The host's colours, as far as it has reported them. */
  readonly colors: Palette
  /** The size of the host's palette, or `rgb` if it shows any 24-bit colour. */
  readonly depth: 16 | 256 | 'rgb'
  /** Whether the user has set `NO_COLOR`. */
  readonly refusesColor: boolean
  /** The size of the host's cells in pixels, if it has reported that. */
  readonly cellSize?: PixelSize
  /** Whether the host can send chords such as Ctrl+Shift+T, which a traditional terminal cannot. */
  readonly extendedKeys: boolean
  /** Whether the host has the kitty keyboard protocol, and so can report the release of a key. */
  readonly kittyKeys: boolean
  /**
   * If the host is itself a wtx pane, this lists the tokens that identify the sessions around that pane. A client must
   * not attach to one of those, which would show the session inside itself.
   */
  readonly enclosingSessions: readonly string[]
  /**
   * Returns the sequence that copies text on the host. `targets` are OSC 52's letters, such as `c` for the clipboard.
   */
  copySequence(text: string, targets: string): string
  /** Returns the sequence that sets the title of the host's window. */
  titleSequence(text: string): string
  /** Returns the sequence that shows a desktop notification. */
  notificationSequence(title: string, body: string): string
}

/** What the command palette needs to know about wtx command lines, such as `new-tab ; split-pane -H`. */
export interface CommandLines {
  /** The name and the aliases of every command. */
  readonly names: readonly string[]
  /** Describes what each command of a line would do. If the line is wrong, it throws a `Failure` that says why. */
  preview(text: string): string[]
}

export interface ViewerPorts {
  readonly catalog: ActionCatalog
  readonly commandLines: CommandLines
  readonly host: HostTerminal
  /** The client's directory and environment, and whether it came through `--ssh`. */
  readonly origin: Origin & { readonly remote: boolean }
  /**
   * Starts an action on `pane`, or else on the focused pane, and tells the user if it fails.
   * Returns false, having done nothing, if the action does not apply now. The action `wt` runs a command line.
   */
  run(command: Command, pane?: Pane, guardNumber?: NumberGuard): boolean
  /** Shows an error to this user, and logs it unless it is a `Failure`. */
  reportError(error: unknown): void
  /** Asks for a new frame, of which only the difference from the last one is sent. */
  redraw(): void
  /** Draws the whole screen afresh, whatever the host is thought to show. */
  repaint(): void
  /**
   * Reports that the viewer now shows another session, or another drop-down, which is a session over the screen's top
   * half.
   */
  sessionSwitched(): void
  /** Writes a sequence to the host. */
  send(sequence: string): void
  /** Detaches the client, which prints the reason once it has restored the host's modes. */
  detach(reason: string): void
}
