/** Snippets: the `sendInput` actions, and those of `.wt.json` files in a directory and above it. */
import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { causeOf } from '../base/errors.ts'
import { readUserFile } from '../base/user-file.ts'
import type { NamedCommand } from './commands.ts'
import { describe, Json, type Diagnostic } from './json.ts'
import { glyphOf } from './media.ts'
import { text } from './value-types.ts'

export interface Snippet {
  readonly name: string
  readonly input: string
  readonly icon?: string
}

export function actionSnippets(commands: readonly NamedCommand[]): Snippet[] {
  return commands.flatMap(({ name, icon, command, children = [] }) =>
    command?.action === 'sendInput' ? { name, icon, input: String(command.input) } : actionSnippets(children),
  )
}

/** For one name, the nearest file wins. A file that is broken is passed over with a warning. */
export function directorySnippets(directory: string, warn: (message: string) => void): Snippet[] {
  const snippets = new Map<string, Snippet>()
  const diagnostics: Diagnostic[] = []
  for (let folder = directory, last = ''; folder !== last; [last, folder] = [folder, dirname(folder)]) {
    const file = join(folder, '.wt.json')
    try {
      const entries = existsSync(file)
        ? Json.parse(file, readUserFile(file, 1).text, diagnostics).get('snippets')?.items
        : []
      for (const entry of entries ?? []) {
        const [input, name = input] = ['input', 'name'].map((key) => entry.get(key)?.as(text))
        if (!input) entry.warn('a snippet needs an "input"')
        else if (!snippets.has(name!))
          snippets.set(name!, { name: name!, input, icon: glyphOf(entry.get('icon')?.value) })
      }
    } catch (error) {
      warn(causeOf(error))
    }
  }
  if (diagnostics[0]) warn(describe(diagnostics[0]))
  return [...snippets.values()]
}
