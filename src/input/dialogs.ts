/** The ways in which a pane or an action can ask the user something, or tell them something. */
import type { Style } from '../text/style.ts'

/** One item of a list to choose from. */
export interface Choice<T> {
  readonly label: string
  /** Text that is shown dimly beside the label. */
  readonly detail?: string
  /** The keys that do the same as choosing this item. They are shown at the right edge. */
  readonly keys?: string
  /** One character or emoji, which is shown before the label. */
  readonly icon?: string
  readonly style?: Style
  /** The digit key that chooses this item at once, in a list whose items have digits. */
  readonly digit?: string
  /** A disabled item is greyed, and cannot be chosen. */
  readonly disabled?: boolean
  /** What the caller gets when this item is chosen. */
  readonly value: T
}

/** A list to choose from. */
export interface Choices<T> {
  readonly title: string
  readonly items: readonly Choice<T>[]
  /** The index of the item that is highlighted at first. */
  readonly selected?: number
}

/** A question whose answer is one line of text. */
export interface Question {
  readonly title: string
  /** The text that the answer starts as. */
  readonly initial?: string
  /** Whether the answer is drawn as dots. */
  readonly isSecret?: boolean
  /** The flag that gives the answer on a command line. A command line cannot ask, so its error names this flag. */
  readonly flag?: string
}

/**
 * How a pane or an action speaks to whoever started it.
 *
 * After a key or a click, each question is an overlay on the user's screen. A question that the user dismisses
 * resolves to `undefined`, or to `false` for a confirmation.
 * A command line never asks. There each question throws a `Failure`, except a confirmation that `--yes` answers.
 */
export interface Dialogs {
  pick<T>(choices: Choices<T>): Promise<T | undefined>
  ask(question: Question): Promise<string | undefined>
  /** Asks a question, which may have several lines. Only the key `y` means yes. */
  confirm(question: string): Promise<boolean>
  /** Shows text, which may be long, until it is dismissed. A command line prints it. */
  show(title: string, text: string): void
  /** Shows a brief message that needs no answer. */
  notify(message: string, level?: 'info' | 'error'): void
  /**
   * Makes Ctrl+C call `cancel`, until the function that this returns is called.
   * A command line lacks this method, because there Ctrl+C ends the whole line.
   */
  cancelOnCtrlC?(cancel: () => void): () => void
  /** Copies text to wtx's own paste buffer and to the user's clipboard. */
  copy(text: string): void
}
