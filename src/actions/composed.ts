/** The actions that run others. */
import type { Command } from '../settings/action-catalog.ts'
import { anything, listOf, text } from '../settings/value-types.ts'
import { causeOf, UsageError } from '../text/errors.ts'
import type { ActionContext } from './context.ts'
import { defineAction } from './define.ts'

/** Stops at the first that fails. The first starts at once. */
async function runAll(context: ActionContext, commands: readonly Command[]): Promise<void> {
  for (const command of commands) if (context.exitCode === 0) await context.run(command)
}

export const composedActions = [
  defineAction({
    name: 'multipleActions',
    doc: 'Run several actions in order.',
    args: { actions: { type: listOf(anything), required: true, doc: 'Each as a binding would name it.' } },
    nests: 'actions',
    title: ({ actions }, catalog) =>
      (actions as Command[]).map((command) => catalog.title(command)).join('; ') || 'Nothing',
    cli: {
      names: ['action'],
      doc: 'Run any action, as a key binding would name it.',
      operands: 'NAME|JSON',
      completes: 'action',
      toArgs(_, [written = '']) {
        try {
          return /^\s*[{"]/.test(written)
            ? ((raw: unknown) =>
                typeof raw === 'string' ? { action: raw } : { action: undefined, ...(raw as object) })(
                JSON.parse(written),
              )
            : { action: written }
        } catch (error) {
          throw new UsageError(`the action is not valid JSON: ${causeOf(error)}`)
        }
      },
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
      const commands = parseLine(commandline)
      if (commands.length > 1)
        for (const command of commands) await catalog.actionOf(command).check?.(context, catalog.valuesOf(command))
      await runAll(context, commands)
    },
  }),
]
