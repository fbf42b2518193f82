/** The warning and the question that the user gets when wtx could send a command only with its secrets written out. */
import type { CommandSecrets } from './conceal.ts'

export function revealWarning({ names }: CommandSecrets): string {
  return `wtx cannot keep the secret ${names.join(', ')} out of the screen and the history of what is at this prompt`
}

export function revealQuestion(secrets: CommandSecrets): string {
  return `${revealWarning(secrets)}. Type it there anyway?`
}
