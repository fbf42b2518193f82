import { didYouMean, UsageError } from '../../base/errors.ts'
import { VERSION } from '../../protocol/installation.ts'
import { commandHelp, generalHelp, optionsHelp } from '../help.ts'
import { completionCommand } from './completion.ts'
import { defineCommand, type LocalCommand } from './define.ts'
import { doctorCommand } from './doctor.ts'
import { notebookCommands } from './notebooks.ts'
import { settingsCommands } from './settings.ts'

const help = defineCommand({
  names: ['help'],
  doc: 'Show help, for wtx, for a command, or for the global options.',
  operands: '[COMMAND]',
  completes: 'command',
  examples: ['help split-pane', 'help options'],
  run({ commands, print }, _, [name]) {
    if (name === undefined || name === 'options') return print(name ? optionsHelp() : generalHelp(commands))
    const all = Object.values(commands).flat()
    const syntax = all.find(({ names }) => names.includes(name))
    if (!syntax)
      throw new UsageError(
        `there is no command "${name}".${didYouMean(
          name,
          all.map(({ names }) => names[0]),
          Infinity,
        )}`,
      )
    print(commandHelp(syntax))
  },
})

const version = defineCommand({
  names: ['version'],
  doc: 'Show the version.',
  examples: ['version'],
  run: ({ print }) => print(`wtx ${VERSION}\n`),
})

/** The commands that need no daemon, by family. */
export const LOCAL_FAMILIES: Readonly<Record<string, readonly LocalCommand[]>> = {
  Notebooks: notebookCommands,
  Settings: settingsCommands,
  Help: [help, version, doctorCommand, completionCommand],
}
