/** Offering things to type: snippets, and a shell's earlier commands and directories. */
import { quoteWord } from '../base/shell-words.ts'
import type { Choice } from '../input/dialogs.ts'
import { boolean, listOf, oneOf } from '../settings/value-types.ts'
import { snippetChoices } from '../ui/snippets-pane.ts'
import { defineAction } from './define.ts'
import { onScreen } from './overlays.ts'

const SUGGESTION_SOURCES = [
  'tasks',
  'snippets',
  'local',
  'commandHistory',
  'directoryHistory',
  'quickFix',
  'all',
] as const

export const suggestionsAction = defineAction({
  name: 'showSuggestions',
  doc: 'Choose a snippet, or an earlier command or directory, to type.',
  args: {
    source: {
      type: listOf(oneOf(SUGGESTION_SOURCES, { recentCommands: 'commandHistory' })),
      default: 'tasks',
      doc: 'What to offer. `quickFix` has no effect here.',
    },
    useCommandline: { type: boolean, doc: 'Start the search with what is typed at the prompt, and replace that.' },
  },
  builtIns: { Suggestions: { source: 'all' } },
  title: 'Snippets and suggestions…',
  run(context, { source, useCommandline }) {
    const { terminal, cwd } = context.terminalAt()
    const wants = (...names: string[]): boolean => source.some((name) => name === 'all' || names.includes(name))
    const commands = [...terminal.shell.commands.values()].reverse()
    const distinct = (texts: (string | undefined)[]): Choice<string>[] =>
      [...new Set(texts)].flatMap((text) => (text ? { label: text, value: text } : []))
    const items = [
      ...(wants('tasks', 'snippets', 'local')
        ? snippetChoices(context.session, cwd, (message) => context.user.notify(message, 'error'))
        : []),
      ...(wants('commandHistory')
        ? distinct(commands.map(({ text }) => (text?.includes('\n') ? undefined : text)))
        : []),
      ...(wants('directoryHistory') ? distinct(terminal.visited.map((directory) => `cd ${quoteWord(directory)}`)) : []),
    ]
    const query = useCommandline && terminal.shell.phase === 'prompt' ? (terminal.screen.typedCommand() ?? '') : ''
    onScreen(context, async (viewer) => {
      const input = await viewer.pick({ title: 'Suggestions', items, query })
      return input === undefined ? undefined : { action: 'sendInput', input: '\x7f'.repeat([...query].length) + input }
    })
  },
})
