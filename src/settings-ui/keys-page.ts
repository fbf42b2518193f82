/**
 * The page of the Settings UI that lists the key bindings, the keys that were unbound, and the commands with no keys.
 * What the user has set comes first.
 */
import type { JSONPath } from 'jsonc-parser'
import { isObject } from '../base/is-object.ts'
import { parseChord } from '../input/key-names.ts'
import type { Command } from '../settings/action-catalog.ts'
import type { SettingsEdit } from '../settings/edit.ts'
import { identityOf, type Binding } from '../settings/keymap.ts'
import type { NamedCommand } from '../settings/named-commands.ts'
import { bindingJson } from '../settings/report.ts'
import { originOf, SET_HERE, type Page, type PageContext, type PageItem } from './page.ts'

const KEYS_DOC = 'Enter records new keys: a chord (ctrl+shift+t), or the prefix and a key. Empty keys unbind.'
const COPY_MODE_KEYS_DOC =
  'For copy mode. Enter lets you type the name of one key, such as H or ctrl+v. No name unbinds.'

type NewBinding = Omit<Binding, 'chords' | 'file'>

export const keysPage: Page = {
  title: 'Keys',
  items(context) {
    const { bindings, unbound } = context.settings.keymap
    const isUsersOwn = ({ file }: Binding): boolean => file === context.userFile
    const itemOf = (binding: Binding): PageItem => bindingItem(binding, context)
    return [
      ...bindings.filter(isUsersOwn).map(itemOf),
      ...unbound.map(unboundKeysItem),
      ...bindings.filter((binding) => !isUsersOwn(binding)).map(itemOf),
      ...itemsForCommandsWithoutKeys(context),
    ]
  },
}

/** The entry of the user's file that defines this very command, if there is one. */
function usersDefinitionOf(command: Command, { settings, userFile }: PageContext): NamedCommand | undefined {
  return settings.commands.find((named) => named.command === command && named.file === userFile)
}

function nameOf(command: Command, context: PageContext): string {
  return usersDefinitionOf(command, context)?.name ?? context.catalog.title(command)
}

/** The row for one binding. Like the functions below, its `set` returns a remark for the user, if there is one. */
function bindingItem(binding: Binding, context: PageContext): PageItem {
  const { keys, command, file, mode } = binding
  const isUsersOwn = file === context.userFile
  return {
    label: nameOf(command, context),
    id: JSON.stringify([keys, mode, command]),
    value: keys,
    origin: originOf(file, context),
    doc: mode === 'copy' ? COPY_MODE_KEYS_DOC : KEYS_DOC,
    // `takesKeys` has the user press the keys. A key of copy mode may be a bare character, so its name is typed.
    takesKeys: mode !== 'copy',
    conflictOf: (newKeys) => describeConflict(newKeys, binding, context),
    set(edit, text) {
      const newKeys = text.trim()
      if (newKeys === keys) return undefined
      if (isUsersOwn && newKeys !== '') return changeUserBinding(edit, binding, newKeys, context)

      // A built-in binding cannot be removed, so the user's file unbinds its keys with a command of `null`.
      if (isUsersOwn) removeUserBindings(edit, keys, mode)
      else edit.append(['keybindings'], { keys, command: null, mode })
      return newKeys === '' ? undefined : addBinding(edit, { ...binding, keys: newKeys }, context)
    },
    reset: isUsersOwn ? (edit) => removeUserBindings(edit, keys, mode) : undefined,
  }
}

function unboundKeysItem(keys: string): PageItem {
  return {
    label: '(unbound)',
    id: keys,
    value: keys,
    origin: SET_HERE,
    doc: "Reset gives these keys the keymap's meaning again.",
    reset: (edit) => removeUserBindings(edit, keys),
  }
}

