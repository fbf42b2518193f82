/**
 * What the settings need to know about actions, in order to check key bindings and name commands.
 * The actions are defined in `src/actions`, which this folder may not import, so callers pass in an `ActionCatalog`.
 */
import type { Fields } from './value-types.ts'

/** An action with its arguments, after checking: `{ action: 'newTab', index: 1 }`. It has the action's current name. */
export interface Command {
  readonly action: string
  readonly [argument: string]: unknown
}

export interface ActionInfo {
  readonly name: string
  /** The description that help and the reference show. */
  readonly doc: string
  /** The type and description of each argument, by its name. */
  readonly args: Fields
  /** The action is accepted so that Windows Terminal's files load, but it does nothing in wtx. */
  readonly noEffect?: boolean
  /** The name of the argument that holds a list of further commands, if the action has one. */
  readonly nestedCommandsArgument?: string
  /** For a moment after a key sequence has run the action, the last key of the sequence alone runs it again. */
  readonly repeats?: true
}

export interface ActionCatalog {
  readonly actions: readonly ActionInfo[]
  /** The built-in commands by id, such as `Terminal.OpenNewTab`. */
  readonly builtIns: ReadonlyMap<string, Command>
  /**
   * Reads `"newTab"`, `{"action": "newTab", "index": 1}` or an old name. Throws a `UsageError` that names the fault.
   * If `warn` is given, an unknown argument is reported to it and skipped.
   */
  parse(raw: unknown, warn?: (message: string) => void): Command
  /** Checks a command line from the settings, such as `startupActions`. Throws a `UsageError` if it is wrong. */
  checkLine(text: string): void
  /** Returns the definition of the action that a command runs. */
  actionOf(command: Command): ActionInfo
  /** A name for the command, made from its action and arguments: "Split pane, right". */
  title(command: Command): string
}
