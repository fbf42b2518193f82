import { causeOf, Failure } from '../base/errors.ts'
import { WTX_ARGV } from '../protocol/installation.ts'
import { DEFAULTS_FILE, ensureSettingsFile, settingsFolder } from '../settings/files.ts'
import { editorArgv } from '../settings/programs.ts'
import { oneOf } from '../settings/value-types.ts'
import { defineAction } from './define.ts'

const TITLES = {
  settingsFile: 'Open the settings file',
  defaultsFile: 'Open the default settings',
  allFiles: 'Open both settings files',
  settingsUI: 'Settings',
  directory: 'Open the settings folder',
}

export const settingsActions = [
  defineAction({
    name: 'openSettings',
    doc: 'Open the settings in a tab: in your editor, or in the Settings UI.',
    args: {
      target: {
        type: oneOf(['settingsFile', 'defaultsFile', 'allFiles', 'settingsUI', 'directory'], {
          allSettingsFiles: 'allFiles',
        }),
        default: 'settingsFile',
        doc: 'What to open.',
      },
    },
    builtIns: {
      OpenSettingsUI: { target: 'settingsUI' },
      OpenSettingsFile: {},
      OpenDefaultSettingsFile: { target: 'defaultsFile' },
    },
    title: ({ target }) => TITLES[target],
    async run(context, { target }) {
      const { env } = context.workspace.store
      let file: string
      try {
        file = target === 'defaultsFile' ? DEFAULTS_FILE : ensureSettingsFile(env)
      } catch (error) {
        throw new Failure(`cannot create the settings file: ${causeOf(error)}`)
      }
      if (target === 'directory') return context.run({ action: 'newTab', startingDirectory: settingsFolder(env) })
      if (target === 'settingsUI')
        return context.run({
          action: 'newTab',
          commandline: [...WTX_ARGV, 'settings-ui'],
          tabTitle: 'Settings',
          suppressApplicationTitle: true,
        })
      const edit = (path: string): object => ({ commandline: editorArgv(context.caller.env, [path]) })
      await context.run({ action: 'newTab', ...edit(file) })
      if (target === 'allFiles') await context.run({ action: 'splitPane', ...edit(DEFAULTS_FILE) })
    },
  }),
]
