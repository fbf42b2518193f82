import { didYouMean, Failure, UsageError } from '../base/errors.ts'
import { isObject } from '../base/is-object.ts'
import type { ActionCatalog, Command } from '../settings/action-catalog.ts'
import type { Fields, ValuesOf } from '../settings/value-types.ts'
import type { ActionContext } from './context.ts'
import { capitalised, type Action } from './define.ts'

const DEEPEST = 16

/** Every action by name. Keys, the palette and command lines all reach them through this. */
export class Catalog implements ActionCatalog {
  readonly builtIns = new Map<string, Command>()
  private readonly byName = new Map<string, { action: Action; args?: Readonly<Record<string, unknown>> }>()

  constructor(
    readonly actions: readonly Action[],
    readonly checkLine: (text: string) => void,
  ) {
    for (const action of actions) {
      const { name, aliases = {}, args, noEffect } = action
      this.byName.set(name.toLowerCase(), { action })
      for (const [alias, given] of Object.entries(aliases))
        this.byName.set(alias.toLowerCase(), { action, args: given })
      const complete = !noEffect && !Object.values(args).some(({ required }) => required)
      const builtIns = action.builtIns ?? (complete ? { [capitalised(name)]: {} } : {})
      for (const [id, given] of Object.entries(builtIns))
        this.builtIns.set(`Terminal.${id}`, { action: name, ...given })
    }
  }

  parse(raw: unknown, warn?: (message: string) => void): Command {
    const entries = Object.entries(isObject(raw) ? raw : { action: raw })
    const name = entries.find(([key]) => key.toLowerCase() === 'action')?.[1]
    if (typeof name !== 'string') throw new UsageError('expected the name of an action, or an object with "action"')
    const { action, args } = this.byName.get(name.toLowerCase()) ?? {}
    if (!action)
      throw new UsageError(
        `there is no action "${name}".${didYouMean(
          name,
          this.actions.map((each) => each.name),
        )}`,
      )

    const command: Record<string, unknown> = { action: action.name, ...args }
    const known = Object.keys(action.args)
    for (const [key, value] of entries.filter(
      ([key, value]) => value !== null && value !== undefined && key.toLowerCase() !== 'action',
    )) {
      const argument = known.find((each) => each.toLowerCase() === key.toLowerCase())
      const unknown = `${action.name} has no argument "${key}".${argument ? '' : didYouMean(key, known)}`
      if (argument)
        command[argument] =
          action.nests === argument && Array.isArray(value) ? value.map((inner) => this.parse(inner, warn)) : value
      else if (action.noEffect) command[key] = value
      else if (warn) warn(unknown)
      else throw new UsageError(unknown)
    }
    const values = this.valuesOf(command as Command)
    action.validate?.(values, this)
    return command as Command
  }

  title(command: Command): string {
    return this.actionOf(command).title(this.valuesOf(command), this)
  }

  actionOf({ action }: Command): Action {
    return this.byName.get(action.toLowerCase())!.action
  }

  valuesOf(command: Command): ValuesOf<Fields> {
    const { name, args } = this.actionOf(command)
    const values: Record<string, unknown> = {}
    for (const [key, field] of Object.entries(args)) {
      const raw = command[key] ?? field.default
      if (raw === undefined && field.required) throw new UsageError(`${name} needs "${key}": ${field.type.expected}`)
      try {
        if (raw !== undefined) values[key] = field.type.parse(raw)
      } catch (error) {
        throw error instanceof UsageError ? new UsageError(`${name}: "${key}": ${error.message}`) : error
      }
    }
    return values
  }

  /** Whether its key is wtx's now, or should go to the program. */
  applies(command: Command, context: ActionContext): boolean {
    const action = this.actionOf(command)
    return !action.noEffect && (action.applies?.(context, this.valuesOf(command)) ?? true)
  }

  /** What it would do, with any warning. Throws a `Failure` if something that it needs is missing. */
  preview(command: Command, context: ActionContext): string {
    const warning = this.actionOf(command).check?.(context, this.valuesOf(command))
    return this.title(command) + (warning ? ` (${warning})` : '')
  }

  /** Finds and reads all that it needs, and changes nothing. */
  async prepare(command: Command, context: ActionContext): Promise<void> {
    const [action, values] = [this.actionOf(command), this.valuesOf(command)]
    action.check?.(context, values)
    await action.load?.(context, values)
  }

  /** Whatever the action does before its first wait happens before this returns. */
  async run(command: Command, context: ActionContext): Promise<void> {
    if (++context.depth > DEEPEST) throw new Failure(`actions are nested more than ${DEEPEST} deep`)
    try {
      const { reached } = context
      const wasOpen = reached?.closed === false
      const running = this.actionOf(command).run(context, this.valuesOf(command))
      // After closing its own pane a line goes on from the focused one. A pane that ends by itself is not replaced so.
      if (wasOpen && reached.closed && context.reached === reached) context.reached = undefined
      await running
    } finally {
      context.depth--
    }
  }
}
