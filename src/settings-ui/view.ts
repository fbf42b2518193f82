/** Draws the Settings UI with the widget library blessed. It is told what to show, and changes no settings. */
import type { LineEditor } from '../input/line-editor.ts'
import type { Scheme } from '../settings/schemes.ts'
import { SHORT_STYLE_RESET } from '../text/control-codes.ts'
import { Grid } from '../text/grid.ts'
import { textOf } from '../text/style.ts'
import { Surface } from '../text/surface.ts'
import { visible } from '../text/visible.ts'
import { padEnd, truncate } from '../text/width.ts'
import type { PageItem } from './page.ts'
import { PREVIEW_ROWS, previewLines } from './scheme-preview.ts'
import { BORDER_CELLS, PAGES_COLS, type ListWidget, type Widgets } from './widgets.ts'

/** The buttons of the footer. A click on one does what its key does. */
const BUTTONS = [
  { key: 'enter', label: 'enter change' },
  { key: 'r', label: 'r reset' },
  { key: '/', label: '/ search' },
  { key: 'escape', label: 'esc back' },
  { key: 'tab', label: 'tab next' },
  { key: 'q', label: 'q quit' },
]
const MAX_BUTTON_COLS = 15

/**
 * An item's label and its origin (where its value comes from, such as "default") each get a share of the width, up to
 * a limit. The value gets the rest.
 */
const LABEL_COLUMN = { share: 0.48, maxCols: 36 }
const ORIGIN_COLUMN = { share: 0.24, maxCols: 24 }

/** The cells on each side of an item that its columns cannot use: the border, and a space. */
const ITEM_MARGIN_COLS = BORDER_CELLS + 1

const SGR_BOLD = '\x1b[1m'

/** What shows under the lists. */
interface Description {
  /** A result or an error. It is empty if there is none. */
  readonly message: string
  /** The colour scheme to show a preview of, if any. */
  readonly scheme: Scheme | undefined
  /** The selected setting's key in the file. */
  readonly key: string | undefined
  readonly doc: string
}

export class SettingsView {
  /** The text of the list of items, as it was last given to blessed. */
  private listedText = ''
  private previewedScheme: Scheme | undefined

  constructor(private readonly widgets: Widgets) {}

  /** The key of the footer's button in this column of the screen, if there is one. */
  buttonKeyAt(column: number): string | undefined {
    return BUTTONS[Math.floor(column / this.buttonCols)]?.key
  }

  /** `pageTitles` has the title of the top-level page, and then those of the pages that were opened from it. */
  showItems(pageTitles: readonly string[], items: readonly PageItem[]): void {
    const { pages, items: list } = this.widgets
    const pagesCols = pages.hidden ? 0 : PAGES_COLS
    const availableCols = this.screenCols - pagesCols - 2 * ITEM_MARGIN_COLS
    const lines = items.map((item) => formatItem(item, availableCols))

    // blessed's `setItems` is slow even when nothing has changed, and it can move the selection.
    const { selected } = list
    const text = lines.join('\n')
    if (text !== this.listedText) list.setItems(lines)
    this.listedText = text
    list.select(selected)
    list.setLabel(` ${visible(pageTitles.join(' › '))} `)
  }

  /** Highlights the list that has the focus. The pop-up list of choices is hidden when it loses the focus. */
  showFocus(focusedList: ListWidget): void {
    const { pages, items, choices } = this.widgets
    for (const list of [pages, items, choices]) {
      const hasFocus = list === focusedList
      Object.assign(list.style, {
        border: { fg: hasFocus ? 'cyan' : 'default' },
        selected: { inverse: hasFocus, bold: true },
      })
    }
    if (focusedList !== choices) choices.hide()
  }

  showDescription({ message, scheme, key, doc }: Description): void {
    const { description, preview } = this.widgets
    const keyText = key ? `${SGR_BOLD}"${key}"${SHORT_STYLE_RESET}  ` : ''
    const lines = message ? [SGR_BOLD + visible(message) + SHORT_STYLE_RESET] : []
    description.setContent([...lines, keyText + visible(doc)].join('\n'))
    this.previewedScheme = Number(description.height) > PREVIEW_ROWS ? scheme : undefined
    preview.hidden = !this.previewedScheme
  }

  /** Draws the screen, with a question or a hint in the footer. */
  renderWithText(text: string): void {
    this.widgets.footer.setContent(visible(` ${text}`))
    this.render()
    this.widgets.screen.program.hideCursor()
  }

  /** Draws the screen, with the buttons in the footer. */
  renderWithButtons(): void {
    this.renderWithText(BUTTONS.map(({ label }) => fitToCols(label, this.buttonCols)).join(''))
  }

  /** Draws the screen, with a prompt and the text that is being typed in the footer. */
  renderWithEditor(prompt: string, editor: LineEditor): void {
    const { screen, footer } = this.widgets
    // The editor draws on one of wtx's own surfaces, whose text is then handed to blessed.
    const surface = new Surface(new Grid({ cols: this.screenCols, rows: 1 }))
    const promptEnd = surface.write(0, 0, ` ${prompt}: `)
    const cursor = editor.draw(surface, promptEnd, 0)
    footer.setContent(textOf(surface.grid.lineAt(0)))
    this.render()

    const footerRow = Number(screen.height) - 1
    // `cup` is terminfo's name for moving the cursor to a row and a column.
    screen.program.cup(footerRow, cursor.x)
    screen.program.showCursor()
  }

  /** blessed cannot draw 24-bit colours, so the preview is painted over what it has drawn. */
  private render(): void {
    const { screen, preview } = this.widgets
    screen.render()
    if (!this.previewedScheme) return
    for (const [index, line] of previewLines(this.previewedScheme, this.screenCols).entries()) {
      // `atop` is the widget's top row, counted from the top of the screen.
      screen.program.cup(Number(preview.atop) + index, 0)
      // blessed gathers its own output, but writes ours at once.
      screen.program.flush()
      screen.program.write(line)
    }
  }

  private get screenCols(): number {
    return Number(this.widgets.screen.width)
  }

  private get buttonCols(): number {
    return Math.min(MAX_BUTTON_COLS, Math.floor(this.screenCols / BUTTONS.length))
  }
}

/** Lays an item out in three columns: its label, its value, and its origin or the page that a search found it on. */
function formatItem({ label, value = '', origin = '', foundOn, subpage }: PageItem, availableCols: number): string {
  const labelCols = Math.min(LABEL_COLUMN.maxCols, Math.floor(availableCols * LABEL_COLUMN.share))
  const originCols = Math.min(ORIGIN_COLUMN.maxCols, Math.floor(availableCols * ORIGIN_COLUMN.share))
  const valueCols = availableCols - labelCols - originCols

  // The first two columns each give up one cell, for the space that separates them from the next.
  const columns = [
    fitToCols(subpage ? `${label} ›` : label, labelCols - 1),
    fitToCols(value, valueCols - 1),
    fitToCols(foundOn ?? origin, originCols),
  ]
  return ` ${columns.join(' ')} `
}

/** Cuts or pads the text to exactly this width, with its control characters made visible. */
function fitToCols(text: string, cols: number): string {
  return padEnd(truncate(visible(text), cols), cols)
}
