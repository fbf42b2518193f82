/** The page of key bindings. */
import { isObject } from '../base/is-object.ts'
import { parseChord } from '../input/keys.ts'
import type { Command } from '../settings/action-catalog.ts'
import type { SettingsEdit } from '../settings/edit.ts'
import { commandJson } from '../settings/report.ts'
import { OWN, sourceOf, type Page, type Row } from './rows.ts'

function checkKeys(keys: string): string {
  for (const chord of keys.trim().split(/\s+/)) if (chord !== 'prefix') parseChord(chord)
  return keys.trim()
}

/** Takes the user's own bindings of these keys out. An entry that also names a command stays, without them. */
function removeBindings(edit: SettingsEdit, keys: string): void {
  for (const list of ['keybindings', 'actions']) {
    const entries = (edit.get([list]) ?? []) as unknown[]
    entries
      .map((entry, index) => ({ entry, index }))
      .reverse()
      .forEach(({ entry, index }) => {
        if (isObject(entry) && [entry.keys].flat().join(' ') === keys)
          edit.set(
            entry.command && (list === 'actions' || entry.name) ? [list, index, 'keys'] : [list, index],
            undefined,
          )
      })
  }
}

export const keysPage: Page = {
  title: 'Keys',
  rows(context) {
    const {
      settings: { keymap, commands },
      catalog,
    } = context
    const doc = 'Keys are a chord (ctrl+shift+t) or a sequence (prefix c). None unbinds.'
    const bind = (edit: SettingsEdit, keys: string, command: Command): string | undefined => {
      const before = keymap.bindings.find((each) => each.keys === keys)
      edit.append(['keybindings'], { keys, command: commandJson(command) })
      return before && `${keys} no longer runs "${catalog.title(before.command)}".`
    }
    const bound = keymap.bindings.map(({ keys, command, file }): Row => ({
      label: catalog.title(command),
      value: keys,
      origin: sourceOf(file, context),
      doc,
      set(edit, text) {
        const next = text.trim() && checkKeys(text)
        if (next === keys) return
        if (file === context.file) removeBindings(edit, keys)
        else edit.append(['keybindings'], { keys, command: null })
        return next && bind(edit, next, command)
      },
      reset: file === context.file ? (edit) => removeBindings(edit, keys) : undefined,
    }))
    const removed = keymap.unbound.map((keys): Row => ({
      label: '(unbound)',
      value: keys,
      origin: OWN,
      doc: "Reset gives these keys the keymap's meaning again.",
      reset: (edit) => removeBindings(edit, keys),
    }))
    const free = commands
      .filter(({ command }) => command && !keymap.keysFor(command) && !catalog.actionOf(command).noEffect)
      .map(({ name, command }): Row => ({
        label: name,
        value: '',
        origin: 'not bound',
        doc,
        set: (edit, text) => bind(edit, checkKeys(text), command!),
      }))
    return [...bound, ...removed, ...free]
  },
}
