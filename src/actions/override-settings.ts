/** The action that changes settings without touching the user's file. */
import { UsageError } from '../base/errors.ts'
import { isObject } from '../base/is-object.ts'
import { parseChord } from '../input/key-names.ts'
import type { ActionCatalog } from '../settings/action-catalog.ts'
import { mergeOverrides, type BindingOverride } from '../settings/overrides.ts'
import { anything, boolean, listOf, oneOf, text } from '../settings/value-types.ts'
import { defineAction } from './define.ts'

/** Throws a `UsageError` for a binding that is wrong in any way, so that a keymap is never built from one. */
function parseBinding(raw: unknown, catalog: ActionCatalog): BindingOverride {
  if (!isObject(raw)) throw new UsageError('a key binding is an object with "keys" and "command"')
  const { keys, command, mode, repeat, ...others } = raw
  const [unknownKey] = Object.keys(others)
  if (unknownKey) throw new UsageError(`a key binding cannot have "${unknownKey}" here`)
  const chords = text.parse(keys).trim().split(/\s+/)
  for (const chord of chords) if (chord !== 'prefix') parseChord(chord)
  return {
    keys: chords.join(' '),
    command: command === null ? null : catalog.parse(command),
    mode: mode === undefined ? undefined : oneOf(['copy']).parse(mode),
    repeat: repeat === undefined ? undefined : boolean.parse(repeat),
  }
}

export const overrideSettingsAction = defineAction({
  name: 'overrideSettings',
  doc: 'Change settings until the session or the daemon ends. The settings file stays as it is.',
  args: {
    settings: {
      type: anything,
      required: true,
      doc: 'An object of global settings, `historySize` and `keybindings`. The value `null` removes an earlier override.',
    },
    scope: {
      type: oneOf(['session', 'daemon']),
      default: 'session',
      doc: 'Whether the change is for this session only, or for all sessions of the daemon.',
    },
  },
  title: ({ scope }) => `Override the ${scope}'s settings`,
  run(context, { settings, scope }) {
    if (!isObject(settings)) throw new UsageError('overrideSettings: "settings" should be an object')
    const { store } = context.workspace
    // The settings store is shared by all sessions, so it holds the daemon's overrides.
    const owner = scope === 'session' ? context.session : store
    const rawBindings = listOf(anything).parse(settings.keybindings ?? [])
    const keybindings = rawBindings.map((raw) => parseBinding(raw, context.services.catalog))
    owner.overrides = mergeOverrides(owner.overrides, { ...settings, keybindings })
    // For either scope, this event is what makes the panes and clients read their settings again.
    store.emit('change')
  },
})
