/** The actions that run other actions: by id, as a list, or as a command line. */
import { causeOf, didYouMean, Failure, UsageError } from '../base/errors.ts'
import { isObject } from '../base/is-object.ts'
import type { Command } from '../settings/action-catalog.ts'
import { anything, listOf, text } from '../settings/value-types.ts'
import type { ActionContext } from './context.ts'
import { defineAction, type JsonArgs } from './define.ts'
import { noEffectMessage } from './no-effect.ts'

/** Matches the start of a JSON object or string. */
const STARTS_LIKE_JSON = /^\s*[{"]/
/** Matches a command's id, such as `Terminal.OpenNewTab`. The only action names with a dot start `experimental.`. */
const COMMAND_ID = /^(?!experimental\.)\w+\./

/**
 * Runs commands one after another, until one fails or sets an exit code. An action that has no effect in wtx is only
 * mentioned to the user, so that the commands after it still run.
 */
async function runInOrder(context: ActionContext, commands: readonly Command[]): Promise<void> {
  for (const command of commands) {
    if (context.exitCode !== 0) return
    const { noEffect } = context.services.catalog.actionOf(command)
    if (noEffect) context.user.notify(noEffectMessage(command.action))
    else await context.run(command)
  }
}

/**
 * Reads the operand of `wtx action`. It may be a name (`newTab`), an id (`Terminal.OpenNewTab`), a command in JSON
 * (`{"action": "newTab"}`), or a whole key binding copied from the settings (`{"command": "newTab", "keys": "f2"}`).
 */
function parseActionOperand(operand: string): JsonArgs {
  const value = STARTS_LIKE_JSON.test(operand) ? parseJson(operand) : operand
  const isKeyBinding = isObject(value) && !('action' in value)
  const command = isKeyBinding ? (value.command ?? value.id ?? value) : value
  // An object that names no action still gets an `action` key, so that it is refused for that reason. Without the key,
  // it would be taken for the arguments of `multipleActions`.
  if (isObject(command)) return { action: undefined, ...command }
  return COMMAND_ID.test(String(command)) ? { action: 'runById', id: command } : { action: command }
}

function parseJson(json: string): unknown {
  try {
    return JSON.parse(json)
  } catch (error) {
    throw new UsageError(`the action is not valid JSON: ${causeOf(error)}`)
  }
}

/** Returns the command that has this id in the settings, or else the built-in one, or throws a `Failure`. */
function commandWithId({ settings, services }: ActionContext, id: string): Command {
  const fromSettings = settings.commands.find((entry) => entry.id === id)?.command
  const command = fromSettings ?? services.catalog.builtIns.get(id)
  if (command) return command
  const knownIds = settings.commands.flatMap((entry) => entry.id ?? [])
  throw new Failure(`there is no action with the id "${id}".${didYouMean(id, knownIds)}`)
}

export const composedActions = [
  defineAction({
    name: 'runById',
    doc: 'Run the command that has this id in the settings, or among the built-in ones.',
    args: { id: { type: text, required: true, doc: 'The id, such as `Terminal.DuplicateTab`.' } },
    title: ({ id }) => `Run ${id}`,
    check(context, { id }) {
      // Looking the command up is the check: it throws if the id is unknown.
      commandWithId(context, id)
      return undefined
    },
    run: (context, { id }) => context.run(commandWithId(context, id)),
  }),

  defineAction({
    name: 'multipleActions',
    doc: 'Run several actions in order.',
    args: {
      actions: {
        type: listOf(anything),
        required: true,
        doc: "The actions, each written as a key binding's `command` is.",
      },
    },
    // The catalog parses each item of this argument as a command, which makes the casts below safe.
    nestedCommandsArgument: 'actions',
    title({ actions }, catalog) {
      const titles = (actions as Command[]).map((command) => catalog.title(command))
      return titles.length > 0 ? titles.join('; ') : 'Nothing'
    },
    // `wtx action` gives this record a command line, but its `toArgs` names whichever action the user asked for.
    cli: {
      names: ['action'],
      doc: 'Run any action, by name, id or JSON, as a key binding would name it.',
      operands: 'NAME|JSON',
      completes: 'action',
      toArgs: (_flags, [operand = '']) => parseActionOperand(operand),
      examples: ['action togglePaneZoom', `action '{"action": "setTabColor", "color": "#C50F1F"}'`],
    },
    run: (context, { actions }) => runInOrder(context, actions as Command[]),
  }),

  defineAction({
    // The name is that of Windows Terminal's own command, `wt`.
    name: 'wt',
    doc: 'Run a command line in this session.',
    args: { commandline: { type: text, required: true, doc: 'The line, without `wtx`.' } },
    title: ({ commandline }) => `Run: ${commandline}`,
    validate: ({ commandline }, catalog) => catalog.checkLine(commandline),
    async run(context, { commandline }) {
      const { parseLine, catalog } = context.services
      const commands = parseLine(commandline, (message) => context.user.notify(message, 'error'))
      // Several commands are all checked before any of them runs. A single one starts at once, so that a pane
      // which it opens is there for the next key.
      if (commands.length > 1) {
        for (const command of commands) await catalog.prepare(command, context)
      }
      await runInOrder(context, commands)
    },
  }),
]
