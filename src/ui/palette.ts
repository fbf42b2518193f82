/** The command palette: every command by name, the notebook's blocks, snippets, and command lines. */
import { causeOf } from '../base/errors.ts'
import type { Choice } from '../input/dialogs.ts'
import type { Command } from '../settings/action-catalog.ts'
import type { NamedCommand } from '../settings/commands.ts'
import { directorySnippets } from '../settings/snippets.ts'
import { ansi } from '../text/style.ts'
import { wrap } from '../text/wrap.ts'
import { notebookOf, notebookPaneOf } from '../workspace/notebook-pane.ts'
import type { Workspace } from '../workspace/workspace.ts'
import type { Viewer } from './viewer.ts'

const KEPT_RECENT = 10
const MOST_BLOCKS = 2000
const recentNames = new WeakMap<Workspace, string[]>()

function blockCommands(viewer: Viewer): NamedCommand[] {
  const pane = notebookPaneOf(viewer.active.activeTab!)
  const { blocks = [], commands = [] } = (pane && notebookOf(pane)?.view.notebook.page) ?? {}
  const firstLines = new Map(
    commands
      .slice(0, MOST_BLOCKS * 10)
      .toReversed()
      .map(({ block, text }) => [block, text.split('\n', 1)[0]]),
  )
  return blocks
    .slice(0, MOST_BLOCKS)
    .filter(({ runnable }) => runnable)
    .map(({ id, name }) => ({
      name: `Run block ${id}: ${name}`,
      description: firstLines.get(id),
      command: { action: 'runBlock', id },
    }))
}

function lineChoices(viewer: Viewer, text: string): Choice<NamedCommand>[] {
  const value = { name: '', command: { action: 'wt', commandline: text } }
  try {
    return viewer.ports.lines.preview(text).map((label, at) => ({ label: at === 0 ? label : `then: ${label}`, value }))
  } catch (error) {
    const rows = wrap([{ text: causeOf(error) }], Math.max(10, Math.min(70, viewer.size.cols - 6)))
    return rows.map(([span]) => ({ label: span?.text ?? '', style: { fg: ansi.red }, disabled: true, value }))
  }
}

/** With `lineMode`, whatever is typed is a command line. Resolves to the command that was chosen. */
export async function showPalette(viewer: Viewer, lineMode: boolean): Promise<Command | undefined> {
  const { settings, workspace, activeTab } = viewer.active
  const recent = recentNames.get(workspace) ?? []
  const snippets = directorySnippets(activeTab!.focused.content.cwd, (message) => viewer.notify(message, 'error'))
  const all = [
    ...settings.commands
      .filter(({ command }) => !command || !viewer.ports.catalog.actionOf(command).noEffect)
      .toSorted((a, b) => (a.name < b.name ? -1 : 1)),
    ...blockCommands(viewer),
    ...snippets.map(({ name, input, icon }) => ({ name, icon, command: { action: 'sendInput', input } })),
  ]
  const rank = ({ name }: NamedCommand): number => (recent.includes(name) ? recent.indexOf(name) : KEPT_RECENT)
  const choiceOf = (value: NamedCommand): Choice<NamedCommand> => {
    const { name, icon, description, command, children } = value
    const input = command?.action === 'sendInput' ? String(command.input) : undefined
    return {
      label: name,
      icon,
      value,
      detail: input && !name.includes(input.trim()) ? input : description,
      keys: children ? '›' : command && settings.keymap.keysFor(command),
    }
  }
  const instead = (query: string): Choice<NamedCommand>[] | undefined => {
    if (lineMode && !query.trim())
      return [{ label: 'For example: new-tab ; split-pane -H', disabled: true, value: { name: '' } }]
    return lineMode || viewer.ports.lines.names.includes(/^\s*([^\s;]*)/.exec(query)![1]!)
      ? lineChoices(viewer, query)
      : undefined
  }

  const browse = async (
    title: string,
    commands: readonly NamedCommand[],
    nested: boolean,
  ): Promise<Command | 'back' | undefined> => {
    for (;;) {
      const items = commands.toSorted((a, b) => rank(a) - rank(b)).map(choiceOf)
      const picked = await viewer.choose({
        title,
        items,
        nested,
        instead: nested ? undefined : instead,
        hint: nested ? 'backspace back' : 'search, or type a command line',
      })
      if (typeof picked !== 'object') return picked
      const { name, command, children } = picked.value
      const result = children ? await browse(name, children, true) : command
      if (result === 'back') continue
      if (result && name)
        recentNames.set(
          workspace,
          [name, ...(recentNames.get(workspace) ?? []).filter((each) => each !== name)].slice(0, KEPT_RECENT),
        )
      return result
    }
  }
  return (await browse(lineMode ? 'Command line' : 'Command palette', all, false)) as Command | undefined
}
