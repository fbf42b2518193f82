/**
 * A notebook that has been reopened or restored has lost its logins. Its record still says where its commands ran, so
 * it can ask before it goes on in the pane's own shell with commands that were meant for another.
 */
import type { Document, NotebookCommand } from '../parse/model.ts'
import { shellExitIn, shellOpeningIn } from '../parse/shell/logins.ts'
import type { KeptStep } from '../report/kept-format.ts'

export interface EarlierRuns {
  /** The latest recorded step of a command, if it has run. */
  latestStepOf(command: NotebookCommand): KeptStep | undefined
  /** The user that the pane's own shell runs as, if that is known. */
  readonly ownUser: string | undefined
}

/** Names the other machine or user that a step ran on or as. It returns nothing for the pane's own. */
function nameOfOtherPlace(step: KeptStep | undefined, ownUser: string | undefined): string | undefined {
  if (!step) return undefined
  const isOtherUser = step.user !== undefined && ownUser !== undefined && step.user !== ownUser
  return step.host ?? (isOtherUser ? `the shell of ${step.user}` : undefined)
}

/** Names the login that the nearest earlier command which has run was in, or opened. */
export function loginBefore(command: NotebookCommand, { commands }: Document, runs: EarlierRuns): string | undefined {
  // An `exit` ends the search too, since what follows it is meant for the shell outside.
  const previous = commands.findLast(
    (each) => each.line < command.line && (runs.latestStepOf(each) ?? shellExitIn(each.text)),
  )
  const step = previous && runs.latestStepOf(previous)
  // `leftLogin` means that the transcript's prompts show the login to have ended, although it has no `exit`.
  if (!previous || !step || shellExitIn(previous.text) || command.leftLogin) return undefined
  const hasLoggedIn = shellOpeningIn(previous.text)?.kind === 'login' && step.state !== 'failed'
  return hasLoggedIn ? `"${previous.text.trim()}"` : nameOfOtherPlace(step, runs.ownUser)
}

/** Names the login that this command itself last ran in. */
export function loginOf(command: NotebookCommand, runs: EarlierRuns): string | undefined {
  return nameOfOtherPlace(runs.latestStepOf(command), runs.ownUser)
}
