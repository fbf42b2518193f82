import type { Cursor, Style } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import { visible } from '../text/visible.ts'
import { clustersOf, widthOf } from '../text/width.ts'
import type { InputEvent } from './events.ts'
import { typedText } from './keys.ts'

/** One line of text being typed, with the keys that shells have taught everyone. */
export class LineEditor {
  private before: string
  private after = ''

  constructor(text = '') {
    this.before = text
  }

  get text(): string {
    return this.before + this.after
  }

  /** Returns whether the event was one for editing. */
  input(event: InputEvent): boolean {
    if (event.type === 'paste') this.before += event.text.trim().replace(/\s*[\r\n]\s*/g, ' ')
    if (event.type !== 'key' || event.action === 'release') return event.type === 'paste'
    const { before, after } = this
    const back = clustersOf(before).at(-1)?.text.length ?? 0
    const forward = clustersOf(after)[0]?.text.length ?? 0
    const wordBack = before.length - (before.trimEnd().lastIndexOf(' ') + 1)
    const wordForward = /^\s*\S*/.exec(after)![0].length
    switch (event.chord) {
      case 'left':
        return this.move(-back)
      case 'right':
      case 'ctrl+f':
        return this.move(forward)
      case 'ctrl+left':
      case 'alt+b':
        return this.move(-wordBack)
      case 'ctrl+right':
      case 'alt+f':
        return this.move(wordForward)
      case 'home':
      case 'ctrl+a':
        return this.move(-before.length)
      case 'end':
      case 'ctrl+e':
        return this.move(after.length)
      case 'backspace':
      case 'ctrl+h':
        return this.erase(back, 0)
      case 'delete':
      case 'ctrl+d':
        return this.erase(0, forward)
      case 'ctrl+w':
      case 'alt+backspace':
        return this.erase(wordBack, 0)
      case 'ctrl+u':
        return this.erase(before.length, 0)
      case 'ctrl+k':
        return this.erase(0, after.length)
    }
    this.before += typedText(event) ?? ''
    return this.before !== before
  }

  /** Draws from `x` to the surface's edge, scrolled so that the cursor shows. */
  draw(surface: Surface, x: number, y: number, style?: Style): Cursor {
    const field = surface.sub({ x, y, cols: surface.cols - x, rows: 1 })
    const column = widthOf(visible(this.before))
    const scroll = Math.max(0, column - field.cols + 1)
    field.write(-scroll, 0, this.text, style)
    return { x: x + column - scroll, y }
  }

  private move(by: number): true {
    const { text } = this
    const at = this.before.length + by
    ;[this.before, this.after] = [text.slice(0, at), text.slice(at)]
    return true
  }

  private erase(back: number, forward: number): true {
    this.before = this.before.slice(0, this.before.length - back)
    this.after = this.after.slice(forward)
    return true
  }
}
