/**
 * The page of the Settings UI that lists the key bindings, the keys that were unbound, and the
 * commands with no keys.
 */
import { isObject } from '../base/is-object.ts'
import { parseChord } from '../input/key-names.ts'
import type { SettingsEdit } from '../settings/edit.ts'
import type { Binding } from '../settings/keymap.ts'
import { bindingJson } from '../settings/report.ts'
import { originOf, SET_HERE, type Page, type PageContext, type PageItem } from './page.ts'

const KEYS_DOC = 'Keys are a chord (ctrl+shift+t) or a sequence (prefix c). None unbinds.'

export const keysPage: Page = {
  title: 'Keys',
  items(context) {
    const { bindings, unbound } = context.settings.keymap
    return [
      ...bindings.map((binding) => bindingItem(binding, context)),
      ...unbound.map(unboundKeysItem),
      ...itemsForCommandsWithoutKeys(context),
    ]
  },
}

function bindingItem(binding: Binding, context: PageContext): PageItem {
  const { keys, command, file, mode } = binding
  const isUsersOwn = file === context.userFile
  return {
    label: context.catalog.title(command),
    value: keys,
    origin: originOf(file, context),
    doc: KEYS_DOC,
    set(edit, text) {
      const newKeys = text.trim()
      if (newKeys === keys) return undefined

      // A binding that comes from the keymap cannot be removed, so the user's file unbinds its keys.
      if (isUsersOwn) removeUserBindings(edit, keys, mode)
      else edit.append(['keybindings'], { keys, command: null })
      return newKeys === '' ? undefined : addBinding(edit, { ...binding, keys: newKeys }, context)
    },
    reset: isUsersOwn ? (edit) => removeUserBindings(edit, keys, mode) : undefined,
  }
}

function unboundKeysItem(keys: string): PageItem {
  return {
    label: '(unbound)',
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
    if (!command || settings.keymap.keysFor(command) || catalog.actionOf(command).noEffect) continue
    items.push({
      label: name,
      value: '',
      origin: 'not bound',
      doc: KEYS_DOC,
      set: (edit, text) => addBinding(edit, { keys: text.trim(), command }, context),
    })
  }
  return items
}

/** Binds the keys, and returns a remark if they ran something else before. Throws a `UsageError` for a bad chord. */
function addBinding(
  edit: SettingsEdit,
  added: Omit<Binding, 'chords' | 'file'>,
  context: PageContext,
): string | undefined {
  const { keys, mode } = added
  for (const chord of keys.split(/\s+/)) {
    if (chord !== 'prefix') parseChord(chord)
  }
  edit.append(['keybindings'], bindingJson(added))

  const replaced = context.settings.keymap.bindings.find((binding) => binding.keys === keys && binding.mode === mode)
  return replaced && `${keys} no longer runs "${context.catalog.title(replaced.command)}".`
}

/**
 * Removes the user's bindings of these keys.
 * An entry that also defines a command for the palette loses only its keys.
 */
function removeUserBindings(edit: SettingsEdit, keys: string, mode?: Binding['mode']): void {
  for (const listKey of ['keybindings', 'actions']) {
    const entries = edit.getList([listKey])
    // The loop runs backwards, so that a removal does not shift the entries that are still to come.
    for (let index = entries.length - 1; index >= 0; index--) {
      const entry = entries[index]
      if (!isObject(entry)) continue
      const entryKeys = Array.isArray(entry.keys) ? entry.keys.join(' ') : entry.keys
      if (String(entryKeys) !== keys || (entry.mode ?? undefined) !== mode) continue

      const definesCommand = entry.command && (listKey === 'actions' || entry.name)
      edit.remove(definesCommand ? [listKey, index, 'keys'] : [listKey, index])
    }
  }
}
