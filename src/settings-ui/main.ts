/**
 * The entry point of the Settings UI, a full-screen form that edits the user's settings file.
 * It is a program of its own, because its drawing library, blessed, takes over the process that it runs in.
 */
import { watchPaths } from '../base/watch.ts'
import type { Environment } from '../base/xdg.ts'
import { catalog } from '../cli/line.ts'
import { InputDecoder } from '../input/decoder.ts'
import type { InputEvent } from '../input/events.ts'
import { ensureSettingsFile } from '../settings/files.ts'
import { SETTINGS_UI_PROCESS_NAME } from '../settings/keymap.ts'
import { loadSettings } from '../settings/settings.ts'
import { SettingsController } from './controller.ts'
import type { PageContext } from './page.ts'

/** The DEC private modes that are on while the form is open. */
const INPUT_MODES = { mouseButtons: 1000, sgrMouseEncoding: 1006, bracketedPaste: 2004 }

/** Shows the form on this process's terminal. The promise resolves when the user quits. */
export function runSettingsUi(env: Environment): Promise<void> {
  process.title = SETTINGS_UI_PROCESS_NAME
  const userFile = ensureSettingsFile(env)
  // A page here is one screen of the form. The context is what every page is built from.
  const loadContext = (): PageContext => ({ userFile, catalog, settings: loadSettings(userFile, env, catalog) })
  return new Promise((resolve) => {
    const controller = new SettingsController(userFile, loadContext, resolve)
    // `followFile` reloads the form when another program has changed the file.
    watchPaths({ files: [userFile] }, () => controller.followFile())
    readInputEvents((event) => controller.handleInput(event))
    enableInputModesUntilExit()
  })
}

/**
 * Reads keys, clicks and pastes with wtx's decoder.
 * blessed's decoder cannot read a paste, or several mouse reports that arrive together.
 */
function readInputEvents(onEvent: (event: InputEvent) => void): void {
  const decoder = new InputDecoder()
  const deliver = (events: ReturnType<InputDecoder['push']>): void => {
    for (const event of events) {
      if (event.type === 'key' || event.type === 'mouse' || event.type === 'paste') onEvent(event)
    }
  }

  let incompleteInputTimer: NodeJS.Timeout | undefined
  process.stdin.setRawMode(true)
  process.stdin.on('data', (bytes: Buffer) => {
    clearTimeout(incompleteInputTimer)
    deliver(decoder.push(bytes))

    // A lone ESC is the Escape key only if the rest of a sequence does not follow in time.
    const waitMs = decoder.expiryDelayMs
    if (waitMs !== undefined) incompleteInputTimer = setTimeout(() => deliver(decoder.expire()), waitMs)
  })
}

function enableInputModesUntilExit(): void {
  const modes = Object.values(INPUT_MODES)
  const enable = modes.map((mode) => `\x1b[?${mode}h`).join('')
  const disable = modes.map((mode) => `\x1b[?${mode}l`).join('')
  process.stdout.write(enable)
  process.on('exit', () => process.stdout.write(disable))
}
