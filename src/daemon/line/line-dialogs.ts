/**
 * The dialogs of an action that a command line runs.
 * Nobody is there to ask, so a question fails, with a message that names the flag that answers it, if one does.
 */
import { Failure } from '../../base/errors.ts'
import type { Dialogs } from '../../input/dialogs.ts'
import type { LineOutput } from './line-output.ts'

interface LineDialogOptions {
  /** Whether the line has `--yes`, which answers every confirmation. */
  readonly answersYes: boolean
  copy(text: string): void
}

export function lineDialogs(output: LineOutput, { answersYes, copy }: LineDialogOptions): Dialogs {
  return {
    pick({ title }) {
      return Promise.reject(new Failure(`"${title}" needs a choice, which a command line cannot make`))
    },
    ask({ title, flag }) {
      const remedy = flag ? `; give ${flag}` : ''
      return Promise.reject(new Failure(`${title} is needed${remedy}`))
    },
    confirm(question) {
      if (answersYes) return Promise.resolve(true)
      return Promise.reject(new Failure(`${question} Give --yes to answer that.`))
    },
    show(_title, text) {
      output.print(text)
    },
    notify(message, level) {
      output.addNotice(message)
      // An error waits, since a command line that goes on to attach shows it on the session's screen instead.
      if (level !== 'error') output.printNotices()
    },
    copy,
  }
}
