/** Asks for what a notebook's commands lack: the values of placeholders, and variables that nobody has set. */
import { quoteWord } from '../../base/shell-words.ts'
import { Failure } from '../../base/errors.ts'
import { isSecretName } from '../../base/secret-names.ts'
import type { Dialogs } from '../../input/dialogs.ts'
import { firstHiddenCharacter } from '../parse/hidden.ts'
import type { Document, NotebookCommand } from '../parse/model.ts'
import { flagForValue, unsetNames } from '../parse/placeholder-values.ts'
import type { PaneTarget } from '../run/pane/pane-target.ts'
import { changesVariablesUnseen, findUnsetVariables, type UnsetVariable } from '../run/unset-variables.ts'
import type { SecretMask } from '../secrets/mask.ts'

/** The values that the user has given for one notebook's placeholders, by name. They live only in memory. */
export class GivenValues extends Map<string, string> {
  /** The variables that the user has chosen to leave unset. */
  readonly declinedVariables = new Set<string>()

  constructor(
    private readonly secrets: SecretMask,
    private readonly noteChange: () => void,
  ) {
    super()
  }

  /** A secret is masked from the moment that wtx has it, and for as long as the daemon runs. */
  override set(name: string, value: string): this {
    if (isSecretName(name)) this.secrets.add(value)
    this.noteChange()
    return super.set(name, value)
  }

  override clear(): void {
    super.clear()
    this.declinedVariables.clear()
    this.noteChange()
  }

  /**
   * Asks for each placeholder that has no value in `own`, which is one run's copy of the values. An answer goes there,
   * and is remembered for later runs. Returns false if the user dismissed a question.
   */
  async askForPlaceholders(
    commands: readonly Pick<NotebookCommand, 'placeholders'>[],
    own: Map<string, string>,
    user: Dialogs,
  ): Promise<boolean> {
    for (const name of unsetNames(commands, own)) {
      const isSecret = isSecretName(name)
      const fromEnvironment = isSecret ? ` or --setFromEnv ${quoteWord(`${name}=VARIABLE`)}` : ''
      // A command line cannot be asked, so its error names these flags instead.
      const flag = flagForValue(name) + fromEnvironment
      const value = await user.ask({ title: `Value for ${name}`, flag, isSecret })
      if (value === undefined) return false
      this.set(name, value)
      own.set(name, value)
    }
    return true
  }

  /** Resolves to the values to export before each command, or to nothing if the user dismissed a question. */
  async askForVariables(
    unset: readonly UnsetVariable[],
    user: Dialogs,
  ): Promise<Map<NotebookCommand, Map<string, string>> | undefined> {
    const byCommand = new Map<NotebookCommand, Map<string, string>>()
    for (const { name, command } of unset.filter((each) => !this.declinedVariables.has(each.name))) {
      const isSecret = isSecretName(name)
      const value = await user.ask({ title: `Value for $${name} (empty leaves it unset)`, isSecret })
      if (value === undefined) return undefined
      if (firstHiddenCharacter(value))
        throw new Failure(`the value of $${name} holds a hidden character, so nothing was sent`)
      if (isSecret) this.secrets.add(value)
      if (value === '') this.declinedVariables.add(name)
      else byCommand.set(command, new Map(byCommand.get(command)).set(name, value))
    }
    return byCommand
  }
}

/**
 * The variables that these commands need and the target's shell lacks, by the list of names that the shell gave at its
 * last prompt. `pending` are the notebook's own steps that are queued or running there. The result is empty if the list
 * may be out of date: when one of those steps may change the variables, or when the shell is busy with something else.
 */
export function unsetVariablesIn(
  { terminal }: PaneTarget,
  document: Document,
  commands: readonly NotebookCommand[],
  pending: readonly { readonly command: NotebookCommand; readonly variables?: ReadonlyMap<string, string> }[],
): UnsetVariable[] {
  const { variableNames, idle } = terminal.shell.innermost
  const isListCurrent = pending.length > 0 ? !pending.some(({ command }) => changesVariablesUnseen(command)) : idle
  if (!variableNames || !isListCurrent) return []
  const isSet = (name: string): boolean =>
    variableNames.split(',').includes(name) || pending.some(({ variables }) => variables?.has(name))
  return findUnsetVariables(document, commands, isSet)
}
