/** The generated sections of the reference pages, in markdown, from the definitions in src/. */
import { readFileSync } from 'node:fs'
import defaults from '../defaults/defaults.json'
import type { Action } from '../src/actions/define.ts'
import { FAMILIES } from '../src/actions/index.ts'
import type { Flags, Syntax } from '../src/actions/syntax.ts'
import { COMMANDS } from '../src/cli/command-table.ts'
import { GLOBAL_FLAGS } from '../src/cli/global-flags.ts'
import { flagLabel, usageOf } from '../src/cli/help.ts'
import { catalog } from '../src/cli/line.ts'
import { definitionOfEvent, EVENT_TYPES, type EventType } from '../src/events/definitions.ts'
import { NOTEBOOK_KEYS } from '../src/notebook/view/keys.ts'
import { GLOBAL_SETTINGS, KEYMAPS, PROFILE_SETTINGS, type Definitions } from '../src/settings/definitions.ts'
import { THEME_SETTINGS } from '../src/settings/schemes.ts'
import type { ValueType } from '../src/settings/value-types.ts'
import { COPY_KEYS } from '../src/ui/copy/keys.ts'

/** Inline code. A text that holds a backtick needs two around it. */
function code(text: unknown): string {
  return String(text).includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``
}

const codeList = (texts: readonly unknown[]): string => texts.map(code).join(', ')

/** A sentence to append to a description, such as " Also `a`, `b`.". It is empty if there are no names. */
function namesSentence(opening: string, names: readonly string[] = []): string {
  return names.length > 0 ? ` ${opening} ${codeList(names)}.` : ''
}

function table(header: string[], rows: string[][]): string {
  const delimiterRow = header.map(() => '---')
  const escapeCell = (cell: string): string => cell.replaceAll('|', '\\|')
  return [header, delimiterRow, ...rows].map((cells) => `| ${cells.map(escapeCell).join(' | ')} |\n`).join('')
}

/** The values that a type allows: its choices if it allows nothing else, or else its description. */
function allowedValues({ choices, expected }: ValueType<unknown>): string {
  return choices && expected.startsWith('one of') ? codeList(choices) : expected
}

function settingsTable(definitions: Definitions, defaultValues: Record<string, unknown>): string {
  const rows = Object.entries(definitions).map(([name, { type, doc, formerNames }]) => [
    code(name),
    allowedValues(type),
    name in defaultValues ? code(JSON.stringify(defaultValues[name])) : '',
    doc + namesSentence('Formerly', formerNames),
  ])
  return table(['Setting', 'Values', 'Default', 'Meaning'], rows)
}

function flagsTable(flags: Flags): string {
  const withDashes = (name: string): string => (name.length > 1 ? `--${name}` : `-${name}`)
  const rows = Object.entries(flags).map(([name, flag]) => [
    code(flagLabel(name, flag)),
    flag.doc + namesSentence('Also', flag.aliases?.map(withDashes)),
  ])
  return table(['Option', 'Meaning'], rows)
}

function commandSection(syntax: Syntax): string {
  const [name, ...aliases] = syntax.names
  const paragraphs = [`### ${name}\n`, `${code(usageOf(syntax))}. ${syntax.doc}${namesSentence('Also', aliases)}\n`]
  if (syntax.flags) paragraphs.push(flagsTable(syntax.flags))
  paragraphs.push(`For example: ${codeList(syntax.examples.map((example) => `wtx ${example}`))}\n`)
  return paragraphs.join('\n')
}

function argumentDefault(field: Action['args'][string]): string {
  if (field.required) return 'required'
  return 'default' in field ? code(field.default) : ''
}