function itemsForCommandsWithoutKeys(context: PageContext): PageItem[] {
  const { settings, catalog } = context
  const items: PageItem[] = []
  for (const { name, command } of settings.commands) {
    // An entry with no command is a folder, and a `noEffect` action does nothing in wtx.
    if (!command || settings.keymap.keysFor(command) || catalog.actionOf(command).noEffect) continue
    items.push({
      label: name,
      value: '',
      origin: 'not bound',
      doc: KEYS_DOC,
      takesKeys: true,
      conflictOf: (keys) => describeConflict(keys, undefined, context),
      set: (edit, text) => addBinding(edit, { keys: text.trim(), command }, context),
    })
  }
  return items
}

/** Throws a `UsageError` for a bad chord. */
function checkKeys(keys: string): void {
  for (const chord of keys.split(/\s+/)) {
    if (chord !== 'prefix') parseChord(chord)
  }
}

/** Names the user's own bindings that these keys would replace, apart from the one that is being changed. */
function describeConflict(keys: string, changed: Binding | undefined, context: PageContext): string | undefined {
  if (keys === '') return undefined
  const [first, ...others] = context.settings.keymap
    .bindingsReplacedBy(keys.split(/\s+/), changed?.mode)
    .filter((binding) => binding !== changed && binding.file === context.userFile)
  if (!first) return undefined
  const replaced = others.length > 0 ? `it and ${others.length} more` : 'it'
  return `${first.keys} is your key for "${nameOf(first.command, context)}". Enter replaces ${replaced}.`
}

/** Says what these keys ran until now, if that was another command. */
function remarkOnReplaced({ keys, mode, command }: NewBinding, context: PageContext): string | undefined {
  const replaced = context.settings.keymap.bindings.find((binding) => binding.keys === keys && binding.mode === mode)
  if (!replaced || identityOf(replaced.command) === identityOf(command)) return undefined
  return `${keys} no longer runs "${nameOf(replaced.command, context)}".`
}

/** An action that has an id in the user's file is bound by that id, so that later changes to it apply. */
function addBinding(edit: SettingsEdit, added: NewBinding, context: PageContext): string | undefined {
  const { keys, command } = added
  checkKeys(keys)
  const id = usersDefinitionOf(command, context)?.id
  edit.append(['keybindings'], id ? { keys, id } : bindingJson(added))
  return remarkOnReplaced(added, context)
}

/** Changes only the keys of the user's entry, so that it keeps its id, its name, its options and its comments. */
function changeUserBinding(
  edit: SettingsEdit,
  binding: Binding,
  newKeys: string,
  context: PageContext,
): string | undefined {
  const { keys, mode } = binding
  checkKeys(newKeys)
  removeUserBindings(edit, newKeys, mode)
  // Of several entries with the same keys, the last one counts.
  const entryPath = findUserBindings(edit, keys, mode).at(-1)
  if (!entryPath) return addBinding(edit, { ...binding, keys: newKeys }, context)
  edit.set([...entryPath, 'keys'], newKeys)
  removeUserBindings(edit, keys, mode)
  return remarkOnReplaced({ ...binding, keys: newKeys }, context)
}

/** The paths of the user's entries for these keys, in the order in which they are read. */
function findUserBindings(edit: SettingsEdit, keys: string, mode: Binding['mode']): JSONPath[] {
  // Bindings may stand in any of these lists of the settings file.
  const listPaths = [['actions'], ['keybindings'], ['globals', 'keybindings']]
  return listPaths.flatMap((listPath) =>
    edit.getList(listPath).flatMap((entry, index) => {
      if (!isObject(entry)) return []
      const entryKeys = [entry.keys].flat().join(' ').trim().replace(/\s+/g, ' ')
      const matches = entryKeys === keys && (entry.mode ?? undefined) === mode
      return matches ? [[...listPath, index]] : []
    }),
  )
}

/** Removes the user's bindings of these keys. An entry that also defines a command loses only its keys. */
function removeUserBindings(edit: SettingsEdit, keys: string, mode?: Binding['mode']): void {
  // The last entry goes first, so that a removal does not shift the entries that are still to come.
  for (const path of findUserBindings(edit, keys, mode).reverse()) {
    const entry = edit.get(path) as Record<string, unknown>
    const definesCommand = entry.command && (path[0] === 'actions' || entry.name || entry.id)
    edit.remove(definesCommand ? [...path, 'keys'] : path)
  }
}
