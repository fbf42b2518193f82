/** The JSON Schema of a settings file, from the definitions. */
import defaults from '../defaults/defaults.json'
import { catalog } from '../src/cli/line.ts'
import { APPEARANCE_SETTINGS, GLOBAL_SETTINGS, PROFILE_SETTINGS } from '../src/settings/definitions.ts'
import { menuEntryType } from '../src/settings/menu.ts'
import { SCHEME_COLORS, THEME_SETTINGS } from '../src/settings/schemes.ts'
import type { Fields } from '../src/settings/value-types.ts'

type Schema = Record<string, unknown>

const nullable = (type: Schema): Schema => ({ anyOf: [type, { type: 'null' }] })
const object = (properties: Schema): Schema => ({ type: 'object', properties })
const list = (items: Schema): Schema => ({ type: 'array', items })
const ref = (name: string): Schema => ({ $ref: `#/definitions/${name}` })
const text = { type: 'string' }

/** A name such as `font.size` goes inside an object, if its first part is one of `groups`. */
function propertiesOf(fields: Fields, values: Record<string, unknown> = {}, groups: readonly string[] = []): Schema {
  const properties: Record<string, Schema> = {}
  for (const [name, field] of Object.entries(fields)) {
    const [group = '', key = ''] = name.split('.')
    const property = { description: field.doc, default: values[name] ?? field.default, ...nullable(field.type.schema) }
    if (groups.includes(group)) Object.assign((properties[group] ??= object({})).properties!, { [key]: property })
    else properties[name] = property
  }
  return properties
}

export function settingsSchema(): Schema {
  const appearance = object(propertiesOf(APPEARANCE_SETTINGS))
  const names = {
    enum: ['unbound', ...catalog.actions.flatMap(({ name, aliases = {} }) => [name, ...Object.keys(aliases)])],
  }
  const withArguments = catalog.actions
    .filter(({ args }) => Object.keys(args).length > 0)
    .map(({ name, args }) => ({ if: object({ action: { const: name } }), then: object(propertiesOf(args)) }))
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'wtx settings',
    allowComments: true,
    allowTrailingCommas: true,
    ...object({
      ...propertiesOf(GLOBAL_SETTINGS, defaults),
      profiles: { anyOf: [list(ref('profile')), object({ defaults: ref('profile'), list: list(ref('profile')) })] },
      schemes: list({ ...object({ name: text, ...propertiesOf(SCHEME_COLORS) }), required: ['name'] }),
      themes: list({
        ...object({ name: text, ...propertiesOf(THEME_SETTINGS, {}, ['tab', 'tabRow', 'window']) }),
        required: ['name'],
      }),
      actions: list(ref('entry')),
      keybindings: list(ref('entry')),
      newTabMenu: list(ref('menuEntry')),
    }),
    definitions: {
      profile: object({
        name: text,
        guid: text,
        source: text,
        ...propertiesOf(PROFILE_SETTINGS, defaults.profiles.defaults, ['font']),
        unfocusedAppearance: appearance,
        elevatedAppearance: appearance,
      }),
      actionName: names,
      entry: object({
        command: {
          anyOf: [
            ref('actionName'),
            { type: 'null' },
            { ...object({ action: ref('actionName') }), required: ['action'], allOf: withArguments },
          ],
        },
        keys: { anyOf: [text, list(text)] },
        id: nullable(text),
        name: text,
        icon: text,
        description: text,
        iterateOn: { enum: ['profiles', 'schemes'] },
        commands: list(ref('entry')),
      }),
      menuEntry: {
        ...object({
          type: menuEntryType.schema,
          entries: list(ref('menuEntry')),
          inline: { enum: ['never', 'auto'] },
          allowEmpty: { type: 'boolean' },
        }),
        required: ['type'],
      },
    },
  }
}
