/** What `wtx` alone runs in a new session. */
import { readUserFile } from '../base/user-file.ts'
import { parseText, type Step } from '../cli/line.ts'
import { startupFileOf, type Settings } from '../settings/settings.ts'
import type { Daemon } from './daemon.ts'

/** Settings that are wrong still give a terminal: what they ask for is optional, and `warn` is told why it fails. */
export function startupSteps(
  daemon: Daemon,
  { globals }: Settings,
  named: boolean,
  warn: (message: string) => void,
): readonly Step[] {
  const { firstWindowPreference: preference, defaultConfiguration, startupActions } = globals
  const restores = preference !== 'defaultProfile' && !named && daemon.workspace.sessions.length === 0
  if (restores && daemon.saves.list(warn).length > 0)
    return [
      { where: '', command: { action: 'restore', history: preference === 'persistedLayoutAndContent' }, opens: true },
    ]
  const setting = defaultConfiguration ? 'defaultConfiguration' : 'startupActions'
  try {
    const file = startupFileOf(globals, daemon.workspace.store.env)
    const text = file ? readUserFile(file, 1).text : (startupActions ?? '')
    const steps = parseText(text, (message) => warn(`${setting}: ${message}`), file)
    return steps.map((step) => ({ ...step, where: step.where || 'startupActions: ', optional: true }))
  } catch (error) {
    warn(`${setting}: ${daemon.explain('reading the start-up line', error)}`)
    return []
  }
}
