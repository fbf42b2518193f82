import type { Cursor, Style } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import { visible } from '../text/visible.ts'
import { clustersOf, widthOf } from '../text/width.ts'
import { isKeyDown, type InputEvent } from './events.ts'
import { typedText } from './key-events.ts'

const LINE_BREAK_WITH_SPACES = /\s*[\r\n]\s*/g
const SECRET_DOT = '•'
const FIRST_WORD = /^\s*\S*/

/** One line of text that the user is typing, with the editing keys of a shell. */
export class LineEditor {
  private beforeCursor: string
  private afterCursor = ''

  /** The cursor starts at the end of `text`. A secret is drawn as dots. */
  constructor(
    text = '',
    private readonly options: { readonly isSecret?: boolean } = {},
  ) {
    this.beforeCursor = text
  }

  get text(): string {
    return this.beforeCursor + this.afterCursor
  }

  /** Applies a key or a paste. Returns false if the event has nothing to do with editing. */
  input(event: InputEvent): boolean {
    if (event.type === 'paste') {
      this.beforeCursor += event.text.trim().replace(LINE_BREAK_WITH_SPACES, ' ')
      return true
    }
    if (!isKeyDown(event)) return false
    if (this.applyEditingKey(event.chord)) return true

    const typed = typedText(event)
    if (!typed) return false
    this.beforeCursor += typed
    return true
  }

  /** Draws the text from `x` to the surface's right edge, scrolled so that the cursor shows. Returns the cursor. */
  draw(surface: Surface, x: number, y: number, style?: Style): Cursor {
    const field = surface.sub({ x, y, cols: surface.cols - x, rows: 1 })
    const cursorColumn = widthOf(visible(this.shown(this.beforeCursor)))
    const hiddenColumns = Math.max(0, cursorColumn - field.cols + 1)
    field.write(-hiddenColumns, 0, this.shown(this.text), style)
    return { x: x + cursorColumn - hiddenColumns, y }
  }

  /** Returns the text as it is drawn, which for a secret is one dot for each character. */
  private shown(text: string): string {
    return this.options.isSecret ? SECRET_DOT.repeat(clustersOf(text).length) : text
  }

  /** Moves the cursor or erases text. Returns false if the chord is not a key for either. */
  private applyEditingKey(chord: string): boolean {
    const { beforeCursor, afterCursor } = this
    // The positions below are offsets in the whole text, in UTF-16 code units.
    const cursor = beforeCursor.length
    const previousCharacter = cursor - (clustersOf(beforeCursor).at(-1)?.text.length ?? 0)
    const nextCharacter = cursor + (clustersOf(afterCursor)[0]?.text.length ?? 0)
    const wordStart = beforeCursor.trimEnd().lastIndexOf(' ') + 1
    const wordEnd = cursor + FIRST_WORD.exec(afterCursor)![0].length
    const lineEnd = cursor + afterCursor.length

    switch (chord) {
      case 'left':
        this.moveCursorTo(previousCharacter)
        break
      case 'right':
      case 'ctrl+f':
        this.moveCursorTo(nextCharacter)
        break
      case 'ctrl+left':
      case 'alt+b':
        this.moveCursorTo(wordStart)
        break
      case 'ctrl+right':
      case 'alt+f':
        this.moveCursorTo(wordEnd)
        break
      case 'home':
      case 'ctrl+a':
        this.moveCursorTo(0)
        break
      case 'end':
      case 'ctrl+e':
        this.moveCursorTo(lineEnd)
        break
      case 'backspace':
      case 'ctrl+h':
        this.erase(previousCharacter, cursor)
        break
      case 'delete':
      case 'ctrl+d':
        this.erase(cursor, nextCharacter)
        break
      case 'ctrl+w':
      case 'alt+backspace':
        this.erase(wordStart, cursor)
        break
      case 'ctrl+u':
        this.erase(0, cursor)
        break
      case 'ctrl+k':
        this.erase(cursor, lineEnd)
        break
      default:
        return false
    }
    return true
  }

  private moveCursorTo(index: number): void {
    const { text } = this
    this.beforeCursor = text.slice(0, index)
    this.afterCursor = text.slice(index)
  }

  /** Removes the text from `start` up to `end`, and leaves the cursor in its place. */
  private erase(start: number, end: number): void {
    const { text } = this
    this.beforeCursor = text.slice(0, start)
    this.afterCursor = text.slice(end)
  }
}
