import type { Dialogs, Question } from '../../input/dialogs.ts'
import type { InputEvent } from '../../input/events.ts'
import { LineEditor } from '../../input/line-editor.ts'
import { ansi, BOLD, DIM, type Cursor, type Line, type Style } from '../../text/style.ts'
import type { Surface } from '../../text/surface.ts'
import { visible } from '../../text/visible.ts'
import { wrap } from '../../text/wrap.ts'

interface Pending {
  readonly text: string
  /** Absent for a yes or no. */
  readonly editor?: LineEditor
  answer(text: string | undefined): void
}

const ASKING: Style = { fg: ansi.yellow, attrs: BOLD }

/** The bottom of a notebook pane. It asks its questions here, so that they are answered by keys sent to this pane. */
export class Footer {
  /** Shown until the next key. */
  notice: { text: string; error: boolean } | undefined
  private pending: Pending | undefined

  constructor(private readonly redraw: () => void) {}

  get asking(): boolean {
    return this.pending !== undefined
  }

  /** The user's own dialogs, but for what fits here. */
  dialogs(user: Dialogs): Dialogs {
    return {
      ask: ({ title, initial }: Question) => this.prompt(title, new LineEditor(initial)),
      confirm: async (question) => (await this.prompt(`${question} (y/n)`)) === 'y',
      notify: (text, level) => {
        this.notice = { text, error: level === 'error' }
        this.redraw()
      },
      pick: (choices) => user.pick(choices),
      show: (title, text) => user.show(title, text),
      copy: (text) => user.copy(text),
    }
  }

  /** Returns whether a question took the event. */
  input(event: InputEvent): boolean {
    const { pending } = this
    const chord = event.type === 'key' ? event.chord : undefined
    if (!pending) return false
    if (!pending.editor ? chord !== undefined : chord === 'enter' || chord === 'escape' || chord === 'ctrl+c') {
      this.pending = undefined
      pending.answer(pending.editor ? (chord === 'enter' ? pending.editor.text : undefined) : chord)
    } else pending.editor?.input(event)
    return true
  }

  /** `status` shows when there is no question and no notice. An editor takes one more row than these. */
  rows(cols: number, status: { text: string; urgent: boolean }): Line[] {
    const { pending, notice } = this
    const style =
      pending || (!notice && status.urgent) ? ASKING : notice?.error ? { fg: ansi.red } : notice ? {} : { attrs: DIM }
    const rows = wrap([{ text: visible(pending?.text ?? notice?.text ?? status.text), style }], cols)
    return pending?.editor ? [...rows, []] : pending || notice || status.urgent ? rows : rows.slice(0, 1)
  }

  drawEditor(surface: Surface): Cursor | undefined {
    const y = surface.rows - 1
    return this.pending?.editor?.draw(surface, surface.write(0, y, '> ', ASKING), y)
  }

  dismiss(): void {
    this.pending?.answer(undefined)
    this.pending = undefined
  }

  private prompt(text: string, editor?: LineEditor): Promise<string | undefined> {
    this.dismiss()
    this.redraw()
    return new Promise((answer) => (this.pending = { text, editor, answer }))
  }
}
