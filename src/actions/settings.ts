/** The action that opens the settings for editing. */
import { causeOf, Failure } from '../base/errors.ts'
import type { Environment } from '../base/xdg.ts'
import { WTX_ARGV } from '../protocol/installation.ts'
import { DEFAULTS_FILE, ensureSettingsFile, settingsFolder } from '../settings/files.ts'
import { editorArgv } from '../settings/programs.ts'
import { oneOf } from '../settings/value-types.ts'
import { defineAction } from './define.ts'

const TITLES_BY_TARGET = {
  settingsFile: 'Open the settings file',
  defaultsFile: 'Open the default settings',
  allFiles: 'Open both settings files',
  settingsUI: 'Settings',
  directory: 'Open the settings folder',
}

/** Returns the path of the user's settings file. Throws a `Failure` if it is missing and cannot be created. */
function createSettingsFileIfMissing(env: Environment): string {
  try {
    return ensureSettingsFile(env)
  } catch (error) {
    throw new Failure(`cannot create the settings file: ${causeOf(error)}`)
  }
}

export const settingsActions = [
  defineAction({
    name: 'openSettings',
    doc: 'Open the settings in a tab: in your editor, or in the Settings UI.',
    args: {
      target: {
        type: oneOf(['settingsFile', 'defaultsFile', 'allFiles', 'settingsUI', 'directory'], {
          // This second spelling is accepted too.
          allSettingsFiles: 'allFiles',
        }),
        default: 'settingsFile',
        doc: 'What to open.',
      },
    },
    // These are the ids of ready-made commands, each with its arguments.
    builtIns: {
      OpenSettingsUI: { target: 'settingsUI' },
      OpenSettingsFile: {},
      OpenDefaultSettingsFile: { target: 'defaultsFile' },
    },
    title: ({ target }) => TITLES_BY_TARGET[target],
    async run(context, { target }) {
      const editorCommand = (path: string): string[] => editorArgv(context.caller.env, [path])
      if (target === 'defaultsFile') return context.run({ action: 'newTab', commandline: editorCommand(DEFAULTS_FILE) })

      // Every other target needs the user's file or its folder to exist.
      const daemonEnv = context.workspace.store.env
      const settingsFile = createSettingsFileIfMissing(daemonEnv)
      switch (target) {
        case 'settingsFile':
          return context.run({ action: 'newTab', commandline: editorCommand(settingsFile) })
        case 'allFiles':
          await context.run({ action: 'newTab', commandline: editorCommand(settingsFile) })
          return context.run({ action: 'splitPane', commandline: editorCommand(DEFAULTS_FILE) })
        case 'directory':
          return context.run({ action: 'newTab', startingDirectory: settingsFolder(daemonEnv) })
        case 'settingsUI':
          return context.run({
            action: 'newTab',
            commandline: [...WTX_ARGV, 'settings-ui'],
            tabTitle: 'Settings',
            suppressApplicationTitle: true,
          })
      }
    },
  }),
]
