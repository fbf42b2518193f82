/** What the interface needs from further down, handed to each `Viewer` by the daemon. */
import type { ActionCatalog, Command } from '../settings/action-catalog.ts'
import type { Palette } from '../text/style.ts'
import type { Pane } from '../workspace/pane.ts'
import type { Origin } from '../workspace/terminal-plan.ts'

/** The terminal that a client runs in. The methods make sequences for `send`. */
export interface HostTerminal {
  readonly colors: Palette
  readonly extendedKeys: boolean
  /** It can report key releases. */
  readonly kittyKeys: boolean
  readonly enclosing: readonly string[]
  copy(text: string): string
  title(text: string): string
  notify(title: string, body: string): string
}

/** Command lines as the palette takes them. */
export interface CommandLines {
  /** Every command's name and alias. */
  readonly names: readonly string[]
  /** What each command of the line would do. Throws a `Failure` that says why it is wrong. */
  preview(text: string): string[]
}

export interface ViewerPorts {
  readonly catalog: ActionCatalog
  readonly lines: CommandLines
  readonly host: HostTerminal
  /** The client's directory and environment, and whether it came through `--ssh`. */
  readonly origin: Origin & { readonly remote: boolean }
  /**
   * Starts an action, at `pane` or else the focused one, and shows its failure if it fails.
   * Returns false, having done nothing, if it does not apply now. The action `wt` runs a command line.
   */
  run(command: Command, pane?: Pane): boolean
  /** Shows an error to this user, and logs it unless it is a `Failure`. */
  fail(error: unknown): void
  /** Asks for a new frame. */
  redraw(): void
  /** The viewer now shows another session, or another drop-down. */
  switched(): void
  /** Writes a sequence to the host terminal. */
  send(sequence: string): void
  /** Ends the attachment, printing the reason once the host terminal is restored. */
  detach(reason: string): void
}
