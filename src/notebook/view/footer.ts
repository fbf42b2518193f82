/** The bottom rows of a notebook's pane. Questions are asked here, so that keys sent to this pane can answer them. */
import type { Dialogs, Question } from '../../input/dialogs.ts'
import type { InputEvent } from '../../input/events.ts'
import { LineEditor } from '../../input/line-editor.ts'
import { ansi, BOLD, DIM, type Cursor, type Line, type Style } from '../../text/style.ts'
import type { Surface } from '../../text/surface.ts'
import { visible } from '../../text/visible.ts'
import { wrap } from '../../text/wrap.ts'

/** What the footer says when it has no question and no notice. */
export interface Status {
  readonly text: string
  /** An urgent status is highlighted and may take several rows. Any other is cut to one. */
  readonly isUrgent: boolean
}

interface OpenQuestion {
  readonly text: string
  /** This is absent for a question that one key answers. */
  readonly editor?: LineEditor
  /** Takes the editor's text or the key's name, or nothing if the question was dismissed. */
  answer(text: string | undefined): void
}

const URGENT_STYLE: Style = { fg: ansi.yellow, attrs: BOLD }
const DISMISS_KEYS = ['escape', 'ctrl+c']

export class Footer {
  /** A message that shows until the next key. */
  notice: { text: string; isError: boolean } | undefined
  private question: OpenQuestion | undefined

  constructor(private readonly redraw: () => void) {}

  get isAsking(): boolean {
    return this.question !== undefined
  }

  /** Returns dialogs that ask and notify here. Lists and long texts do not fit, so those stay the user's own. */
  dialogs(user: Dialogs): Dialogs {
    return {
      ask: ({ title, initial, isSecret }: Question) => this.ask(title, new LineEditor(initial, { isSecret })),
      confirm: (question) => this.confirm(question),
      notify: (text, level) => {
        this.notice = { text, isError: level === 'error' }
        this.redraw()
      },
      pick: (choices) => user.pick(choices),
      show: (title, text) => user.show(title, text),
      copy: (text) => user.copy(text),
    }
  }

  /** Shows an error that no key has asked for. */
  warn(text: string): void {
    this.notice = { text, isError: true }
    this.redraw()
  }

  async confirm(question: string): Promise<boolean> {
    return (await this.ask(`${question} (y/n)`)) === 'y'
  }

  /** Returns whether a question took the event. */
  input(event: InputEvent): boolean {
    const { question } = this
    if (!question) return false
    const chord = event.type === 'key' ? event.chord : undefined
    if (!question.editor) {
      if (chord !== undefined) this.close(chord)
    } else if (chord === 'enter') {
      this.close(question.editor.text)
    } else if (chord !== undefined && DISMISS_KEYS.includes(chord)) {
      this.close(undefined)
    } else {
      question.editor.input(event)
    }
    return true
  }

  /** The rows to draw. A question with an editor ends in an empty row, which `drawEditor` fills. */
  rows(cols: number, status: Status): Line[] {
    const { question, notice } = this
    const rowsOf = (text: string, style: Style): Line[] => wrap([{ text: visible(text), style }], cols)
    if (question) return [...rowsOf(question.text, URGENT_STYLE), ...(question.editor ? [[]] : [])]
    if (notice) return rowsOf(notice.text, notice.isError ? { fg: ansi.red } : {})
    return status.isUrgent ? rowsOf(status.text, URGENT_STYLE) : rowsOf(status.text, { attrs: DIM }).slice(0, 1)
  }

  drawEditor(surface: Surface): Cursor | undefined {
    const editor = this.question?.editor
    if (!editor) return undefined
    const y = surface.rows - 1
    const x = surface.write(0, y, '> ', URGENT_STYLE)
    return editor.draw(surface, x, y)
  }

  dismiss(): void {
    this.close(undefined)
  }

  private close(answer: string | undefined): void {
    const { question } = this
    this.question = undefined
    question?.answer(answer)
  }

  private ask(text: string, editor?: LineEditor): Promise<string | undefined> {
    this.dismiss()
    this.redraw()
    return new Promise((answer) => {
      this.question = { text, editor, answer }
    })
  }
}
