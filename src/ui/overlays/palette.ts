/** The command palette. It lists every named command, the notebook's blocks and snippets, and takes command lines. */
import { causeOf } from '../../base/errors.ts'
import type { Choice } from '../../input/dialogs.ts'
import { NOTEBOOK_KEY_NAMES } from '../../notebook/view/keys.ts'
import type { Command } from '../../settings/action-catalog.ts'
import type { Keymap } from '../../settings/keymap.ts'
import type { NamedCommand } from '../../settings/named-commands.ts'
import { directorySnippets } from '../../settings/snippets.ts'
import { hasEveryWord } from '../../text/search.ts'
import { ansi } from '../../text/style.ts'
import { wrap } from '../../text/wrap.ts'
import { tmuxHintFor } from '../../tmux/hint.ts'
import type { Tab, Workspace } from '../../workspace/model.ts'
import { notebookOf, notebookPaneOf } from '../../workspace/notebook-pane.ts'
import type { Viewer } from '../viewer.ts'
import { searchList } from './list-search.ts'
import { BOX_OVERHEAD } from './overlay.ts'
import { FOLDER_SYMBOL, PICKER_COLS, type PickerOptions } from './picker.ts'

interface PaletteEntry extends NamedCommand {
  /** The keys to show beside the entry. By default they are those that the keymap binds to its command. */
  readonly keys?: string
}

const MAX_RECENT_COMMANDS = 10
// The palette reads only the start of a huge notebook, so that it still opens at once.
const MAX_NOTEBOOK_BLOCKS = 2000
const MAX_NOTEBOOK_STEPS = 20_000

/** The columns before each item's label, which hold the pointer of the highlighted one. */
const ITEM_INDENT_COLS = 2
/** An error message is never wrapped to fewer columns than this. */
const MIN_ERROR_COLS = 10

/** The first word of a command line. */
const FIRST_WORD = /^\s*([^\s;]*)/

/** Matches a search such as `new tab`. Alone or with a flag, `new` is taken for a command instead. */
const SEARCH_FOR_NEW = /^\s*new\s+[^\s;-]/
const HAS_FLAG = /\s-\w/

/** The names of the entries that were chosen lately, newest first. All clients of a workspace share them. */
const recentNames = new WeakMap<Workspace, string[]>()

function rememberChoice(workspace: Workspace, name: string): void {
  const others = (recentNames.get(workspace) ?? []).filter((recentName) => recentName !== name)
  recentNames.set(workspace, [name, ...others].slice(0, MAX_RECENT_COMMANDS))
}

/** Moves the entries that were chosen lately to the front. The rest keep their order. */
function recentFirst(entries: readonly PaletteEntry[], workspace: Workspace): PaletteEntry[] {
  const recent = recentNames.get(workspace) ?? []
  const rank = ({ name }: PaletteEntry): number => (recent.includes(name) ? recent.indexOf(name) : MAX_RECENT_COMMANDS)
  return entries.toSorted((a, b) => rank(a) - rank(b))
}

/** Returns an entry for each block of the tab's notebook that can run, with its first line as the description. */
function blockEntries(tab: Tab): PaletteEntry[] {
  const notebookPane = notebookPaneOf(tab)
  const page = notebookPane && notebookOf(notebookPane)?.notebook.page
  if (!page) return []

  const firstLineByBlock = new Map<number, string | undefined>()
  for (const { block, text } of page.commands.slice(0, MAX_NOTEBOOK_STEPS)) {
    if (!firstLineByBlock.has(block)) firstLineByBlock.set(block, text.split('\n', 1)[0])
  }
  const runnableBlocks = page.blocks.slice(0, MAX_NOTEBOOK_BLOCKS).filter(({ runnable }) => runnable)
  return runnableBlocks.map(({ id, name }) => ({
    name: `Run block ${id}: ${name}`,
    description: firstLineByBlock.get(id),
    command: { action: 'runBlock', id },
  }))
}

/** Returns an entry for each of a notebook's keys. The notebook reads them itself, so they are not in the keymap. */
function notebookKeyEntries({ ports }: Viewer): PaletteEntry[] {
  return [...NOTEBOOK_KEY_NAMES.keys()].map((key) => {
    const command = { action: 'notebookKey', key }
    return { name: ports.catalog.title(command), command, keys: key }
  })
}

/** Returns the palette's top level: the settings' commands by name, the notebook's blocks and keys, and snippets. */
function topLevelEntries(viewer: Viewer): PaletteEntry[] {
  const { settings, activeTab } = viewer.activeSession
  const tab = activeTab!
  // An entry with no command is a folder. Some of Windows Terminal's actions are accepted but do nothing in wtx.
  const commands = settings.commands
    .filter(({ command }) => !command || !viewer.ports.catalog.actionOf(command).noEffect)
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
  const snippets = directorySnippets(tab.focusedPane.content.cwd, (message) => viewer.notify(message, 'error'))
  const snippetEntries = snippets.map(({ name, input, icon }) => ({
    name,
    icon,
    command: { action: 'sendInput', input },
  }))
  return [...commands, ...blockEntries(tab), ...notebookKeyEntries(viewer), ...snippetEntries]
}

function choiceOfEntry(entry: PaletteEntry, keymap: Keymap): Choice<PaletteEntry> {
  const { name, icon, description, command, children } = entry
  // An entry that types text shows that text, unless its name already does.
  const typedText = command?.action === 'sendInput' ? String(command.input) : undefined
  const showsTypedText = typedText && !name.includes(typedText.trim())
  const keys = entry.keys ?? (command && keymap.keysFor(command))
  return {
    label: name,
    icon,
    detail: showsTypedText ? typedText : description,
    keys: children ? FOLDER_SYMBOL : keys,
    value: entry,
  }
}

