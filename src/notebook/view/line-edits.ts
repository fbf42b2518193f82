/** Edits one line of a notebook's file in place, and undoes such edits. */
import { Failure } from '../../base/errors.ts'
import { saveUserFile } from '../../base/user-file.ts'
import type { Dialogs } from '../../input/dialogs.ts'
import type { Page } from '../parse/model.ts'
import type { Loaded } from '../parse/source.ts'
import { digestOf } from '../report/kept-format.ts'

/** What the edits need from their notebook. */
interface EditedNotebook {
  readonly page: Page
  readonly source: Loaded
  readonly title: string
  refresh(): Promise<void>
}

export interface LineEdit {
  /** The line as the file has it now. */
  readonly text: string
  /** Saves another text for the line, and changes no other byte. It throws at once if the save is refused. */
  save(text: string, user: Dialogs): Promise<void>
}

interface SavedEdit {
  readonly line: number
  /** Where the new text starts and ends in the file's text. */
  readonly start: number
  readonly end: number
  readonly oldText: string
  /** A digest of the file's whole text after the edit, by which a later change is noticed. */
  readonly digest: string
}

/** Splitting at this keeps the line ends, so a file's lines are at the even indexes. */
const LINE_END = /(\r\n?|\n)/

export class LineEdits {
  /** The edits that can be undone, oldest first. */
  private readonly saved: SavedEdit[] = []

  constructor(private readonly notebook: EditedNotebook) {}

  begin(line: number): LineEdit {
    const { notebook } = this
    const { file } = notebook.source
    if (!file) throw new Failure('a notebook from an address cannot be edited')
    if (notebook.page.editable === false) throw new Failure('this kind of file cannot be edited in place')
    const linesAndEnds = file.text.split(LINE_END)
    const index = (line - 1) * 2
    const oldText = linesAndEnds[index] ?? ''
    const save = (text: string, user: Dialogs): Promise<void> => {
      if (text === oldText) return notebook.refresh()
      const fileText = linesAndEnds.with(index, text).join('')
      saveUserFile(file, fileText)
      const start = linesAndEnds.slice(0, index).join('').length
      this.saved.push({ line, start, end: start + text.length, oldText, digest: digestOf(fileText) })
      user.notify(`Saved your edit of line ${line} in ${notebook.title}. u undoes it.`)
      return notebook.refresh()
    }
    return { text: oldText, save }
  }

  /** Undoes the latest edit. It asks first, since a `u` that was meant for the shell would lose text too. */
  async undo(user: Dialogs): Promise<void> {
    const { notebook } = this
    const edit = this.saved.at(-1)
    if (!edit) throw new Failure('there is no edit to undo')
    if (!(await user.confirm(`Undo your edit of line ${edit.line}?`))) return
    await notebook.refresh()
    const file = notebook.source.file!
    if (digestOf(file.text) !== edit.digest) {
      throw new Failure(`${notebook.title} has changed since, so nothing was undone. The line was: ${edit.oldText}`)
    }
    saveUserFile(file, file.text.slice(0, edit.start) + edit.oldText + file.text.slice(edit.end))
    this.saved.pop()
    user.notify(`Undid your edit of line ${edit.line} in ${notebook.title}.`)
    await notebook.refresh()
  }
}
