/** The files that are made from the definitions. `npm run docs` writes them, and a test fails when they are stale. */
import { FAMILIES } from '../src/actions/index.ts'
import { GLOBAL_FLAGS } from '../src/cli/global-flags.ts'
import { flagLabel, usageOf } from '../src/cli/help.ts'
import { catalog, COMMANDS } from '../src/cli/line.ts'
import { NOTEBOOK_KEYS } from '../src/notebook/keys.ts'
import { APPEARANCE_SETTINGS, GLOBAL_SETTINGS, KEYMAPS, PROFILE_SETTINGS } from '../src/settings/definitions.ts'
import { menuEntryType } from '../src/settings/menu.ts'
import { SCHEME_COLORS, THEME_SETTINGS } from '../src/settings/schemes.ts'
import { COPY_KEYS } from '../src/ui/copy-keys.ts'
import { readFileSync } from 'node:fs'

const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'))
const defaults = readJson('defaults/defaults.json')
const code = (text) => (String(text).includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``)
const table = (header, rows) =>
  [header, header.map(() => '---'), ...rows]
    .map((row) => `| ${row.map((cell) => String(cell).replaceAll('|', '\\|')).join(' | ')} |\n`)
    .join('')
const valuesOf = ({ choices, expected }) =>
  choices && expected.startsWith('one of') ? choices.map(code).join(', ') : expected

function settingsTable(definitions, values) {
  const rows = Object.entries(definitions).map(([name, { type, doc, was }]) => [
    code(name),
    valuesOf(type),
    name in values ? code(JSON.stringify(values[name])) : '',
    doc + (was?.length ? ` Formerly ${was.map(code).join(', ')}.` : ''),
  ])
  return table(['Setting', 'Values', 'Default', 'Meaning'], rows)
}

const flagsTable = (flags) =>
  table(
    ['Option', 'Meaning'],
    Object.entries(flags).map(([name, flag]) => [
      code(flagLabel(name, flag)),
      flag.doc +
        (flag.aliases
          ? ` Also ${flag.aliases.map((alias) => code(alias.length > 1 ? `--${alias}` : `-${alias}`)).join(', ')}.`
          : ''),
    ]),
  )

function commandSection(syntax) {
  const {
    names: [name, ...aliases],
    doc,
    flags,
    examples,
  } = syntax
  const also = aliases.length > 0 ? ` Also ${aliases.map(code).join(', ')}.` : ''
  return `### ${name}\n\n${code(usageOf(syntax))}. ${doc}${also}\n\n${flags ? `${flagsTable(flags)}\n` : ''}For example: ${examples.map((example) => code(`wtx ${example}`)).join(', ')}\n`
}

function actionSection({ name, doc, args, aliases = {} }) {
  const ids = [...catalog.builtIns].filter(([, { action }]) => action === name).map(([id]) => code(id))
  const rows = Object.entries(args).map(([key, field]) => [
    code(key),
    valuesOf(field.type),
    field.required ? 'required' : 'default' in field ? code(field.default) : '',
    field.doc,
  ])
  const notes = [
    ids.length > 0 && `Ids: ${ids.join(', ')}.`,
    Object.keys(aliases).length > 0 && `Other names: ${Object.keys(aliases).map(code).join(', ')}.`,
  ].filter(Boolean)
  return `### ${name}\n\n${[doc, ...notes].join(' ')}\n${rows.length > 0 ? `\n${table(['Argument', 'Values', 'Default', 'Meaning'], rows)}` : ''}`
}

const keysTable = (keys) =>
  table(
    ['Keys', 'Does'],
    keys.map((key) => [key.keys.map(code).join(' '), key.doc]),
  )
const keymapTable = (name) =>
  table(
    ['Keys', 'Does'],
    readJson(`keymaps/${name}.json`).keybindings.map(({ keys, command }) => [
      code(keys),
      catalog.title(catalog.parse(command)),
    ]),
  )

