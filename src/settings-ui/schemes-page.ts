/** The page of the Settings UI that lists the colour schemes, and the page of each scheme's colours. */
import type { JSONPath } from 'jsonc-parser'
import { UsageError } from '../base/errors.ts'
import { isObject } from '../base/is-object.ts'
import type { SettingsEdit } from '../settings/edit.ts'
import { DEFAULTS_FILE } from '../settings/files.ts'
import { layerToJson } from '../settings/layers.ts'
import { SCHEME_COLORS, type Scheme } from '../settings/schemes.ts'
import { originOf, type Page, type PageContext, type PageItem } from './page.ts'
import { settingItem } from './setting-item.ts'

const TEMPLATE_SCHEME = 'Campbell'

export const schemesPage: Page = {
  title: 'Colour schemes',
  items(context) {
    const { schemes, profileDefaults } = context.settings
    const schemeItems = [...schemes.values()].map((scheme) => ({
      label: scheme.name,
      value: profileDefaults.colorScheme === scheme.name ? 'in use' : '',
      origin: originOf(fileOfScheme(scheme), context),
      doc: 'Enter shows its colours, to use or to change.',
      subpage: schemePage(scheme.name),
      previewScheme: scheme,
    }))
    const newSchemeItem: PageItem = {
      label: '+ New scheme',
      doc: `Adds a scheme to your file. It starts with the colours of ${TEMPLATE_SCHEME}.`,
      prompt: 'Its name',
      set: (edit, name) => addCopy(edit, schemes.get(TEMPLATE_SCHEME)!, name, context),
    }
    return [...schemeItems, newSchemeItem]
  },
}

/** Returns the file to show as a scheme's origin: the last that sets any of its colours, or else the defaults. */
function fileOfScheme({ files }: Scheme): string {
  return files.findLast((file) => file !== DEFAULTS_FILE) ?? DEFAULTS_FILE
}

function addCopy(edit: SettingsEdit, { layer }: Scheme, typedName: string, { settings }: PageContext): void {
  const name = typedName.trim()
  if (name === '') throw new UsageError('a scheme needs a name')
  if (settings.schemes.has(name)) throw new UsageError(`there is a scheme "${name}" already`)
  edit.append(['schemes'], { name, ...layerToJson(layer, SCHEME_COLORS) })
}

function duplicateItem(scheme: Scheme, context: PageContext): PageItem {
  return {
    label: 'Duplicate',
    doc: 'Adds a scheme with the same colours to your file.',
    prompt: 'The name of the copy',
    closesPage: true,
    set: (edit, name) => addCopy(edit, scheme, name, context),
  }
}

/**
 * Returns a Delete item if only the user's file defines the scheme. If the user has changed a scheme from elsewhere, it
 * returns an item that undoes those changes.
 */
function deleteItems({ name, files }: Scheme, { userFile }: PageContext): PageItem[] {
  if (!files.includes(userFile)) return []
  const isUsersOwn = files.every((file) => file === userFile)
  const item: PageItem = {
    label: isUsersOwn ? 'Delete' : 'Undo my changes',
    doc: isUsersOwn
      ? 'Takes the scheme out of your file, and out of the profiles that use it.'
      : 'This scheme does not come from your file. Its colours become the original ones again.',
    question: isUsersOwn ? `Delete the scheme "${name}"?` : `Undo your changes to "${name}"?`,
    closesPage: true,
    set(edit) {
      const namePaths = edit.findStrings(['name'], (value) => value === name).filter(([key]) => key === 'schemes')
      // The entries are removed from the last to the first, so that the indexes in the other paths stay right.
      for (const namePath of namePaths.reverse()) edit.remove(namePath.slice(0, -1))
      if (!isUsersOwn) return
      const uses = edit.findStrings(['colorScheme'], (value) => value === name)
      for (const path of uses.filter(([key]) => key === 'profiles')) edit.remove(path)
    },
  }
  return [item]
}

function schemePage(schemeName: string): Page {
  const useForAllItem: PageItem = {
    label: 'Use for all profiles',
    doc: 'Sets colorScheme in the profile defaults.',
    // An item with no choices would ask for text.
    choices: ['yes'],
    set: (edit) => edit.set([...edit.ensureProfileDefaults(), 'colorScheme'], schemeName),
  }
  return {
    title: schemeName,
    // This says whether an edit of the file from outside has removed the scheme that the page shows.
    hasLostSubject: (_before, after) => !after.settings.schemes.has(schemeName),
    items(context) {
      const scheme = context.settings.schemes.get(schemeName)
      const colorItems = Object.entries(SCHEME_COLORS).map(([name, setting]) => {
        const preparePaths = (edit: SettingsEdit): JSONPath[] => [[...ensureSchemeEntry(edit, schemeName), name]]
        return settingItem({ name, setting, entry: scheme?.layer.get(name), preparePaths }, context)
      })
      const commandItems = scheme ? [duplicateItem(scheme, context), ...deleteItems(scheme, context)] : []
      return [useForAllItem, ...commandItems, ...colorItems].map((item) => ({ ...item, previewScheme: scheme }))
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
