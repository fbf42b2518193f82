/**
 * A snippet is a named text that the user can pick to have it typed into a pane. Snippets come from the `sendInput`
 * actions in the settings, and from `.wt.json` files in the pane's directory and the directories above it.
 */
import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { causeOf } from '../base/errors.ts'
import { isHanging } from '../base/hanging-paths.ts'
import { readUserFile } from '../base/user-file.ts'
import { formatDiagnostic, type Diagnostic } from './diagnostics.ts'
import { LocatedJson } from './json.ts'
import { glyphOf } from './media.ts'
import type { NamedCommand } from './named-commands.ts'
import { text } from './value-types.ts'

export interface Snippet {
  readonly name: string
  /** The text to type. */
  readonly input: string
  readonly icon?: string
}

const SNIPPETS_FILE_NAME = '.wt.json'
const MAX_SNIPPETS_MEGABYTES = 1

/** Lists the snippets among the settings' named actions, including those nested under another. */
export function actionSnippets(commands: readonly NamedCommand[]): Snippet[] {
  return commands.flatMap(({ name, icon, command, children = [] }) => {
    if (command?.action === 'sendInput') return [{ name, icon, input: String(command.input) }]
    return actionSnippets(children)
  })
}

/**
 * The snippets of a directory and the directories above it. If two have one name, the nearer one wins.
 * `warn` is told about each file that cannot be read, and about the first wrong snippet.
 */
export function directorySnippets(directory: string, warn: (message: string) => void): Snippet[] {
  if (isHanging(directory)) {
    warn(`${directory} does not answer, so its snippets are left out`)
    return []
  }
  const snippetsByName = new Map<string, Snippet>()
  const diagnostics: Diagnostic[] = []
  for (const folder of directoryAndAncestors(directory)) {
    const file = join(folder, SNIPPETS_FILE_NAME)
    if (!existsSync(file)) continue
    try {
      for (const snippet of readSnippetsFile(file, diagnostics)) {
        if (!snippetsByName.has(snippet.name)) snippetsByName.set(snippet.name, snippet)
      }
    } catch (error) {
      warn(causeOf(error))
    }
  }
  if (diagnostics[0]) warn(formatDiagnostic(diagnostics[0]))
  return [...snippetsByName.values()]
}

/** Lists `/a/b`, `/a` and `/` for `/a/b`. An empty path is no directory, and gives nothing. */
function directoryAndAncestors(directory: string): string[] {
  if (directory === '') return []
  const parent = dirname(directory)
  return parent === directory ? [directory] : [directory, ...directoryAndAncestors(parent)]
}

function readSnippetsFile(file: string, diagnostics: Diagnostic[]): Snippet[] {
  const root = LocatedJson.parse(file, readUserFile(file, MAX_SNIPPETS_MEGABYTES).text, diagnostics)
  const snippets: Snippet[] = []
  for (const entry of root.get('snippets')?.items ?? []) {
    const input = entry.get('input')?.parseAs(text)
    const name = entry.get('name')?.parseAs(text)
    // `glyphOf` drops an icon that is not one character or emoji.
    if (input) snippets.push({ name: name ?? input, input, icon: glyphOf(entry.get('icon')?.value) })
    else entry.warn('a snippet needs an "input"')
  }
  return snippets
}
