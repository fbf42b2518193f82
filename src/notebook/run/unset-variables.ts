/** Works out which variables a run's commands need that neither their file nor their shell has set. */
import type { Document, NotebookCommand } from '../parse/model.ts'
import { shellExitIn, shellOpeningIn } from '../parse/shell/logins.ts'

export interface UnsetVariable {
  readonly name: string
  /** The first command that needs it. */
  readonly command: NotebookCommand
}

/** Whether this command may change the variables in ways that wtx cannot foresee, as `source`, `ssh` and `exit` do. */
export function changesVariablesUnseen({ variables, text }: Pick<NotebookCommand, 'variables' | 'text'>): boolean {
  return !!variables?.setsUnknown || shellOpeningIn(text) !== undefined || shellExitIn(text) !== undefined
}

/**
 * Lists the variables that these commands read and that nobody has set. The search ends at a login or a command such as
 * `source`, since wtx cannot know what is set after that.
 */
export function findUnsetVariables(
  document: Document,
  commands: readonly NotebookCommand[],
  isSetInShell: (name: string) => boolean,
): UnsetVariable[] {
  if (!commands.some(({ variables }) => variables?.reads.length)) return []
  const setInFile = new Set(document.commands.flatMap(({ variables }) => variables?.sets ?? []))
  const unset = new Map<string, UnsetVariable>()
  for (const command of commands) {
    // `source .env && echo $X` may set what it needs itself, whereas `ssh $HOST` needs its variable first.
    const needed = command.variables?.setsUnknown ? [] : (command.variables?.reads ?? [])
    for (const name of needed) {
      if (!setInFile.has(name) && !isSetInShell(name) && !unset.has(name)) unset.set(name, { name, command })
    }
    if (changesVariablesUnseen(command)) break
  }
  return [...unset.values()]
}

/** The warning for an unset variable, such as `deploy.md:12: $NAMESPACE is not set`. `label` is the file's name. */
export function describeUnsetVariable({ name, command }: UnsetVariable, label: string): string {
  return `${label}:${command.line}: $${name} is not set`
}
