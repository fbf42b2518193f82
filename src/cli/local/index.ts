/** The list of the commands that need no daemon, and the two smallest of them: `help` and `version`. */
import { didYouMean, UsageError } from '../../base/errors.ts'
import { VERSION } from '../../protocol/installation.ts'
import { commandHelp, generalHelp, optionsHelp } from '../help.ts'
import { completionCommand } from './completion.ts'
import { defineCommand, type LocalCommand } from './define.ts'
import { doctorCommand } from './doctor.ts'
import { notebookCommands } from './notebooks.ts'
import { settingsCommands } from './settings.ts'

const helpCommand = defineCommand({
  names: ['help'],
  doc: 'Show help, for wtx, for a command, or for the global options.',
  operands: '[COMMAND]',
  completes: 'command',
  examples: ['help split-pane', 'help options'],
  run({ commands, print }, _flags, [topic]) {
    if (topic === undefined) return print(generalHelp(commands))
    if (topic === 'options') return print(optionsHelp())

    // `commands` has every command by family, including those that need a daemon.
    const allCommands = Object.values(commands).flat()
    const syntax = allCommands.find(({ names }) => names.includes(topic))
    if (syntax) return print(commandHelp(syntax))
    const commandNames = allCommands.map(({ names }) => names[0])
    // The nearest command is always suggested, however different it is.
    const anyNumberOfEdits = Infinity
    throw new UsageError(`there is no command "${topic}".${didYouMean(topic, commandNames, anyNumberOfEdits)}`)
  },
})

const versionCommand = defineCommand({
  names: ['version'],
  doc: 'Show the version.',
  examples: ['version'],
  run: ({ print }) => print(`wtx ${VERSION}\n`),
})

/**
 * The local commands by family, which is the heading that `wtx help` lists them under. A new command's name must also
 * be added to `LOCAL_COMMAND_NAMES`, in `global-flags.ts`.
 */
export const LOCAL_FAMILIES: Readonly<Record<string, readonly LocalCommand[]>> = {
  Notebooks: notebookCommands,
  Settings: settingsCommands,
  Help: [helpCommand, versionCommand, doctorCommand, completionCommand],
}
