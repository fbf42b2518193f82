/**
 * A run's commands are chosen before its questions are asked, and the file may change while a question is open. The
 * answer would then start commands that the file no longer has.
 */
import { Failure } from '../../base/errors.ts'
import type { Dialogs } from '../../input/dialogs.ts'

export interface ChangingNotebook {
  readonly title: string
  /** Returns a function that tells whether the file has changed since this call. */
  trackChanges(): () => boolean
}

/** Returns dialogs that throw a `Failure` in place of an answer, if the file changed while the question was open. */
export function guardQuestions(notebook: ChangingNotebook, user: Dialogs): Dialogs {
  async function guard<Answer>(ask: () => Promise<Answer>): Promise<Answer> {
    const hasChanged = notebook.trackChanges()
    const answer = await ask()
    const isDeclined = answer === undefined || answer === false
    if (isDeclined || !hasChanged()) return answer
    throw new Failure(`${notebook.title} changed while the question was open, so nothing was sent`)
  }
  return {
    ask: (question) => guard(() => user.ask(question)),
    confirm: (question) => guard(() => user.confirm(question)),
    pick: (choices) => guard(() => user.pick(choices)),
    notify: (text, level) => user.notify(text, level),
    show: (title, text) => user.show(title, text),
    copy: (text) => user.copy(text),
  }
}
