/** The bottom rows of a notebook's pane. Questions are asked here, so that keys sent to this pane can answer them. */
import type { Dialogs, Question } from '../../input/dialogs.ts'
import type { InputEvent } from '../../input/events.ts'
import { LineEditor } from '../../input/line-editor.ts'
import type { Rect } from '../../text/geometry.ts'
import { ansi, BOLD, DIM, type Cursor, type Line, type Style } from '../../text/style.ts'
import type { Surface } from '../../text/surface.ts'
import { visible } from '../../text/visible.ts'
import { wrap } from '../../text/wrap.ts'
import type { Shades } from './shades.ts'
import { faint } from './table-rows.ts'

/** What the footer says when it has no question and no notice. */
export interface Status {
  readonly text: string
  /**
   * An `urgent` status is highlighted, and a `calm` one is faint. Both may take several rows. A `quiet` status is plain
   * text, cut to one row. `keys` is one row too, in which the first word of each part is a key, as in
   * `y copy · esc cancel`.
   */
  readonly kind: 'urgent' | 'calm' | 'quiet' | 'keys'
}

export interface FooterRow {
  readonly line: Line
  readonly tone: 'plain' | 'urgent' | 'error'
}

interface OpenQuestion {
  readonly text: string
  /** This is absent for a question that one key answers. */
  readonly editor?: LineEditor
  /** Takes the editor's text or the key's name, or nothing if the question was dismissed. */
  answer(text: string | undefined): void
}

const URGENT_STYLE: Style = { attrs: BOLD }
const KEY_STYLE: Style = { fg: ansi.cyan, attrs: BOLD }
const KEY_SEPARATOR = ' · '
const EDITOR_PROMPT = '> '
const DISMISS_KEYS = ['escape', 'ctrl+c']

function keysLine(text: string): Line {
  const spans = text.split(KEY_SEPARATOR).flatMap((part) => {
    const keyEnd = part.indexOf(' ')
    const key = { text: part.slice(0, keyEnd), style: KEY_STYLE }
    return [faint(KEY_SEPARATOR), key, faint(part.slice(keyEnd))]
  })
  // The first part needs no separator before it.
  return spans.slice(1)
}

export class Footer {
  /** A message that shows until the next key. */
  notice: { text: string; isError: boolean } | undefined
  private question: OpenQuestion | undefined

  constructor(private readonly redraw: () => void) {}

  get isAsking(): boolean {
    return this.question !== undefined
  }

  /**
   * Returns dialogs that ask and notify in this footer. Lists and long texts do not fit here, so they are passed on to
   * `user`.
   */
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

  /**
   * Shows an error that did not come from a key press, such as a failure to write the record of the notebook's runs.
   */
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

  /** The rows to draw. A question with an editor ends in a row for that. */
  rows(cols: number, status: Status): FooterRow[] {
    const { question, notice } = this
    const rowsOf = (text: string, tone: FooterRow['tone'], style?: Style): FooterRow[] =>
      wrap([{ text: visible(text), style }], cols).map((line) => ({ line, tone }))
    if (question) {
      const editorRows = question.editor ? rowsOf(EDITOR_PROMPT, 'urgent', URGENT_STYLE) : []
      return [...rowsOf(question.text, 'urgent', URGENT_STYLE), ...editorRows.slice(0, 1)]
    }
    if (notice) return rowsOf(notice.text, notice.isError ? 'error' : 'plain')
    if (status.kind === 'urgent') return rowsOf(status.text, 'urgent', URGENT_STYLE)
    if (status.kind === 'calm') return rowsOf(status.text, 'plain', { attrs: DIM })
    const line = status.kind === 'keys' ? keysLine(status.text) : [{ text: visible(status.text) }]
    return [{ line: wrap(line, cols)[0]!, tone: 'plain' }]
  }

  /**
   * Draws rows with their text in `area`, and their background colours across the whole pane. Returns the editor's
   * cursor, if any.
   */
  draw(surface: Surface, area: Rect, rows: readonly FooterRow[], shades: Shades | undefined): Cursor | undefined {
    rows.forEach(({ line }, index) => surface.writeLine(area.x, area.y + index, line))
    const editor = rows.length > 0 ? this.question?.editor : undefined
    const cursor = editor?.draw(surface, area.x + EDITOR_PROMPT.length, area.y + area.rows - 1)

    // `shades` are the tints that were worked out from the pane's colours. Without them, the rows get no background.
    const backgrounds = shades && { plain: shades.bar, urgent: shades.running, error: shades.failed }
    // A row that needs the user has a stripe in the margin.
    const stripes = { plain: undefined, urgent: shades?.attention ?? ansi.yellow, error: ansi.red }
    for (const [index, { tone }] of rows.entries()) {
      const row = surface.sub({ x: 0, y: area.y + index, cols: surface.cols, rows: 1 })
      row.highlight({ bg: backgrounds?.[tone] })
      if (stripes[tone] !== undefined) row.write(0, 0, ' ', { bg: stripes[tone] })
    }
    return cursor
  }

  /** Closes the open question, if there is one, with no answer. */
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
