/**
 * Looks actions up by name, checks their arguments and runs them. Keys, the palette and command lines all use it.
 *
 * An action is a verb, such as `newTab`. A command is an action's name with arguments, as JSON writes it:
 * `{ "action": "newTab", "index": 1 }`.
 */
import { hideCredentials } from '../base/credentials.ts'
import { didYouMean, Failure, UsageError } from '../base/errors.ts'
import { isObject } from '../base/is-object.ts'
import type { Command } from '../settings/action-catalog.ts'
import type { Fields, ValuesOf } from '../settings/value-types.ts'
import type { ActionContext, ActionRunner } from './context.ts'
import { capitalised, type Action, type JsonArgs } from './define.ts'
import { ACTIONS_THAT_USE_PATHS, probePathsOf } from './paths-in-use.ts'
import { keepingPopupFocus } from './popup-focus.ts'

/** The deepest that actions may run inside one another. It stops a command that runs itself for ever. */
const MAX_NESTING_DEPTH = 16

/** What a name or an alias stands for. */
interface NamedAction {
  readonly action: Action
  /** The arguments that an alias implies: `switchToTab3` implies `{ index: 3 }`. */
  readonly impliedArgs?: JsonArgs
}

type Warn = (message: string) => void

const isActionKey = (key: string): boolean => key.toLowerCase() === 'action'

/**
 * Returns the commands that an action adds to the palette, as their arguments by id. Unless the action lists its own,
 * it adds one if it can run with no arguments. A `noEffect` action, there only for Windows Terminal's files, adds none.
 */
function builtInsOf(action: Action): Readonly<Record<string, JsonArgs>> {
  if (action.builtIns) return action.builtIns
  const needsArguments = Object.values(action.args).some((argument) => argument.required)
  return action.noEffect || needsArguments ? {} : { [capitalised(action.name)]: {} }
}

export class Catalog implements ActionRunner {
  /** The built-in commands by id, such as `Terminal.OpenNewTab`. */
  readonly builtIns = new Map<string, Command>()
  /** The keys are in lower case, because users may write a name in any case. */
  private readonly byName = new Map<string, NamedAction>()

  constructor(
    readonly actions: readonly Action[],
    /** Throws a `UsageError` if the text is not a command line that the settings could hold. */
    readonly checkLine: (text: string) => void,
  ) {
    for (const action of actions) {
      this.byName.set(action.name.toLowerCase(), { action })
      for (const [alias, impliedArgs] of Object.entries(action.aliases ?? {})) {
        this.byName.set(alias.toLowerCase(), { action, impliedArgs })
      }
      for (const [id, args] of Object.entries(builtInsOf(action))) {
        this.builtIns.set(`Terminal.${id}`, { action: action.name, ...args })
      }
    }
  }

  /**
   * Turns `"newTab"` or `{"action": "newTab", "index": 1}` into a checked command, with every name in its proper case.
   * Throws a `UsageError` that names the fault. With `warn`, an unknown argument is only warned about and left out.
   */
  parse(raw: unknown, warn?: Warn): Command {
    const entries = Object.entries(isObject(raw) ? raw : { action: raw })
    const name = entries.find(([key]) => isActionKey(key))?.[1]
    if (typeof name !== 'string') throw new UsageError('expected the name of an action, or an object with "action"')

    const { action, impliedArgs } = this.lookUp(name)
    const givenArgs = entries.filter(([key, value]) => !isActionKey(key) && value !== null && value !== undefined)
    const command = { action: action.name, ...impliedArgs, ...this.parseArgs(action, givenArgs, warn) }

    // Parsing the values checks their types, so it is done even for an action that has no `validate`.
    const values = this.valuesOf(command)
    action.validate?.(values, this)
    return command
  }

  /** Returns what the palette and key help call the command, such as "Split pane right". */
  title(command: Command): string {
    return hideCredentials(this.actionOf(command).title(this.valuesOf(command), this))
  }

  /** Returns the action of a command that is known to name one. */
  actionOf(command: Command): Action {
    return this.byName.get(command.action.toLowerCase())!.action
  }

