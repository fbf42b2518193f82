import type { InputEvent, Modifiers } from '../input/events.ts'
import { contains, type Rect } from '../text/geometry.ts'
import type { Cursor } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import type { Tab } from '../workspace/tab.ts'
import { drawBox, isCancel, onScreen, type Overlay } from './overlay.ts'
import { PickList, type ListOptions } from './pick-list.ts'

export interface PickerOptions<T> extends ListOptions<T> {
  readonly title: string
  readonly hint?: string
  /** Releasing one of these modifiers chooses. */
  readonly anchors?: readonly string[]
  /** Backspace or Left, with nothing typed, closes it: it is a folder of another. */
  readonly nested?: boolean
  previewOf?(value: T): Tab | undefined
}

export interface Picked<T> {
  readonly value: T
  /** A modifier was held, or it was another button than the left. */
  readonly modified: boolean
}

const anyModifier = ({ alt, ctrl, shift }: Modifiers): boolean => alt || ctrl || shift

/** The one overlay behind the palette, the switchers and every menu. */
export class Picker<T> implements Overlay {
  private readonly list: PickList<T>
  private drawn: { rect: Rect; inside: Rect } | undefined

  constructor(
    private readonly options: PickerOptions<T>,
    private readonly close: (picked: Picked<T> | 'back' | undefined) => void,
  ) {
    this.list = new PickList(options)
  }

  get preview(): Tab | undefined {
    const { current } = this.list
    return current && this.options.previewOf?.(current.value)
  }

  get wantsKeyReleases(): boolean {
    return !!this.options.anchors?.length
  }

  draw(screen: Surface): Cursor | undefined {
    const { title, hint, previewOf } = this.options
    const rows = 1 + Math.min(Math.max(1, this.list.matches.length), previewOf ? 9 : 16)
    this.drawn = drawBox(screen, { cols: previewOf ? 56 : 72, rows }, { title, hint })
    return onScreen(this.list.draw(this.drawn.inside as Surface), this.drawn.inside)
  }

  input(event: InputEvent): void {
    const { list, drawn, options } = this
    if (isCancel(event)) return this.dismiss()
    if (event.type === 'key' && event.action === 'release') {
      if (options.anchors?.includes(event.key) && list.current)
        this.close({ value: list.current.value, modified: false })
      return
    }
    if (event.type === 'key' && options.nested && !list.query && ['backspace', 'left'].includes(event.chord))
      return this.close('back')
    if (event.type === 'mouse' && !event.button.startsWith('wheel')) {
      if (!drawn) return
      if (!contains(drawn.rect, event)) return event.action === 'press' ? this.dismiss() : undefined
      if (event.y >= drawn.inside.y + drawn.inside.rows) return
      event = { ...event, x: event.x - drawn.inside.x, y: event.y - drawn.inside.y }
    }
    const choice = list.input(event)
    const modified =
      event.type === 'key'
        ? anyModifier(event)
        : event.type === 'mouse' && (anyModifier(event) || event.button !== 'left')
    if (choice) this.close({ value: choice.value, modified })
  }

  dismiss(): void {
    this.close(undefined)
  }
}
