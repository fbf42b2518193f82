/** The actions that run others. */
import { causeOf, didYouMean, Failure, UsageError } from '../base/errors.ts'
import { isObject } from '../base/is-object.ts'
import type { Command } from '../settings/action-catalog.ts'
import { anything, listOf, text } from '../settings/value-types.ts'
import type { ActionContext } from './context.ts'
import { defineAction } from './define.ts'
import { noEffectMessage } from './no-effect.ts'

/** Stops at the first that fails, but not at one that has no effect. The first starts at once. */
async function runAll(context: ActionContext, commands: readonly Command[]): Promise<void> {
  for (const command of commands) {
    if (context.exitCode !== 0) return
    if (!context.services.catalog.actionOf(command).noEffect) await context.run(command)
    else context.user.notify(noEffectMessage(command.action))
  }
}

/** A name, an id, or JSON for an action or for a whole binding. */
function commandOf(written: string): Record<string, unknown> {
  let raw: unknown = written
  try {
    if (/^\s*[{"]/.test(written)) raw = JSON.parse(written)
  } catch (error) {
    throw new UsageError(`the action is not valid JSON: ${causeOf(error)}`)
  }
  if (isObject(raw) && !('action' in raw)) raw = raw.command ?? raw.id ?? raw
  if (isObject(raw)) return { action: undefined, ...raw }
  return /^(?!experimental\.)\w+\./.test(String(raw)) ? { action: 'runById', id: raw } : { action: raw }
}

function commandWithId({ settings: { commands }, services }: ActionContext, id: string): Command {
  const command = commands.find((each) => each.id === id)?.command ?? services.catalog.builtIns.get(id)
  const ids = commands.flatMap((each) => each.id ?? [])
  if (!command) throw new Failure(`there is no action with the id "${id}".${didYouMean(id, ids)}`)
  return command
}

export const composedActions = [
  defineAction({
    name: 'runById',
    doc: 'Run the command that has this id in the settings, or among the built-in ones.',
    args: { id: { type: text, required: true, doc: 'Such as `Terminal.DuplicateTab`.' } },
    title: ({ id }) => `Run ${id}`,
    check(context, { id }) {
      commandWithId(context, id)
      return undefined
    },
    run: (context, { id }) => context.run(commandWithId(context, id)),
  }),

  defineAction({
    name: 'multipleActions',
    doc: 'Run several actions in order.',
    args: { actions: { type: listOf(anything), required: true, doc: 'Each as a binding would name it.' } },
    nests: 'actions',
    title: ({ actions }, catalog) =>
      (actions as Command[]).map((command) => catalog.title(command)).join('; ') || 'Nothing',
    cli: {
      names: ['action'],
      doc: 'Run any action, by name, id or JSON, as a key binding would name it.',
      operands: 'NAME|JSON',
      completes: 'action',
      toArgs: (_, [written = '']) => commandOf(written),
      examples: ['action togglePaneZoom', `action '{"action": "setTabColor", "color": "#C50F1F"}'`],
    },
    run: (context, { actions }) => runAll(context, actions as Command[]),
  }),

  defineAction({
    name: 'wt',
    doc: 'Run a command line in this session.',
    args: { commandline: { type: text, required: true, doc: 'The line, without `wtx`.' } },
    title: ({ commandline }) => `Run: ${commandline}`,
    validate: ({ commandline }, catalog) => catalog.checkLine(commandline),
    async run(context, { commandline }) {
      const { parseLine, catalog } = context.services
      const commands = parseLine(commandline, (message) => context.user.notify(message, 'error'))
      if (commands.length > 1) for (const command of commands) await catalog.prepare(command, context)
      await runAll(context, commands)
    },
  }),
]
