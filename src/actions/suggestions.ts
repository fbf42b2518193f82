/**
 * The action that offers things to type: a shell's earlier commands and directories, and snippets. A snippet is a
 * named text from a `sendInput` action in the settings, or from a `.wt.json` file.
 */
import { quoteWord } from '../base/shell-words.ts'
import type { Choice } from '../input/dialogs.ts'
import { boolean, listOf, oneOf } from '../settings/value-types.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { snippetChoices } from '../ui/snippets-pane.ts'
import { defineAction } from './define.ts'
import { showOverlay } from './on-screen.ts'

/** Windows Terminal has three names for sources of snippets. In wtx, each of them offers all the snippets. */
const SNIPPET_SOURCES = ['tasks', 'snippets', 'local'] as const
const SUGGESTION_SOURCES = [...SNIPPET_SOURCES, 'commandHistory', 'directoryHistory', 'quickFix', 'all'] as const

type SuggestionSource = (typeof SUGGESTION_SOURCES)[number]

/** What the Backspace key sends. */
const BACKSPACE = '\x7f'

/** Offers the shell's commands, newest first. A multi-line command is left out, since typing it would run it. */
function earlierCommandChoices(terminal: Terminal): Choice<string>[] {
  const newestFirst = [...terminal.shell.commands.values()].reverse()
  const singleLines = newestFirst.flatMap(({ text }) => (text && !text.includes('\n') ? [text] : []))
  return distinctChoices(singleLines)
}

/** Offers a `cd` to each directory that the shell has been in, newest first. */
function earlierDirectoryChoices(terminal: Terminal): Choice<string>[] {
  return distinctChoices(terminal.visitedDirectories.map((directory) => `cd ${quoteWord(directory)}`))
}

function distinctChoices(texts: readonly string[]): Choice<string>[] {
  return [...new Set(texts)].map((text) => ({ label: text, value: text }))
}

/** Returns what the user has typed at the shell's prompt so far. It is empty if the shell is not at a prompt. */
function textAtPrompt(terminal: Terminal): string {
  if (terminal.shell.phase !== 'prompt') return ''
  return terminal.screen.typedCommand() ?? ''
}

export const suggestionsAction = defineAction({
  name: 'showSuggestions',
  doc: 'Choose a snippet, or an earlier command or directory, to type.',
  args: {
    source: {
      type: listOf(oneOf(SUGGESTION_SOURCES, { recentCommands: 'commandHistory' })),
      default: 'tasks',
      doc: 'What to offer. `quickFix` has no effect here.',
    },
    useCommandline: {
      type: boolean,
      doc: 'Start the search with what is typed at the prompt, and replace that text with the choice.',
    },
  },
  builtIns: { Suggestions: { source: 'all' } },
  title: 'Snippets and suggestions…',
  run(context, { source: sources, useCommandline }) {
    const { terminal, cwd } = context.terminalAt()
    const wants = (source: SuggestionSource): boolean => sources.includes(source) || sources.includes('all')
    const warn = (message: string): void => context.user.notify(message, 'error')

    const snippets = SNIPPET_SOURCES.some(wants) ? snippetChoices(context.session, cwd, warn) : []
    const commands = wants('commandHistory') ? earlierCommandChoices(terminal) : []
    const directories = wants('directoryHistory') ? earlierDirectoryChoices(terminal) : []
    const items = [...snippets, ...commands, ...directories]
    const alreadyTyped = useCommandline ? textAtPrompt(terminal) : ''

    showOverlay(context, async (viewer) => {
      const chosen = await viewer.pick({ title: 'Suggestions', items, query: alreadyTyped })
      if (chosen === undefined) return undefined
      const eraseTypedText = BACKSPACE.repeat([...alreadyTyped].length)
      return { action: 'sendInput', input: eraseTypedText + chosen }
    })
  },
})