/** Returns a row for each command of a typed line, any of which runs the whole line, or rows that say what is wrong. */
function previewCommandLine(viewer: Viewer, line: string): Choice<PaletteEntry>[] {
  // The action `wt` runs a command line. The entry has no name, so that it is not remembered among the recent ones.
  const entry = { name: '', command: { action: 'wt', commandline: line } }
  if (line.trim() === '') return [{ label: 'For example: new-tab ; split-pane -H', disabled: true, value: entry }]
  try {
    const descriptions = viewer.ports.commandLines.preview(line)
    return descriptions.map((text, index) => ({ label: index === 0 ? text : `then: ${text}`, value: entry }))
  } catch (error) {
    const listCols = Math.min(PICKER_COLS, viewer.size.cols - BOX_OVERHEAD.cols)
    const errorLines = wrap([{ text: causeOf(error) }], Math.max(MIN_ERROR_COLS, listCols - ITEM_INDENT_COLS))
    const style = { fg: ansi.red }
    return errorLines.map(([span]) => ({ label: span?.text ?? '', style, disabled: true, value: entry }))
  }
}

function startsWithCommandName(viewer: Viewer, query: string): boolean {
  const firstWord = FIRST_WORD.exec(query)![1]!
  return viewer.ports.commandLines.names.includes(firstWord) && !SEARCH_FOR_NEW.test(query)
}

/**
 * Returns the entries whose names have every word of a query that was taken for a command line, since a command's name,
 * such as `report`, may be meant as a search too. Entries that the preview already shows are left out.
 */
function choicesThatMention(
  viewer: Viewer,
  entries: readonly PaletteEntry[],
  query: string,
  preview: readonly Choice<PaletteEntry>[],
): Choice<PaletteEntry>[] {
  const words = query.toLowerCase().split(/\s+/)
  const choices = entries
    .filter((entry) => hasEveryWord(entry.name, words) && !preview.some(({ label }) => label === entry.name))
    .map((entry) => choiceOfEntry(entry, viewer.activeSession.settings.keymap))
  // The fuzzy search only orders these entries. It must not add any, or Enter on a mistyped command line could run an
  // entry that merely resembles it.
  return searchList(query.trim(), choices).map(({ choice }) => choice)
}

/** Returns a row that says what to type instead, if the query is a command that only works after `tmux`. */
function tmuxHintRows(viewer: Viewer, query: string): Choice<PaletteEntry>[] {
  const words = query.trim().split(/\s+/)
  const label = viewer.ports.commandLines.names.includes(words[0]!) ? '' : tmuxHintFor(words)
  return label ? [{ label, disabled: true, value: { name: '' } }] : []
}

/** Returns the rows for a query that is one of tmux's commands. A search, such as `rename tab`, gets none. */
function rowsForTmuxCommand(
  viewer: Viewer,
  entries: readonly PaletteEntry[],
  query: string,
): Choice<PaletteEntry>[] | undefined {
  const hintRows = tmuxHintRows(viewer, query)
  if (hintRows.length === 0) return undefined
  const choices = entries.map((entry) => choiceOfEntry(entry, viewer.activeSession.settings.keymap))
  const isSearch = !HAS_FLAG.test(query) && searchList(query, choices).length > 0
  return isSearch ? undefined : hintRows
}

/** The palette's top level, or one of its folders. */
interface PaletteLevel extends Omit<PickerOptions<PaletteEntry>, 'items'> {
  readonly entries: readonly PaletteEntry[]
}

/** Shows one level, and any folders that the user opens from it. Resolves to `back` if they leave it for its parent. */
async function browseLevel(viewer: Viewer, level: PaletteLevel): Promise<Command | 'back' | undefined> {
  const { settings, workspace } = viewer.activeSession
  const { entries, ...pickerOptions } = level
  while (true) {
    const items = recentFirst(entries, workspace).map((entry) => choiceOfEntry(entry, settings.keymap))
    const result = await viewer.openPicker({ ...pickerOptions, items })
    if (result.kind === 'back') return 'back'
    if (result.kind === 'dismissed') return undefined

    const { name, command, children } = result.value
    const chosen = children
      ? await browseLevel(viewer, { title: name, entries: children, hint: 'backspace back', isSubmenu: true })
      : command
    if (chosen === 'back') continue
    if (chosen && name) rememberChoice(workspace, name)
    return chosen
  }
}

/**
 * Opens the palette, and resolves to the command that was chosen. A query that starts with a command's name is taken
 * as a command line. With `commandLineOnly`, every query is.
 */
export async function showPalette(viewer: Viewer, commandLineOnly: boolean): Promise<Command | undefined> {
  const entries = topLevelEntries(viewer)
  const chosen = await browseLevel(viewer, {
    title: commandLineOnly ? 'Command line' : 'Command palette',
    entries,
    hint: 'search, or type a command line',
    // When this returns nothing, the picker searches the entries in its usual way.
    itemsForQuery(query) {
      if (commandLineOnly) return [...previewCommandLine(viewer, query), ...tmuxHintRows(viewer, query)]
      if (!startsWithCommandName(viewer, query)) return rowsForTmuxCommand(viewer, entries, query)
      const preview = previewCommandLine(viewer, query)
      const matches = choicesThatMention(viewer, entries, query, preview)
      const canRun = preview.some(({ disabled }) => !disabled)
      return canRun ? [...preview, ...matches] : [...matches, ...preview]
    },
  })
  return chosen === 'back' ? undefined : chosen
}
