/** Gathers every action. Each of the imported files defines the actions on one subject. */
import { barActions } from './bar.ts'
import { clientActions } from './client.ts'
import { composedActions } from './composed.ts'
import type { Action } from './define.ts'
import { floatingActions } from './floating.ts'
import { eventsAction } from './events.ts'
import { focusActions } from './focus.ts'
import { historyActions } from './history.ts'
import { listingActions } from './listings.ts'
import { noEffectActions } from './no-effect.ts'
import { notebookActions } from './notebooks.ts'
import { openingActions } from './opening.ts'
import { overlayActions } from './overlays.ts'
import { overrideSettingsAction } from './override-settings.ts'
import { paneActions } from './panes.ts'
import { pasteBufferActions } from './paste-buffer.ts'
import { restartAction } from './restart.ts'
import { scriptingActions } from './scripting.ts'
import { selectionActions } from './selection.ts'
import { sessionActions } from './sessions.ts'
import { settingsActions } from './settings.ts'
import { suggestionsAction } from './suggestions.ts'
import { switcherActions } from './switchers.ts'
import { tabActions } from './tabs.ts'
import { tmuxAction } from './tmux/action.ts'
import { waitAction } from './wait.ts'

/** The actions under the headings that help and the reference group them by. */
export const FAMILIES: Readonly<Record<string, readonly Action[]>> = {
  'Tabs and panes': [
    ...openingActions,
    ...focusActions,
    ...barActions,
    ...paneActions,
    ...floatingActions,
    ...tabActions,
  ],
  Notebooks: notebookActions,
  Sessions: [...sessionActions, restartAction],
  Scripts: [
    ...listingActions,
    ...scriptingActions,
    waitAction,
    eventsAction,
    ...composedActions,
    overrideSettingsAction,
    tmuxAction,
  ],
  'Copying and history': [...selectionActions, ...pasteBufferActions, ...historyActions],
  'On screen': [...overlayActions, ...switcherActions, suggestionsAction, ...clientActions, ...settingsActions],
  'No effect here': noEffectActions,
}

export const ACTIONS = Object.values(FAMILIES).flat()
