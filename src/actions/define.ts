import type { ActionCatalog, ActionInfo } from '../settings/action-catalog.ts'
import type { Fields, ValuesOf } from '../settings/value-types.ts'
import type { ActionContext } from './context.ts'
import type { Flags, FlagValues, Syntax } from './syntax.ts'

/** An action's form on the command line. */
export interface CliForm<F extends Flags = Flags> extends Omit<Syntax<F>, 'doc'> {
  /** If the action's own does not suit the command. */
  readonly doc?: string
  /**
   * The action's arguments, as JSON would give them; by default the flags as they are. With an `action`
   * key, the command runs that action instead. Throws a `UsageError` for flags that conflict.
   */
  toArgs?(flags: FlagValues<F>, operands: string[], warn: (message: string) => void): Readonly<Record<string, unknown>>
  /** A line that begins with it opens a session if there is none, and attaches. */
  readonly opens?: true
}

/** One verb. Key bindings, command lines, the palette, menus, help and the reference all come from this record. */
export interface Action<A extends Fields = Fields, F extends Flags = Flags> extends ActionInfo {
  readonly args: A
  /** Other names, each with the arguments that it stands for. */
  readonly aliases?: Readonly<Record<string, Readonly<Record<string, unknown>>>>
  /**
   * Its commands in the palette, by id (without `Terminal.`), each with its arguments.
   * By default there is one, named after the action, if it needs no argument.
   */
  readonly builtIns?: Readonly<Record<string, Readonly<Record<string, unknown>>>>
  readonly cli?: CliForm<F>
  /** A command line need not find or create a session for it. */
  readonly sessionless?: true
  /** In the palette and in key help. */
  title(args: ValuesOf<A>, catalog: ActionCatalog): string
  /** Throws a `UsageError` for arguments that are wrong together. */
  validate?(args: ValuesOf<A>, catalog: ActionCatalog): void
  /** Whether it prints or waits, so that a command line which has it does not attach. */
  answers?(args: ValuesOf<A>): boolean
  /** When false, its key goes to the program instead. */
  applies?(context: ActionContext, args: ValuesOf<A>): boolean
  /**
   * Finds its programs and directories before any command of a line runs, and as a line is typed in the palette.
   * It throws a `Failure` if one is missing, and may return a warning. There may be no session yet.
   */
  check?(context: ActionContext, args: ValuesOf<A>): string | undefined
  /** Reads its files before any command of a line runs. `run` cannot count on this, or `check`, having been called. */
  load?(context: ActionContext, args: ValuesOf<A>): Promise<unknown> | undefined
  run(context: ActionContext, args: ValuesOf<A>): void | Promise<void>
}

/** What a command does when it is given nothing to do. */
export const NOTHING = { action: 'multipleActions', actions: [] }

export const capitalised = (word: string): string => word[0]!.toUpperCase() + word.slice(1)

/** For numbered aliases and ids. */
export function series<T>(count: number, entry: (index: number) => [string, T]): Record<string, T> {
  return Object.fromEntries(Array.from({ length: count }, (_, index) => entry(index)))
}

type Definition<A extends Fields, F extends Flags> = Omit<Action<A, F>, 'args' | 'title'> & {
  readonly args?: A
  readonly title: string | Action<A, F>['title']
}

export function defineAction<
  const A extends Fields = Record<never, never>,
  const F extends Flags = Record<never, never>,
>(definition: Definition<A, F>): Action {
  const { title, args = {} } = definition
  return { ...definition, args, title: typeof title === 'string' ? () => title : title } as Action
}
