/** The page (one screen of items) of the Settings UI that edits the new-tab menu, and the pages of its folders. */
import type { JSONPath } from 'jsonc-parser'
import { isObject } from '../base/is-object.ts'
import type { SettingsEdit } from '../settings/edit.ts'
import { findProfile } from '../settings/profiles.ts'
import { originOf, type Page, type PageContext, type PageItem } from './page.ts'

/** An entry of `newTabMenu`, as the file has it. */
type WrittenEntry = Readonly<Record<string, unknown>>

const MENU_KEY = 'newTabMenu'
const ENTRY_DOC = 'K and J move the entry up and down, and r removes it with its comments.'
/** The fields by which an entry can match profiles. */
const PATTERN_FIELDS = ['name', 'commandline', 'source', 'match']

export const menuPage: Page = listPage('New-tab menu', [])

/** Returns the JSON at a path inside the menu, from whichever settings file supplies the menu. */
function writtenAt(path: JSONPath, { settings }: PageContext): unknown {
  return path.reduce<unknown>((value, segment) => Object(value)[segment], settings.writtenMenu.value)
}

/** Returns the path in the user's file for a path inside the menu. It first copies the default menu there if need be. */
function pathInFile(edit: SettingsEdit, path: JSONPath, { settings, userFile }: PageContext): JSONPath {
  const { file, value } = settings.writtenMenu
  if (file !== userFile) edit.set([MENU_KEY], value)
  return [MENU_KEY, ...path]
}

/** The page of the menu itself, or of a folder. `listPath` leads from the menu to its list of entries. */
function listPage(title: string, listPath: JSONPath): Page {
  return {
    title,
    hasLostSubject(before, after) {
      // A folder is known only by its position, which another one may have now.
      const folderIn = (context: PageContext): string => JSON.stringify(writtenAt(listPath.slice(0, -1), context))
      return listPath.length > 0 && folderIn(before) !== folderIn(after)
    },
    items(context) {
      const written = writtenAt(listPath, context)
      const entries = Array.isArray(written) ? written : []
      const isFolder = listPath.length > 0
      return [
        ...(isFolder ? [folderNameItem(listPath.slice(0, -1), context)] : []),
        ...entries.map((_entry, index) => entryItem(listPath, index, entries.length, context)),
        ...addingItems(listPath, context),
      ]
    },
  }
}

function folderNameItem(folderPath: JSONPath, context: PageContext): PageItem {
  const namePath = [...folderPath, 'name']
  return {
    label: 'Name of the folder',
    value: String(writtenAt(namePath, context) ?? ''),
    doc: 'Renames the folder.',
    set: (edit, name) => edit.set(pathInFile(edit, namePath, context), name),
  }
}

function describeEntry(entry: WrittenEntry, { settings }: PageContext): Pick<PageItem, 'label' | 'value'> {
  switch (entry.type) {
    case 'profile': {
      const written = String(entry.profile)
      return { label: findProfile(settings.profiles, written)?.name ?? written, value: 'profile' }
    }
    case 'action':
      return { label: settings.commands.find(({ id }) => id === entry.id)?.name ?? String(entry.id), value: 'action' }
    case 'folder':
      return { label: String(entry.name ?? ''), value: 'folder' }
    case 'separator':
      return { label: '────────', value: 'separator' }
    case 'remainingProfiles':
      return { label: 'All other profiles' }
    case 'matchProfile':
    case 'matchProfiles':
      return { label: 'Profiles that match', value: PATTERN_FIELDS.flatMap((field) => entry[field] ?? []).join(', ') }
    default:
      return { label: '(not understood)', value: JSON.stringify(entry) }
  }
}

function entryItem(listPath: JSONPath, index: number, entryCount: number, context: PageContext): PageItem {
  const path = [...listPath, index]
  const written = writtenAt(path, context)
  const entry = isObject(written) ? written : {}
  const { label, value } = describeEntry(entry, context)
  const swapWith = (otherIndex: number) => (edit: SettingsEdit) =>
    edit.swapItems(pathInFile(edit, listPath, context), index, otherIndex)
  return {
    label,
    id: JSON.stringify(written),
    value,
    origin: originOf(context.settings.writtenMenu.file, context),
    doc: ENTRY_DOC,
    subpage: entry.type === 'folder' ? listPage(label, [...path, 'entries']) : undefined,
    reset(edit) {
      const comments = edit.removeItem(pathInFile(edit, listPath, context), index)
      if (comments.length === 0) return undefined
      return `Its comments were removed too: ${comments.join(' ').replace(/\s+/g, ' ')}`
    },
    moveUp: index > 0 ? swapWith(index - 1) : undefined,
    moveDown: index < entryCount - 1 ? swapWith(index + 1) : undefined,
  }
}

/** Returns the `+ …` items at the end of a page, each of which appends one type of entry to the list. */
function addingItems(listPath: JSONPath, context: PageContext): PageItem[] {
  const { settings, catalog } = context
  const appendEntry =
    (entryFor: (text: string) => WrittenEntry): PageItem['set'] =>
    (edit, text) =>
      edit.append(pathInFile(edit, listPath, context), entryFor(text))
  // A `noEffect` action is one of Windows Terminal's that does nothing in wtx.
  const actions = settings.commands.filter(({ id, command }) => id && command && !catalog.actionOf(command).noEffect)
  const idsByName = new Map(actions.map(({ name, id }) => [name, id]))

  return [
    {
      label: '+ Profile',
      doc: 'Adds one profile.',
      choices: settings.profiles.filter(({ hidden }) => !hidden).map(({ name }) => name),
      set: appendEntry((profile) => ({ type: 'profile', profile })),
    },
    {
      label: '+ Action',
      doc: 'Adds an action. One of your own needs an id to be offered here.',
      choices: [...idsByName.keys()].sort(),
      set: appendEntry((name) => ({ type: 'action', id: idsByName.get(name) })),
    },
    {
      label: '+ Folder',
      doc: 'Adds a folder. The menu shows it once it has an entry.',
      prompt: 'Its name',
      set: appendEntry((name) => ({ type: 'folder', name, entries: [] })),
    },
    { label: '+ Separator', doc: 'Adds a line.', choices: ['yes'], set: appendEntry(() => ({ type: 'separator' })) },
    {
      label: '+ Profiles that match',
      doc: 'Adds every profile whose whole name matches a regular expression, such as SSH.*',
      prompt: 'The pattern',
      set: appendEntry((pattern) => ({ type: 'matchProfiles', name: pattern })),
    },
    {
      label: '+ All other profiles',
      doc: 'Adds the profiles that no other entry names.',
      choices: ['yes'],
      set: appendEntry(() => ({ type: 'remainingProfiles' })),
    },
  ]
}
