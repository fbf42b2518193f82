/** The record that describes an action, and helpers for writing one. */
import type { ActionCatalog, ActionInfo } from '../settings/action-catalog.ts'
import type { Fields, ValuesOf } from '../settings/value-types.ts'
import type { ActionContext } from './context.ts'
import type { Flags, FlagValues, Syntax } from './syntax.ts'

/** An action's arguments as JSON writes them, before they are parsed. */
export type JsonArgs = Readonly<Record<string, unknown>>

/** How an action is written on the command line. */
export interface CliForm<F extends Flags = Flags> extends Omit<Syntax<F>, 'doc'> {
  /** The description for help, where the action's own `doc` does not suit the command. */
  readonly doc?: string
  /**
   * Turns flags and operands into the action's arguments. Without this, each flag gives the argument of its own name.
   * If the result has an `action` key, that action runs instead. Throws a `UsageError` for flags that conflict.
   */
  toArgs?(flags: FlagValues<F>, operands: string[], warn: (message: string) => void): JsonArgs
  /** A command line that begins with this command creates a session if there is none, and attaches to it. */
  readonly opensSession?: true
  /** The other actions that `toArgs` may return in this one's place, and that also open a session if there is none. */
  readonly openingVariants?: readonly string[]
}

/** One verb. Key bindings, command lines, the palette, menus, help and the reference all come from this record. */
export interface Action<A extends Fields = Fields, F extends Flags = Flags> extends ActionInfo {
  readonly args: A
  /** Other names for the action, each with the arguments that it implies. */
  readonly aliases?: Readonly<Record<string, JsonArgs>>
  /**
   * The commands that the action adds to the palette, by id (without `Terminal.`), each with its arguments.
   * By default an action that needs no argument adds one, named after itself. `{}` adds none.
   */
  readonly builtIns?: Readonly<Record<string, JsonArgs>>
  /** How the action is written on the command line. Without this, it has no command of its own there. */
  readonly cli?: CliForm<F>
  /** The action can run when there is no session. */
  readonly sessionless?: true
  /** Returns what the palette and key help call the action when it has these arguments. */
  title(args: ValuesOf<A>, catalog: ActionCatalog): string
  /** Throws a `UsageError` for arguments that are each valid, but wrong together. */
  validate?(args: ValuesOf<A>, catalog: ActionCatalog): void
  /** Whether the action prints something or waits for a result. A command line with such an action does not attach. */
  producesOutput?(args: ValuesOf<A>): boolean
  /** Whether the action can do anything just now. If it cannot, its key goes to the pane's program instead. */
  applies?(context: ActionContext, args: ValuesOf<A>): boolean
  /**
   * Looks for the programs and directories that the action needs. Throws a `Failure` if one is missing, and may return
   * a warning. It is called before any command of a line runs, when there may be no session yet, and also while a
   * line is being typed in the palette.
   */
  check?(context: ActionContext, args: ValuesOf<A>): string | undefined
  /** Reads the files that the action needs, before any command of a line runs. */
  load?(context: ActionContext, args: ValuesOf<A>): Promise<unknown> | undefined
  /** Does the work. A key calls it directly, so it cannot count on `check` or `load` having been called. */
  run(context: ActionContext, args: ValuesOf<A>): void | Promise<void>
}

/** An `Action` as it is written in the source, where `args` may be left out and `title` may be a plain string. */
type ActionDefinition<A extends Fields, F extends Flags> = Omit<Action<A, F>, 'args' | 'title'> & {
  readonly args?: A
  readonly title: string | Action<A, F>['title']
}

/** Makes an action. The types of `args` and `cli.flags` are inferred, so that `run` and `toArgs` get typed values. */
export function defineAction<
  const A extends Fields = Record<never, never>,
  const F extends Flags = Record<never, never>,
>(definition: ActionDefinition<A, F>): Action {
  const { title, args = {} } = definition
  return { ...definition, args, title: typeof title === 'string' ? () => title : title } as Action
}

/** A command that does nothing. `toArgs` returns it for a line that asks for nothing, such as a bare `focus-tab`. */
export const DO_NOTHING = { action: 'multipleActions', actions: [] }

export function capitalised(word: string): string {
  return word[0]!.toUpperCase() + word.slice(1)
}

/** There is one numbered command for each of the digit keys 1 to 9. */
const NUMBERED_COMMAND_COUNT = 9

/** Makes aliases or built-in ids: `numbered('Tab')` is `{ Tab0: { index: 0 }, … Tab8: { index: 8 } }`. */
export function numbered(prefix: string): Record<string, JsonArgs> {
  const indexes = Array.from({ length: NUMBERED_COMMAND_COUNT }, (_, index) => index)
  return Object.fromEntries(indexes.map((index) => [`${prefix}${index}`, { index }]))
}
