/** The top-level pages of the Settings UI. A page here is one list of the form, not a notebook's page. */
import type { JSONPath } from 'jsonc-parser'
import { GLOBAL_SETTINGS, type Setting } from '../settings/definitions.ts'
import { keysPage } from './keys-page.ts'
import { menuPage } from './menu-page.ts'
import type { Page } from './page.ts'
import { profilesPage } from './profiles-page.ts'
import { schemesPage } from './schemes-page.ts'
import { settingItem } from './setting-item.ts'

export const PAGES: readonly Page[] = [
  globalSettingsPage('Startup', 'startup'),
  globalSettingsPage('Interaction', 'interaction'),
  globalSettingsPage('Appearance', 'appearance'),
  profilesPage,
  schemesPage,
  keysPage,
  globalSettingsPage('Tab bar', 'tabBar'),
  menuPage,
]

/** A page with the global settings whose definitions name it. */
function globalSettingsPage(title: string, page: Setting['page']): Page {
  const settingsOfPage = Object.entries<Setting>(GLOBAL_SETTINGS).filter(([, setting]) => setting.page === page)
  return {
    title,
    items: (context) =>
      settingsOfPage.map(([name, setting]) => {
        // The entry has the setting's value, and says where that was written.
        const entry = context.settings.globalLayer.get(name)
        return settingItem({ name, setting, entry, preparePaths: () => pathsOfGlobal(name, setting) }, context)
      }),
  }
}

/** A global setting may be under its current name or a former one, and old files keep it inside `globals`. */
function pathsOfGlobal(name: string, setting: Setting): JSONPath[] {
  const keys = [name, ...(setting.formerNames ?? [])]
  return keys.flatMap((key) => [[key], ['globals', key]])
}
