/** The new-tab menu and the context menus. Each resolves to the command that was chosen. */
import type { Choice } from '../input/dialogs.ts'
import type { Command } from '../settings/action-catalog.ts'
import type { MenuEntry } from '../settings/menu.ts'
import { missingProgram } from '../settings/profiles.ts'
import { BOLD } from '../text/style.ts'
import type { Viewer } from './viewer.ts'

export async function showNewTabMenu(viewer: Viewer): Promise<Command | undefined> {
  const { keymap, profiles, defaultProfile, menu } = viewer.active.settings
  const shown = profiles.filter(({ hidden }) => !hidden)
  const choiceOf = (value: MenuEntry): Choice<MenuEntry> => {
    if (value.type === 'separator') return { label: '─'.repeat(72), disabled: true, value }
    const choice = { label: value.name, icon: value.icon, value }
    if (value.type !== 'profile')
      return { ...choice, keys: value.type === 'folder' ? '›' : keymap.keysFor(value.command) }
    const { profile } = value
    const missing = missingProgram(profile, viewer.ports.origin.env)
    const isDefault = profile.guid === defaultProfile.guid
    const forms = [
      { profile: profile.name },
      { profile: profile.guid },
      { index: shown.indexOf(profile) },
      ...(isDefault ? [{}] : []),
    ]
    const keys = forms.map((args) => keymap.keysFor({ action: 'newTab', ...args })).find(Boolean)
    return {
      ...choice,
      keys,
      style: isDefault ? { attrs: BOLD } : undefined,
      disabled: missing !== undefined,
      detail: missing && `${missing} is not here`,
    }
  }
  const browse = async (
    title: string,
    entries: readonly MenuEntry[],
    nested: boolean,
  ): Promise<Command | 'back' | undefined> => {
    for (;;) {
      const picked = await viewer.choose({
        title,
        nested,
        items: entries.map(choiceOf),
        hint: 'enter tab · alt+enter split',
      })
      if (typeof picked !== 'object') return picked
      const { value, modified } = picked
      if (value.type === 'profile') return { action: modified ? 'splitPane' : 'newTab', profile: value.profile.guid }
      if (value.type !== 'folder') return value.type === 'action' ? value.command : undefined
      const result = await browse(value.name, value.entries, true)
      if (result !== 'back') return result
    }
  }
  return (await browse('New tab', menu, false)) as Command | undefined
}

const CONTEXT_MENUS: Readonly<Record<'pane' | 'tab', readonly Command[]>> = {
  pane: [
    { action: 'paste' },
    { action: 'find' },
    { action: 'markMode' },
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
  const items = CONTEXT_MENUS[subject].map((value) => ({
    label: viewer.ports.catalog.title(value),
    keys: viewer.active.settings.keymap.keysFor(value),
    value,
  }))
  return viewer.pick({ title: subject === 'pane' ? 'Pane' : 'Tab', items })
}
