/** Puts the user's values in the places of a command's placeholders, quoted so that each stays text. */
import { Failure } from '../../base/errors.ts'
import { quoteWord } from '../../base/shell-words.ts'
import { firstHidden } from './hidden.ts'
import type { NotebookCommand, Placeholder } from './model.ts'

export function unsetNames(
  commands: readonly Pick<NotebookCommand, 'placeholders'>[],
  values: ReadonlyMap<string, string>,
): string[] {
  return [...new Set(commands.flatMap(({ placeholders = [] }) => placeholders.map(({ name }) => name)))].filter(
    (name) => !values.has(name),
  )
}

/** Reads `name=value`, as `--set` gives it. */
export function readValues(pairs: readonly string[]): Map<string, string> {
  return new Map(
    pairs.map((pair) => {
      const [, name, value] = /^([^=]+)=(.*)$/s.exec(pair) ?? []
      if (name === undefined) throw new Failure(`--set takes NAME=VALUE, not "${pair}"`, 2)
      return [name, value!]
    }),
  )
}

/** Whatever surrounds it, the value stays one word of text. */
function quoted(value: string, within: Placeholder['within']): string {
  if (within === 'literal') return value
  if (within === 'heredoc') return value.replace(/[\\$`]/g, '\\$&')
  const word = quoteWord(value)
  return within === 'word' || word === value ? word : `${within.at(-1)}${word}${within}`
}

/** Refuses a command that holds something which cannot be seen for what it is. */
export function fill(
  { text, placeholders = [], line }: Pick<NotebookCommand, 'text' | 'placeholders' | 'line'>,
  values: ReadonlyMap<string, string>,
  file: string,
): string {
  const broken = placeholders.find(({ name }) => values.get(name)?.includes('\n'))
  if (broken) throw new Failure(`the value of ${broken.name} must be a single line`)
  const filled = placeholders.reduceRight(
    (rest, { name, start, end, within }) => rest.slice(0, start) + quoted(values.get(name)!, within) + rest.slice(end),
    text,
  )
  const hidden = firstHidden(filled)
  if (hidden) throw new Failure(`${file}:${line}: this command holds a hidden character (${hidden}), so it is not sent`)
  return filled
}
