/**
 * Fills a command's placeholders so that its text holds no secret. A shell variable stands in for each secret:
 * `curl -u me:<password>` becomes `curl -u me:"$wtx_secret_password"`.
 */
import { randomUUID } from 'node:crypto'
import { isSecretName } from '../../base/secret-names.ts'
import { quoteWord } from '../../base/shell-words.ts'
import type { NotebookCommand, Placeholder } from '../parse/model.ts'
import { fillPlaceholders } from '../parse/placeholder-values.ts'
import { variableForSecret } from './names.ts'

/** The secrets of one command. */
export interface CommandSecrets {
  /** The names of its secret placeholders. */
  readonly names: readonly string[]
  /**
   * The value of each shell variable that the text refers to. It is empty for a program's input, such as SQL, which
   * cannot refer to shell variables.
   */
  readonly variables: ReadonlyMap<string, string>
  /** The text with the values written out. It is sent only where the user has agreed to that. */
  readonly revealedText: string
}

export interface FilledCommand {
  readonly text: string
  readonly secrets?: CommandSecrets
}

export type FillableCommand = Pick<NotebookCommand, 'text' | 'placeholders' | 'line' | 'inputFor'>

export interface FillOptions {
  /** The value of each placeholder, by its name. */
  readonly values: ReadonlyMap<string, string>
  /** The file's name as messages give it. */
  readonly label: string
  /**
   * Whether a command opens a shell, as `ssh` does. wtx could not recognise a login inside `eval`, so it avoids `eval`
   * for one where it can.
   */
  readonly opensShell: (text: string) => boolean
}

const isSecret = ({ name }: Placeholder): boolean => isSecretName(name)

/** Fills the ordinary placeholders, and puts what `replace` returns in the place of each secret one. */
function fillAround(command: FillableCommand, options: FillOptions, replace: (secret: Placeholder) => string): string {
  const ordinary: Placeholder[] = []
  let text = ''
  let copiedUpTo = 0
  for (const placeholder of command.placeholders ?? []) {
    if (isSecret(placeholder)) {
      text += command.text.slice(copiedUpTo, placeholder.start) + replace(placeholder)
      copiedUpTo = placeholder.end
    } else {
      const shift = text.length - copiedUpTo
      ordinary.push({ ...placeholder, start: placeholder.start + shift, end: placeholder.end + shift })
    }
  }
  text += command.text.slice(copiedUpTo)
  return fillPlaceholders({ text, placeholders: ordinary, line: command.line }, options.values, options.label)
}

/**
 * The text that refers to a secret's variable in this placeholder's place, quoted to suit it. Outside here-documents
 * and `${…}`, it works in fish too.
 */
function referenceAt({ name, within, end }: Placeholder, text: string): string {
  const variable = variableForSecret(name)
  // `within` says what surrounds the placeholder: a quote, a here-document, or an `expansion` such as `${A:-…}`.
  switch (within) {
    case 'heredoc':
    case 'expansion':
      return `\${${variable}}`
    case '"':
      // The quotes keep what follows, such as `_x`, `[1]` or zsh's `:h`, from becoming part of the reference.
      return /[" ]/.test(text[end] ?? '') ? `$${variable}` : `$${variable}""`
    case "'":
    case "$'":
      // Single quotes expand nothing, so they are closed before the variable and opened again after it.
      return `'"$${variable}"${within}`
    default:
      return `"$${variable}"`
  }
}

/** Whether a variable in this place would not be expanded, or might not mean what the value itself means. */
function needsEval({ within, accepts, start, isInFunction }: Placeholder, text: string, opensShell: boolean): boolean {
  // A function may be exported or sent to a shell that lacks the variable, or be called once that has another value.
  if (isInFunction) return true
  const followsSpecialCharacter = /[\\$]/.test(text[start - 1] ?? '')
  // `literal` is text that the shell does not expand. `accepts` marks a position that quotes cannot protect.
  return within === 'literal' || followsSpecialCharacter || (accepts !== undefined && !opensShell)
}

/**
 * Returns an `eval` by which the shell puts the command together, from pieces of its text and from variables that hold
 * the quoted secrets. It adds those variables to `variables`.
 */
function throughEval(command: FillableCommand, options: FillOptions, variables: Map<string, string>): string {
  // The separator marks off each variable's name in the filled text. It is random, so that no command contains it.
  const separator = randomUUID()
  const text = fillAround(command, options, (secret) => {
    const filled = fillPlaceholders({ ...command, placeholders: [secret] }, options.values, options.label)
    const quotedValue = filled.slice(secret.start, filled.length - (command.text.length - secret.end))
    const variable = `${variableForSecret(secret.name)}__line${command.line}_${variables.size + 1}`
    variables.set(variable, quotedValue)
    return separator + variable + separator
  })
  const words = text.split(separator).map((each, index) => {
    const isVariable = index % 2 === 1
    return isVariable ? `"$${each}"` : each && quoteWord(each)
  })
  return `eval ${words.join('')}`
}

/** The text to send for a command, with its secrets beside it. It refuses the same values that `fillPlaceholders` does. */
export function fillConcealing(command: FillableCommand, options: FillOptions): FilledCommand {
  const revealedText = fillPlaceholders(command, options.values, options.label)
  const placeholders = command.placeholders?.filter(isSecret) ?? []
  if (placeholders.length === 0) return { text: revealedText }

  const names = [...new Set(placeholders.map(({ name }) => name))]
  const variables = new Map<string, string>()
  const secrets = { names, variables, revealedText }
  // Input for a program such as psql cannot use a shell's variables, so its secret placeholders stay as written.
  if (command.inputFor) {
    return { text: fillAround(command, options, ({ start, end }) => command.text.slice(start, end)), secrets }
  }
  const opensShell = options.opensShell(revealedText)
  if (placeholders.some((placeholder) => needsEval(placeholder, command.text, opensShell))) {
    return { text: throughEval(command, options, variables), secrets }
  }
  for (const name of names) variables.set(variableForSecret(name), options.values.get(name)!)
  return { text: fillAround(command, options, (secret) => referenceAt(secret, command.text)), secrets }
}
