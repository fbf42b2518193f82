/** The page of the Settings UI that lists the colour schemes, and the page of each scheme's colours. */
import type { JSONPath } from 'jsonc-parser'
import { isObject } from '../base/is-object.ts'
import type { SettingsEdit } from '../settings/edit.ts'
import { DEFAULTS_FILE } from '../settings/files.ts'
import { SCHEME_COLORS, type Scheme } from '../settings/schemes.ts'
import { originOf, type Page, type PageItem } from './page.ts'
import { settingItem } from './setting-item.ts'

export const schemesPage: Page = {
  title: 'Colour schemes',
  items(context) {
    const { schemes, profileDefaults } = context.settings
    return [...schemes.values()].map((scheme) => ({
      label: scheme.name,
      value: profileDefaults.colorScheme === scheme.name ? 'in use' : '',
      origin: originOf(fileOfScheme(scheme), context),
      doc: 'Enter shows its colours, to use or to change.',
      subpage: schemePage(scheme.name),
      previewScheme: scheme,
    }))
  },
}

/** A scheme's colours can come from several files. Any file that changes a built-in scheme counts as its origin. */
function fileOfScheme({ layer }: Scheme): string {
  const files = [...layer.values()].map((entry) => entry.writtenAt.file)
  return files.find((file) => file !== DEFAULTS_FILE) ?? DEFAULTS_FILE
}

function schemePage(schemeName: string): Page {
  const useForAllItem: PageItem = {
    label: 'Use for all profiles',
    doc: 'Sets colorScheme in the profile defaults.',
    choices: ['yes'],
    set: (edit) => edit.set([...edit.ensureProfileDefaults(), 'colorScheme'], schemeName),
  }
  return {
    title: schemeName,
    items(context) {
      const scheme = context.settings.schemes.get(schemeName)
      const colorItems = Object.entries(SCHEME_COLORS).map(([name, setting]) => {
        const preparePaths = (edit: SettingsEdit): JSONPath[] => [[...ensureSchemeEntry(edit, schemeName), name]]
        return settingItem({ name, setting, entry: scheme?.layer.get(name), preparePaths }, context)
      })
      return [useForAllItem, ...colorItems].map((item) => ({ ...item, previewScheme: scheme }))
    },
  }
}

/** Returns the path of the scheme's entry in the user's file. It adds an entry if the file has none. */
function ensureSchemeEntry(edit: SettingsEdit, name: string): JSONPath {
  const entries = edit.getList(['schemes'])
  const index = entries.findLastIndex((entry) => isObject(entry) && entry.name === name)
  if (index >= 0) return ['schemes', index]

  edit.append(['schemes'], { name })
  return ['schemes', entries.length]
}
