/** The new-tab menu and the context menus. Each resolves to the command that was chosen, for its caller to run. */
import type { Choice } from '../../input/dialogs.ts'
import type { Command } from '../../settings/action-catalog.ts'
import type { MenuEntry } from '../../settings/menu.ts'
import type { Profile } from '../../settings/profile-layers.ts'
import { missingProgram } from '../../settings/profiles.ts'
import type { Settings } from '../../settings/settings.ts'
import { BOLD } from '../../text/style.ts'
import type { Viewer } from '../viewer.ts'
import { FOLDER_SYMBOL, PICKER_COLS, type PickerResult } from './picker.ts'

/** Returns the keys that open a tab with this profile. A binding may name a profile in several ways. */
function keysForProfile(profile: Profile, { keymap, profiles, defaultProfile }: Settings): string | undefined {
  const index = profiles.filter(({ hidden }) => !hidden).indexOf(profile)
  const commands: Command[] = [
    { action: 'newTab', profile: profile.name },
    { action: 'newTab', profile: profile.guid },
    { action: 'newTab', index },
  ]
  if (profile.guid === defaultProfile.guid) commands.push({ action: 'newTab' })
  return commands.map((command) => keymap.keysFor(command)).find(Boolean)
}

/**
 * Makes the picker's row for an entry of the new-tab menu. A folder shows its symbol where other rows show their keys.
 */
function choiceOfEntry(entry: MenuEntry, viewer: Viewer): Choice<MenuEntry> {
  if (entry.type === 'separator') return { label: '─'.repeat(PICKER_COLS), disabled: true, value: entry }

  const { settings } = viewer.activeSession
  const choice = { label: entry.name, icon: entry.icon, value: entry }
  switch (entry.type) {
    case 'folder':
      return { ...choice, keys: FOLDER_SYMBOL }
    case 'action':
      return { ...choice, keys: settings.keymap.keysFor(entry.command) }
    case 'profile': {
      const { profile } = entry
      const isDefault = profile.guid === settings.defaultProfile.guid
      const missing = missingProgram(profile, viewer.ports.origin.env)
      return {
        ...choice,
        keys: keysForProfile(profile, settings),
        style: isDefault ? { attrs: BOLD } : undefined,
        disabled: missing !== undefined,
        detail: missing && `${missing} is not here`,
      }
    }
  }
}

interface MenuLevel {
  readonly title: string
  readonly entries: readonly MenuEntry[]
  readonly isSubmenu: boolean
}

/** Shows one level of the menu, and any folders that the user opens from it, until they choose an entry or leave. */
async function browseMenu(viewer: Viewer, { title, entries, isSubmenu }: MenuLevel): Promise<PickerResult<MenuEntry>> {
  while (true) {
    const items = entries.map((entry) => choiceOfEntry(entry, viewer))
    const { defaultProfile } = viewer.activeSession.settings
    const defaultIndex = entries.findIndex((entry) => entry.type === 'profile' && entry.profile === defaultProfile)
    const selected = defaultIndex >= 0 ? defaultIndex : undefined
    const result = await viewer.openPicker({ title, items, selected, isSubmenu, hint: 'enter tab · alt+enter split' })
    if (result.kind !== 'chosen' || result.value.type !== 'folder') return result

    const folder = result.value
    const folderResult = await browseMenu(viewer, { title: folder.name, entries: folder.entries, isSubmenu: true })
    if (folderResult.kind !== 'back') return folderResult
  }
}

export async function showNewTabMenu(viewer: Viewer): Promise<Command | undefined> {
  const result = await browseMenu(viewer, {
    title: 'New tab',
    entries: viewer.activeSession.settings.menu,
    isSubmenu: false,
  })
  if (result.kind !== 'chosen') return undefined

  const entry = result.value
  if (entry.type === 'action') return entry.command
  if (entry.type !== 'profile') return undefined
  // The choice is "alternative" if the user held a modifier, as in Alt+Enter, or did not use the left button.
  return { action: result.isAlternative ? 'splitPane' : 'newTab', profile: entry.profile.guid }
}

/** What a right click offers, on a pane and on a tab. */
const CONTEXT_MENUS: Readonly<Record<'pane' | 'tab', readonly Command[]>> = {
  pane: [
    { action: 'paste' },
    { action: 'find' },
    { action: 'markMode' }, // Enters copy mode.
    { action: 'splitPane', split: 'right' },
    { action: 'splitPane', split: 'down' },
    { action: 'toggleNotebook' },
    { action: 'togglePaneZoom' },
    { action: 'breakPane' },
    { action: 'closePane' },
  ],
  tab: [
    { action: 'openTabRenamer' },
    { action: 'openTabColorPicker' },
    { action: 'duplicateTab' },
    { action: 'moveTab', direction: 'backward' },
    { action: 'moveTab', direction: 'forward' },
    { action: 'closeOtherTabs' },
    { action: 'closeTab' },
  ],
}

export function showContextMenu(viewer: Viewer, subject: 'pane' | 'tab'): Promise<Command | undefined> {
  const items = CONTEXT_MENUS[subject].map((command) => ({
    label: viewer.ports.catalog.title(command),
    keys: viewer.activeSession.settings.keymap.keysFor(command),
    value: command,
  }))
  return viewer.pick({ title: subject === 'pane' ? 'Pane' : 'Tab', items })
}
