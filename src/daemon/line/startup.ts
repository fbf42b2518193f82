/** What `wtx` with no command runs in a new session: a restore, the user's start-up commands, or nothing special. */
import { readUserFile } from '../../base/user-file.ts'
import { parseText } from '../../cli/line.ts'
import type { ParsedCommand } from '../../cli/parsed-line.ts'
import { startupFileOf, type Settings } from '../../settings/settings.ts'
import type { LineServices } from './services.ts'

const MAX_STARTUP_FILE_MB = 1

interface StartupRequest {
  readonly settings: Settings
  /** Whether the line names a session with `-w`. It then wants that session, and not the saved ones. */
  readonly namesSession: boolean
  warn(message: string): void
}

/** Returns a `restore` if `firstWindowPreference` asks for one, and otherwise the user's start-up commands, if any. */
export function startupCommands(daemon: LineServices, request: StartupRequest): readonly ParsedCommand[] {
  const preference = request.settings.globals.firstWindowPreference
  const isFirstSession = daemon.workspace.sessions.length === 0
  const wantsRestore = preference !== 'defaultProfile' && !request.namesSession && isFirstSession
  if (wantsRestore && daemon.saves.list(request.warn).length > 0) {
    const command = { action: 'restore', history: preference === 'persistedLayoutAndContent' }
    return [{ errorPrefix: '', command, opensSession: true }]
  }
  return configuredCommands(daemon, request)
}

/**
 * The commands in the file that `defaultConfiguration` names, or else those of `startupActions`.
 * Wrong settings must still give a terminal, so the line goes on if one fails, and a parse error is only a warning.
 */
function configuredCommands(daemon: LineServices, { settings, warn }: StartupRequest): readonly ParsedCommand[] {
  const { globals } = settings
  const settingName = globals.defaultConfiguration ? 'defaultConfiguration' : 'startupActions'
  try {
    const file = startupFileOf(globals, daemon.workspace.store.env)
    const text = file ? readUserFile(file, MAX_STARTUP_FILE_MB).text : (globals.startupActions ?? '')
    const commands = parseText(text, (message) => warn(`${settingName}: ${message}`), file)
    return commands.map((entry) => ({
      ...entry,
      errorPrefix: entry.errorPrefix || 'startupActions: ',
      isOptional: true,
    }))
  } catch (error) {
    warn(`${settingName}: ${daemon.explainError('reading the start-up line', error)}`)
    return []
  }
}
