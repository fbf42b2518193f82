/** Shell code that puts a step's secrets in variables, so that the command can name them without holding them. */
import { quoteWord } from '../../base/shell-words.ts'
import type { CommandSecrets } from './conceal.ts'

/**
 * One line of shell code that sets a step's secret variables, or an empty text if it has none. The line holds the
 * values, so it may only go through a pipe to a shell that keeps no history, and never into an argument.
 */
export function secretAssignments(secrets: CommandSecrets | undefined, shellName: string | undefined): string {
  const variables = [...(secrets?.variables ?? [])]
  if (variables.length === 0) return ''
  if (shellName === 'fish') return variables.map(([name, value]) => `set -g ${name} ${quoteWord(value)}; `).join('')
  // The braces keep the assignments out of the trace of `set -x`.
  return `{ ${variables.map(([name, value]) => `${name}=${quoteWord(value)}`).join(' ')}; } 2>/dev/null; `
}

/** Shell code to put before a program, which passes it the secret variables in its environment: `name="$name" `. */
export function secretEnvironmentPrefix(secrets: CommandSecrets | undefined): string {
  return [...(secrets?.variables.keys() ?? [])].map((name) => `${name}="$${name}" `).join('')
}
