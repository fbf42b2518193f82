/** The overlays that are no list: a question, a confirmation, a text to read, and the panes' numbers. */
import type { Question } from '../input/dialogs.ts'
import { LineEditor } from '../input/line-editor.ts'
import { clamp, contains, type Rect } from '../text/geometry.ts'
import { BOLD, type Line } from '../text/style.ts'
import { visible } from '../text/visible.ts'
import { widthOf } from '../text/width.ts'
import { wrap } from '../text/wrap.ts'
import type { Pane } from '../workspace/pane.ts'
import type { Tab } from '../workspace/tab.ts'
import { NOTICE, SELECTED } from './chrome.ts'
import { drawBox, isCancel, onScreen, type Overlay } from './overlay.ts'

const wrapText = (text: string, cols: number): Line[] =>
  text
    .trimEnd()
    .split('\n')
    .flatMap((line) => wrap([{ text: visible(line) }], Math.max(1, cols)))

export function askOverlay({ title, initial }: Question, close: (answer: string | undefined) => void): Overlay {
  const editor = new LineEditor(initial)
  let box: Rect | undefined
  return {
    draw(screen) {
      const { inside, rect } = drawBox(screen, { cols: 56, rows: 1 }, { title, hint: 'enter accept · esc cancel' })
      box = rect
      return onScreen(editor.draw(inside, 0, 0), inside)
    },
    input(event) {
      if (isCancel(event) || (event.type === 'mouse' && event.action === 'press' && box && !contains(box, event)))
        close(undefined)
      else if (event.type === 'key' && event.key === 'enter' && event.action === 'press') close(editor.text)
      else editor.input(event)
    },
    dismiss: () => close(undefined),
  }
}

export function confirmOverlay(question: string, close: (yes: boolean) => void): Overlay {
  const yes = ' y Yes '
  let yesButton: Rect | undefined
  return {
    draw(screen) {
      const rows = wrapText(`${question} (y/n)`, Math.min(56, screen.cols - 4))
      const { inside } = drawBox(screen, { cols: 56, rows: rows.length + 2 }, { title: 'Confirm' })
      rows.slice(0, inside.rows - 1).forEach((line, y) => inside.writeLine(0, y, line))
      yesButton = inside.sub({ x: 0, y: inside.rows - 1, cols: yes.length, rows: 1 })
      inside.writeLine(0, inside.rows - 1, [
        { text: yes, style: SELECTED },
        { text: '  ' },
        { text: ' n No ', style: SELECTED },
      ])
      return undefined
    },
    input(event) {
      if (event.type === 'key' && event.action === 'press' && !['shift', 'ctrl', 'alt'].includes(event.key))
        close(/^y$/i.test(event.chord))
      else if (event.type === 'mouse' && event.action === 'press' && event.button === 'left')
        close(!!yesButton && contains(yesButton, event))
    },
    dismiss: () => close(false),
  }
}

export function textOverlay(title: string, text: string, close: () => void): Overlay {
  const widest = text.split('\n').reduce((most, line) => Math.max(most, widthOf(line)), 30)
  let wrapped: { cols: number; rows: Line[] } | undefined
  let [top, height] = [0, 1]
  return {
    draw(screen) {
      const cols = Math.min(widest, screen.cols - 4)
      const { rows } = (wrapped = wrapped?.cols === cols ? wrapped : { cols, rows: wrapText(text, cols) })
      const { inside } = drawBox(
        screen,
        { cols, rows: rows.length },
        { title, hint: `${rows.length > screen.rows - 2 ? 'j k scroll · ' : ''}q close` },
      )
      height = inside.rows
      top = clamp(top, 0, rows.length - height)
      rows.slice(top, top + height).forEach((line, y) => inside.writeLine(0, y, line))
      return undefined
    },
    input(event) {
      let name = ''
      if (event.type === 'key' && event.action !== 'release') name = event.chord
      else if (event.type === 'mouse' && event.action === 'press') name = event.button
      const moves: Record<string, number> = {
        j: 1,
        down: 1,
        wheelDown: 3,
        k: -1,
        up: -1,
        wheelUp: -3,
        pagedown: height,
        space: height,
        pageup: -height,
        g: -1e9,
        G: 1e9,
        home: -1e9,
        end: 1e9,
      }
      if (isCancel(event) || ['q', 'enter', '?'].includes(name) || (event.type === 'mouse' && name === 'left')) close()
      else top = Math.max(0, top + (moves[name] ?? 0))
    },
    dismiss: close,
  }
}

/** Shows each pane's index; typing one, or clicking the pane, chooses it. */
export function paneNumbersOverlay(tab: Tab, close: (pane: Pane | undefined) => void): Overlay {
  let typed = ''
  return {
    draw(screen) {
      for (const { rect, index, id } of tab.visiblePanes) {
        const rows = ['', `${index}`, `%${id} ${rect.cols}×${rect.rows}`, ''].slice(rect.rows < 4 ? 1 : 0)
        const badge = screen.sub(rect).sub({
          x: Math.max(0, (rect.cols - 16) >> 1),
          y: Math.max(0, (rect.rows - 4) >> 1),
          cols: 16,
          rows: rows.length,
        })
        const style = { ...(id === tab.focused.id ? NOTICE : SELECTED) }
        badge.fill(style)
        rows.forEach((text, y) =>
          badge.write(Math.max(0, (badge.cols - text.length) >> 1), y, text, {
            ...style,
            attrs: (style.attrs ?? 0) | BOLD,
          }),
        )
      }
      return undefined
    },
    input(event) {
      if (event.type === 'mouse' && event.action === 'press')
        close(tab.visiblePanes.find(({ rect }) => contains(rect, event)))
      if (event.type !== 'key' || event.action !== 'press') return
      if (event.chord !== 'enter') typed += event.chord
      const candidates = tab.recent.filter(({ index }) => String(index).startsWith(typed))
      if (candidates.length <= 1 || event.chord === 'enter')
        close(candidates.find(({ index }) => String(index) === typed))
    },
    dismiss: () => close(undefined),
  }
}
