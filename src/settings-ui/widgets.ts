/**
 * The blessed widgets of the Settings UI, and where they go on the screen.
 *
 *     ┌ pages ──┐┌ items ───────────────────┐
 *     │         ││    ┌ choices ┐           │
 *     │         ││    └─────────┘           │
 *     └─────────┘└──────────────────────────┘
 *      description
 *      footer
 */
import type * as Blessed from 'blessed'
import { clamp } from '../text/geometry.ts'
import { visible } from '../text/visible.ts'
import { loadBlessed, TERMINAL_TYPE } from './load-blessed.ts'
import { PREVIEW_ROWS } from './scheme-preview.ts'

/** A list, with two fields that blessed's type declarations leave out. */
export type ListWidget = Blessed.Widgets.ListElement & {
  /** The index of the selected entry. */
  selected: number
  /** The index of the first entry in view. */
  childBase: number
}

export interface Widgets {
  readonly screen: Blessed.Widgets.Screen
  /** The list of the pages of settings, such as Keys. */
  readonly pages: ListWidget
  /** The rows of the open page, most of which are one setting each. */
  readonly items: ListWidget
  /** A pop-up list of the values that the selected item can have. */
  readonly choices: ListWidget
  readonly description: Blessed.Widgets.BoxElement
  /** Keeps the rows free on which the preview of a colour scheme is painted. */
  readonly preview: Blessed.Widgets.BoxElement
  /** The buttons, or the line in which a value is typed. */
  readonly footer: Blessed.Widgets.BoxElement
}

export const PAGES_COLS = 18
const CHOICES_COLS = 36
const CHOICES_TOP_ROW = 2
const DESCRIPTION_ROWS = 4
const FOOTER_ROWS = 1
/** The thickness of a list's border, on each side. */
export const BORDER_CELLS = 1

/** On a narrower screen, the list of pages shows only while it has the focus. */
const MIN_COLS_FOR_PAGES = 70
/** On a screen with fewer rows than this, the description has one row. */
const MIN_ROWS_FOR_FULL_DESCRIPTION = 16

export function createWidgets(): Widgets {
  const blessed = loadBlessed()
  const screen = blessed.screen({
    terminal: TERMINAL_TYPE,
    smartCSR: false,
    fullUnicode: true,
    forceUnicode: true,
    title: 'Settings',
  })
  const createList = (options: Blessed.Widgets.ListOptions<Blessed.Widgets.ListElementStyle>): ListWidget =>
    blessed.list({
      parent: screen,
      border: 'line',
      style: { selected: { inverse: true } },
      invertSelected: false,
      ...options,
    }) as ListWidget

  const rowsBelowLists = DESCRIPTION_ROWS + FOOTER_ROWS
  // blessed draws the widgets in the order in which they are made, so the pop-up comes last.
  return {
    screen,
    pages: createList({ width: PAGES_COLS, bottom: rowsBelowLists, label: ' Settings ' }),
    items: createList({ left: PAGES_COLS, bottom: rowsBelowLists }),
    description: blessed.box({
      parent: screen,
      bottom: FOOTER_ROWS,
      height: DESCRIPTION_ROWS,
      padding: { left: 1, right: 1 },
    }),
    preview: blessed.box({ parent: screen, bottom: FOOTER_ROWS, height: PREVIEW_ROWS, style: { inverse: true } }),
    footer: blessed.box({ parent: screen, bottom: 0, height: FOOTER_ROWS, wrap: false, style: { inverse: true } }),
    choices: createList({ left: 'center', top: CHOICES_TOP_ROW, width: CHOICES_COLS, hidden: true }),
  }
}

/** Fits the widgets to the size of the screen. */
export function arrangeWidgets({ screen, pages, items, description }: Widgets, focusedList: ListWidget): void {
  pages.hidden = Number(screen.width) < MIN_COLS_FOR_PAGES && focusedList !== pages
  items.left = pages.hidden ? 0 : PAGES_COLS

  const descriptionRows = Number(screen.height) < MIN_ROWS_FOR_FULL_DESCRIPTION ? 1 : DESCRIPTION_ROWS
  description.height = descriptionRows
  pages.bottom = descriptionRows + FOOTER_ROWS
  items.bottom = descriptionRows + FOOTER_ROWS
}

/** Shows the pop-up list with these values. It is as high as they need, but stays inside the list of items. */
export function showChoices({ choices, items }: Widgets, title: string, values: readonly string[]): void {
  const borderRows = 2 * BORDER_CELLS
  choices.setItems(values.map((value) => ` ${visible(value)}`))
  choices.height = clamp(values.length + borderRows, 1 + borderRows, Number(items.height) - borderRows)
  choices.setLabel(` ${title} `)
  choices.show()
}

/** The index of the entry that a list shows on this row of the screen, if it shows one there. */
export function entryIndexAt(list: ListWidget, screenRow: number, entryCount: number): number | undefined {
  // `atop` is blessed's name for the row of the screen on which a widget starts.
  const rowInList = screenRow - Number(list.atop) - BORDER_CELLS
  const rowsInView = Number(list.height) - 2 * BORDER_CELLS
  if (rowInList < 0 || rowInList >= rowsInView) return undefined
  const index = list.childBase + rowInList
  return index < entryCount ? index : undefined
}