/** What goes between `<!-- generated NAME -->` and `<!-- end -->` in the docs. */
const SECTIONS = {
  globals: () => settingsTable(GLOBAL_SETTINGS, defaults),
  profile: () => settingsTable(PROFILE_SETTINGS, defaults.profiles.defaults),
  themes: () => settingsTable(THEME_SETTINGS, {}),
  schemes: () => `${defaults.schemes.map(({ name }) => name).join(', ')}.\n`,
  options: () => flagsTable(GLOBAL_FLAGS),
  commands: () =>
    Object.entries(COMMANDS)
      .map(([family, all]) => `## ${family}\n\n${all.map(commandSection).join('\n')}`)
      .join('\n'),
  actions: () =>
    Object.entries(FAMILIES)
      .map(
        ([family, all]) =>
          `## ${family}\n\n${all[0].noEffect ? `${all.map(({ name }) => code(name)).join(', ')}.\n` : all.map(actionSection).join('\n')}`,
      )
      .join('\n'),
  keymaps: () => KEYMAPS.map((name) => `## The ${name} keymap\n\n${keymapTable(name)}`).join('\n'),
  notebook: () => keysTable(NOTEBOOK_KEYS),
  copy: () => keysTable(COPY_KEYS),
}

function schema() {
  const nullable = (type) => ({ anyOf: [type, { type: 'null' }] })
  const object = (properties) => ({ type: 'object', properties })
  const list = (items) => ({ type: 'array', items })
  const ref = (name) => ({ $ref: `#/definitions/${name}` })
  const text = { type: 'string' }
  const propertiesOf = (fields, values = {}, groups = []) => {
    const properties = {}
    for (const [name, field] of Object.entries(fields)) {
      const [group, key] = name.split('.')
      const property = {
        description: field.doc,
        default: values[name] ?? field.default,
        ...nullable(field.type.schema),
      }
      if (groups.includes(group)) (properties[group] ??= object({})).properties[key] = property
      else properties[name] = property
    }
    return properties
  }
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

function manPage() {
  const roff = (text) =>
    text.replaceAll('\\', '\\e').replaceAll('-', '\\-').replaceAll('`', '').replace(/^[.']/, '\\&$&')
  const items = (flags = {}) =>
    Object.entries(flags)
      .map(([name, flag]) => `.TP\n\\fB${roff(flagLabel(name, flag))}\\fR\n${roff(flag.doc)}\n`)
      .join('')
  const commands = Object.values(COMMANDS)
    .flat()
    .map((syntax) => `.SS ${roff(usageOf(syntax))}\n${roff(syntax.doc)}\n${items(syntax.flags)}`)
  return `.TH WTX 1
.SH NAME
wtx \\- a terminal multiplexer with a notebook side pane
.SH SYNOPSIS
.B wtx
[options] [command [\\e; command]...]
.SH DESCRIPTION
wtx gives tabs and split panes in any terminal, and keeps them running in a daemon.
A notebook pane shows a README or text file beside the shell, sends its commands there, and shows how each went.
Run \\fBwtx tour\\fR to learn it; \\fBctrl+b ?\\fR lists the keys.
.SH OPTIONS
${items(GLOBAL_FLAGS)}.SH COMMANDS
${commands.join('')}.SH EXIT STATUS
0 when done, 1 when it could not be done, 2 when the line is wrong, and 124 when a wait timed out.
Commands that wait for a program exit with its code.
.SH ENVIRONMENT
.TP
.B WTX_SOCKET
The daemon's socket.
.TP
.B WTX_SETTINGS_DIR
The folder of settings.json; by default ~/.config/wtx.
.TP
.B WTX_SSH
The command that \\-\\-ssh runs in place of ssh.
`
}

/** Each file's path, and the text that it should have. */
export function generatedFiles() {
  const fill = (file) => [
    file,
    readFileSync(file, 'utf8').replace(
      /(<!-- generated (\w+) -->\n)[^]*?(<!-- end -->)/g,
      (_, start, name, end) => `${start}\n${SECTIONS[name]()}\n${end}`,
    ),
  ]
  return [
    ...['cli', 'keys', 'settings', 'actions'].map((name) => fill(`docs/${name}.md`)),
    ['defaults/settings.schema.json', `${JSON.stringify(schema(), null, 1)}\n`],
    ['docs/wtx.1', manPage()],
  ]
}
