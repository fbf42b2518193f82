/** The JSON Schema of a settings file, for editors. It is made from the definitions of the settings and actions. */
import defaults from '../defaults/defaults.json'
import { catalog } from '../src/cli/line.ts'
import { BINDING_OPTION_TYPES } from '../src/settings/commands.ts'
import { APPEARANCE_SETTINGS, GLOBAL_SETTINGS, PROFILE_SETTINGS } from '../src/settings/definitions.ts'
import { menuEntryType } from '../src/settings/menu.ts'
import { SCHEME_COLORS, THEME_SETTINGS } from '../src/settings/schemes.ts'
import type { Fields } from '../src/settings/value-types.ts'

type Schema = Record<string, unknown>

const STRING: Schema = { type: 'string' }
const nullable = (type: Schema): Schema => ({ anyOf: [type, { type: 'null' }] })
const objectOf = (properties: Schema): Schema => ({ type: 'object', properties })
const listOf = (items: Schema): Schema => ({ type: 'array', items })
/** Refers to one of the `definitions` at the end of the schema. */
const ref = (name: string): Schema => ({ $ref: `#/definitions/${name}` })

interface PropertyOptions {
  /** Default values by name. They take the place of the fields' own. */
  readonly defaultValues?: Record<string, unknown>
  /** With `['font']`, the field `font.size` becomes the property `size` of an object `font`. */
  readonly nestedGroups?: readonly string[]
}

/** The schema's properties for a set of settings, or of an action's arguments. */
function propertiesOf(fields: Fields, { defaultValues = {}, nestedGroups = [] }: PropertyOptions = {}): Schema {
  const properties: Record<string, Schema> = {}
  for (const [name, field] of Object.entries(fields)) {
    const property = {
      description: field.doc,
      default: defaultValues[name] ?? field.default,
      ...nullable(field.type.schema),
    }
    const [group = '', nameInGroup = ''] = name.split('.')
    if (nestedGroups.includes(group)) {
      const siblings = properties[group]?.properties as Schema | undefined
      properties[group] = objectOf({ ...siblings, [nameInGroup]: property })
    } else {
      properties[name] = property
    }
  }
  return properties
}

/** A colour scheme or a theme, which must have a name. */
function namedObjectOf(properties: Schema): Schema {
  return { ...objectOf({ name: STRING, ...properties }), required: ['name'] }
}

function profileSchema(): Schema {
  const appearance = objectOf(propertiesOf(APPEARANCE_SETTINGS))
  return objectOf({
    name: STRING,
    guid: STRING,
    source: STRING,
    ...propertiesOf(PROFILE_SETTINGS, { defaultValues: defaults.profiles.defaults, nestedGroups: ['font'] }),
    unfocusedAppearance: appearance,
    elevatedAppearance: appearance,
  })
}

/** Every name and alias of an action, and `unbound`, which takes a key's binding away. */
function actionNameSchema(): Schema {
  const names = catalog.actions.flatMap(({ name, aliases = {} }) => [name, ...Object.keys(aliases)])
  return { enum: ['unbound', ...names] }
}

/** An entry of the `actions` or `keybindings` list. */
function entrySchema(): Schema {
  const argumentsByAction = catalog.actions
    .filter(({ args }) => Object.keys(args).length > 0)
    .map(({ name, args }) => ({ if: objectOf({ action: { const: name } }), then: objectOf(propertiesOf(args)) }))
  const actionObject = { ...objectOf({ action: ref('actionName') }), required: ['action'], allOf: argumentsByAction }
  return objectOf({
    command: { anyOf: [ref('actionName'), { type: 'null' }, actionObject] },
    keys: { anyOf: [STRING, listOf(STRING)] },
    ...Object.fromEntries(Object.entries(BINDING_OPTION_TYPES).map(([name, { schema }]) => [name, schema])),
    id: nullable(STRING),
    name: STRING,
    icon: STRING,
    description: STRING,
    // `iterateOn` repeats the entry for each profile or colour scheme, and `commands` makes it a group of entries.
    iterateOn: { enum: ['profiles', 'schemes'] },
    commands: listOf(ref('entry')),
  })
}

/** An entry of the `newTabMenu` list. */
function menuEntrySchema(): Schema {
  const properties = {
    type: menuEntryType.schema,
    entries: listOf(ref('menuEntry')),
    inline: { enum: ['never', 'auto'] },
    allowEmpty: { type: 'boolean' },
  }
  return { ...objectOf(properties), required: ['type'] }
}

export function settingsSchema(): Schema {
  const profileList = listOf(ref('profile'))
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'wtx settings',
    allowComments: true,
    allowTrailingCommas: true,
    ...objectOf({
      ...propertiesOf(GLOBAL_SETTINGS, { defaultValues: defaults }),
      profiles: { anyOf: [profileList, objectOf({ defaults: ref('profile'), list: profileList })] },
      schemes: listOf(namedObjectOf(propertiesOf(SCHEME_COLORS))),
      themes: listOf(namedObjectOf(propertiesOf(THEME_SETTINGS, { nestedGroups: ['tab', 'tabRow', 'window'] }))),
      actions: listOf(ref('entry')),
      keybindings: listOf(ref('entry')),
      newTabMenu: listOf(ref('menuEntry')),
    }),
    definitions: {
      profile: profileSchema(),
      actionName: actionNameSchema(),
      entry: entrySchema(),
      menuEntry: menuEntrySchema(),
    },
  }
}
