/** The reference pages' tables, from the definitions. */
import { readFileSync } from 'node:fs'
import defaults from '../defaults/defaults.json'
import type { Action } from '../src/actions/define.ts'
import { FAMILIES } from '../src/actions/index.ts'
import type { Flags, Syntax } from '../src/actions/syntax.ts'
import { COMMANDS } from '../src/cli/command-table.ts'
import { GLOBAL_FLAGS } from '../src/cli/global-flags.ts'
import { flagLabel, usageOf } from '../src/cli/help.ts'
import { catalog } from '../src/cli/line.ts'
import { NOTEBOOK_KEYS } from '../src/notebook/view/keys.ts'
import { GLOBAL_SETTINGS, KEYMAPS, PROFILE_SETTINGS, type Definitions } from '../src/settings/definitions.ts'
import { THEME_SETTINGS } from '../src/settings/schemes.ts'
import type { ValueType } from '../src/settings/value-types.ts'
import { COPY_KEYS } from '../src/ui/copy/keys.ts'

const code = (text: unknown): string => (String(text).includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``)
const table = (header: string[], rows: string[][]): string =>
  [header, header.map(() => '---'), ...rows]
    .map((row) => `| ${row.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |\n`)
    .join('')
const valuesOf = ({ choices, expected }: ValueType<unknown>): string =>
  choices && expected.startsWith('one of') ? choices.map(code).join(', ') : expected

function settingsTable(definitions: Definitions, values: Record<string, unknown>): string {
  const rows = Object.entries(definitions).map(([name, { type, doc, formerNames: was }]) => [
    code(name),
    valuesOf(type),
    name in values ? code(JSON.stringify(values[name])) : '',
    doc + (was?.length ? ` Formerly ${was.map(code).join(', ')}.` : ''),
  ])
  return table(['Setting', 'Values', 'Default', 'Meaning'], rows)
}

const flagsTable = (flags: Flags): string =>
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

function commandSection(syntax: Syntax): string {
  const {
    names: [name, ...aliases],
    doc,
    flags,
    examples,
  } = syntax
  const also = aliases.length > 0 ? ` Also ${aliases.map(code).join(', ')}.` : ''
  return `### ${name}\n\n${code(usageOf(syntax))}. ${doc}${also}\n\n${flags ? `${flagsTable(flags)}\n` : ''}For example: ${examples.map((example) => code(`wtx ${example}`)).join(', ')}\n`
}

function actionSection({ name, doc, args, aliases = {} }: Action): string {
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

const keysTable = (keys: readonly { keys: readonly string[]; doc: string }[]): string =>
  table(
    ['Keys', 'Does'],
    keys.map((key) => [key.keys.map(code).join(' '), key.doc]),
  )

function bindingsOf(keymap: string): { keys: string; command: unknown }[] {
  return JSON.parse(readFileSync(`keymaps/${keymap}.json`, 'utf8')).keybindings
}

const keymapTable = (name: string): string =>
  table(
    ['Keys', 'Does'],
    bindingsOf(name).map(({ keys, command }) => [code(keys), catalog.title(catalog.parse(command))]),
  )

/** What goes between `<!-- generated NAME -->` and `<!-- end -->` in the docs. */
const SECTIONS: Record<string, () => string> = {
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
          `## ${family}\n\n${all[0]!.noEffect ? `${all.map(({ name }) => code(name)).join(', ')}.\n` : all.map(actionSection).join('\n')}`,
      )
      .join('\n'),
  keymaps: () => KEYMAPS.map((name) => `## The ${name} keymap\n\n${keymapTable(name)}`).join('\n'),
  notebook: () => keysTable(NOTEBOOK_KEYS),
  copy: () => keysTable(COPY_KEYS),
}

/** The page with its generated sections brought up to date. */
export function referencePage(file: string): string {
  return readFileSync(file, 'utf8').replace(
    /(<!-- generated (\w+) -->\n)[^]*?(<!-- end -->)/g,
    (_, start: string, name: string, end: string) => `${start}\n${SECTIONS[name]!()}\n${end}`,
  )
}