function actionSection({ name, doc, args, aliases = {} }: Action): string {
  // An id, such as `Terminal.OpenNewTab`, names a built-in command: this action with fixed arguments.
  const ids = [...catalog.builtIns].filter(([, { action }]) => action === name).map(([id]) => id)
  const description = doc + namesSentence('Ids:', ids) + namesSentence('Other names:', Object.keys(aliases))
  const argumentRows = Object.entries(args).map(([key, field]) => [
    code(key),
    allowedValues(field.type),
    argumentDefault(field),
    field.doc,
  ])

  const paragraphs = [`### ${name}\n`, `${description}\n`]
  if (argumentRows.length > 0) paragraphs.push(table(['Argument', 'Values', 'Default', 'Meaning'], argumentRows))
  return paragraphs.join('\n')
}

/** The sections of a family of actions. The actions that are accepted but have no effect are only listed by name. */
function actionSections(actions: readonly Action[]): string {
  if (actions[0]!.noEffect) return `${codeList(actions.map(({ name }) => name))}.\n`
  return actions.map(actionSection).join('\n')
}

/** Gives each family of commands or actions a heading, followed by what `describe` says of its members. */
function byFamily<Members>(families: Record<string, Members>, describe: (members: Members) => string): string {
  return Object.entries(families)
    .map(([family, members]) => `## ${family}\n\n${describe(members)}`)
    .join('\n')
}

/** The fixed keys of a notebook, or of copy mode. */
function keysTable(bindings: readonly { keys: readonly string[]; doc: string }[]): string {
  const rows = bindings.map(({ keys, doc }) => [keys.map(code).join(' '), doc])
  return table(['Keys', 'Does'], rows)
}

function keymapSection(name: string): string {
  const keymap = JSON.parse(readFileSync(`keymaps/${name}.json`, 'utf8'))
  const bindings: { keys: string; command: unknown }[] = keymap.keybindings
  const rows = bindings.map(({ keys, command }) => [code(keys), catalog.title(catalog.parse(command))])
  return `## The ${name} keymap\n\n${table(['Keys', 'Does'], rows)}`
}

/** The keys of an event's JSON that say where it happened, by what the event is about. */
const LOCATION_KEYS = { session: '`session`', tab: '`session` and `tab`', pane: '`session`, `tab` and `pane`' }

function eventSection(type: EventType): string {
  const { doc, subject, fields = {} } = definitionOfEvent(type)
  const rows = Object.entries(fields).map(([key, field]) => [code(key), field.doc])
  const ownKeys = rows.length > 0 ? `\n${table(['Key', 'Meaning'], rows)}` : ''
  return `## ${code(type)}\n\n${doc} It has ${LOCATION_KEYS[subject]}.\n${ownKeys}`
}

/** What goes between `<!-- generated NAME -->` and `<!-- end -->` in the docs, for each NAME. */
const SECTIONS: Record<string, () => string> = {
  globals: () => settingsTable(GLOBAL_SETTINGS, defaults),
  profile: () => settingsTable(PROFILE_SETTINGS, defaults.profiles.defaults),
  themes: () => settingsTable(THEME_SETTINGS, {}),
  schemes: () => `${defaults.schemes.map(({ name }) => name).join(', ')}.\n`,
  options: () => flagsTable(GLOBAL_FLAGS),
  commands: () => byFamily(COMMANDS, (commands) => commands.map(commandSection).join('\n')),
  actions: () => byFamily(FAMILIES, actionSections),
  events: () => EVENT_TYPES.map(eventSection).join('\n'),
  keymaps: () => KEYMAPS.map(keymapSection).join('\n'),
  notebook: () => keysTable(NOTEBOOK_KEYS),
  copy: () => keysTable(COPY_KEYS),
}

const GENERATED_SECTION = /<!-- generated (\w+) -->\n[^]*?<!-- end -->/g

/** The text of a page, with its generated sections brought up to date. */
export function referencePage(file: string): string {
  return readFileSync(file, 'utf8').replace(GENERATED_SECTION, (_, name: string) => {
    const generate = SECTIONS[name]
    if (!generate) throw new Error(`${file} asks for the generated section "${name}", and there is none of that name`)
    return `<!-- generated ${name} -->\n\n${generate()}\n<!-- end -->`
  })
}