  /** Returns the command's arguments, parsed and with defaults filled in. Throws a `UsageError` for a bad one. */
  valuesOf(command: Command): ValuesOf<Fields> {
    const { name, args } = this.actionOf(command)
    const values: Record<string, unknown> = {}
    for (const [key, field] of Object.entries(args)) {
      const raw = command[key] ?? field.default
      if (raw === undefined && field.required) throw new UsageError(`${name} needs "${key}": ${field.type.expected}`)
      if (raw === undefined) continue
      try {
        values[key] = field.type.parse(raw)
      } catch (error) {
        throw error instanceof UsageError ? new UsageError(`${name}: "${key}": ${error.message}`) : error
      }
    }
    return values
  }

  /** Whether the command can do anything just now. If it cannot, its key goes to the pane's program instead. */
  applies(command: Command, context: ActionContext): boolean {
    const action = this.actionOf(command)
    if (action.noEffect) return false
    return action.applies?.(context, this.valuesOf(command)) ?? true
  }

  /** Says what the command would do, with any warning. Throws a `Failure` if something that it needs is missing. */
  preview(command: Command, context: ActionContext): string {
    const warning = this.actionOf(command).check?.(context, this.valuesOf(command))
    const title = this.title(command)
    return warning ? `${title} (${warning})` : title
  }

  /** Checks the command, and reads the files that it needs, so that it can fail before anything has changed. */
  async prepare(command: Command, context: ActionContext): Promise<void> {
    const action = this.actionOf(command)
    const values = this.valuesOf(command)
    // This finds out in the background which paths hang, so that `check` cannot block the daemon on a dead mount.
    if (ACTIONS_THAT_USE_PATHS.has(action.name)) await probePathsOf(command, context)
    action.check?.(context, values)
    await action.load?.(context, values)
  }

  /** Runs the command. Whatever its action does before its first `await` has happened when this returns. */
  async run(command: Command, context: ActionContext): Promise<void> {
    if (context.nestingDepth >= MAX_NESTING_DEPTH) {
      throw new Failure(`actions are nested more than ${MAX_NESTING_DEPTH} deep`)
    }
    context.nestingDepth++
    try {
      const pane = context.currentPane
      const wasOpen = pane?.closed === false
      const start = (): void | Promise<void> => this.actionOf(command).run(context, this.valuesOf(command))
      const running = keepingPopupFocus(command, context, start)
      // If the action itself closed the current pane, the next action goes on from the focused pane. A pane whose
      // program ends later stays current, so that the next action fails and does not act on some other pane.
      const closedCurrentPane = wasOpen && pane.closed && context.currentPane === pane
      if (closedCurrentPane) context.currentPane = undefined
      await running
    } finally {
      context.nestingDepth--
    }
  }

  private lookUp(name: string): NamedAction {
    const found = this.byName.get(name.toLowerCase())
    if (found) return found
    const knownNames = this.actions.map((action) => action.name)
    throw new UsageError(`there is no action "${name}".${didYouMean(name, knownNames)}`)
  }

  /** Matches the given arguments to the action's own, in any letter case, and parses the commands nested in them. */
  private parseArgs(action: Action, givenArgs: readonly [string, unknown][], warn?: Warn): JsonArgs {
    const knownNames = Object.keys(action.args)
    const args: Record<string, unknown> = {}
    for (const [key, value] of givenArgs) {
      const name = knownNames.find((known) => known.toLowerCase() === key.toLowerCase())
      if (name) {
        const holdsCommands = action.nestedCommandsArgument === name && Array.isArray(value)
        args[name] = holdsCommands ? value.map((nested) => this.parse(nested, warn)) : value
      } else if (action.noEffect) {
        // An action that has no effect declares no arguments, and accepts any.
        args[key] = value
      } else {
        const message = `${action.name} has no argument "${key}".${didYouMean(key, knownNames)}`
        if (!warn) throw new UsageError(message)
        warn(message)
      }
    }
    return args
  }
}
