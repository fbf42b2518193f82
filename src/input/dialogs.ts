import type { Style } from '../text/style.ts'

export interface Choice<T> {
  readonly label: string
  /** Shown dimly beside the label. */
  readonly detail?: string
  /** Shown at the right edge: the keys that do the same. */
  readonly keys?: string
  /** One cluster. */
  readonly icon?: string
  readonly style?: Style
  /** Greyed, and cannot be chosen. */
  readonly disabled?: boolean
  readonly value: T
}

export interface Choices<T> {
  readonly title: string
  readonly items: readonly Choice<T>[]
  /** The index of the item that is highlighted at first. */
  readonly selected?: number
}

export interface Question {
  readonly title: string
  readonly initial?: string
  /** How a command line would answer it. */
  readonly flag?: string
}

/**
 * How a pane or an action speaks to whoever set it going. For a key that is an overlay on the user's screen.
 * A command line never asks: there each question throws a `Failure`, except a confirmation that `--yes` answers.
 * A question that the user dismisses resolves to `undefined`, or `false`.
 */
export interface Dialogs {
  pick<T>(choices: Choices<T>): Promise<T | undefined>
  ask(question: Question): Promise<string | undefined>
  /** Only `y` says yes. The question may have several lines. */
  confirm(question: string): Promise<boolean>
  /** Shows text that may be long until it is dismissed; a command line prints it. */
  show(title: string, text: string): void
  notify(message: string, level?: 'info' | 'error'): void
  /** To wtx's own buffer and the user's clipboard. */
  copy(text: string): void
}
