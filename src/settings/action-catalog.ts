import type { Fields } from './value-types.ts'

/** An action as JSON names it, under its current name and with arguments that have been checked. */
export interface Command {
  readonly action: string
  readonly [argument: string]: unknown
}

export interface ActionInfo {
  readonly name: string
  readonly doc: string
  readonly args: Fields
  /** Accepted, so that Windows Terminal's files load, but it means nothing in text. */
  readonly noEffect?: boolean
  /** The argument that is a list of further commands. */
  readonly nests?: string
  /** After a key sequence runs it, the last key alone runs it again for a moment. */
  readonly repeats?: true
}

/** What settings need to know of the actions, which are defined further down and handed in. */
export interface ActionCatalog {
  readonly actions: readonly ActionInfo[]
  /** Built-in commands by id (`Terminal.OpenNewTab`). */
  readonly builtIns: ReadonlyMap<string, Command>
  /**
   * Reads `"newTab"`, `{"action": "newTab", "index": 1}` or an old name. Throws a `UsageError` that names the fault.
   * With `warn`, an unknown argument is passed over with a warning.
   */
  parse(raw: unknown, warn?: (message: string) => void): Command
  /** Throws a `UsageError` if this is no command line that settings could hold. */
  checkLine(text: string): void
  actionOf(command: Command): ActionInfo
  /** The generated name: "Split pane, right". */
  title(command: Command): string
}
