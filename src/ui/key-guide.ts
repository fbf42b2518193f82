/** The box at the foot of the screen that lists the keys which can follow an unfinished sequence, such as `ctrl+b`. */
import type { ActionCatalog, Command } from '../settings/action-catalog.ts'
import type { Keymap } from '../settings/keymap.ts'
import { BOLD, type Style } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import { truncate, widthOf } from '../text/width.ts'
import { ACCENT } from './chrome.ts'
import { BOX_OVERHEAD, drawBox } from './overlays/overlay.ts'

const KEY_STYLE: Style = { ...ACCENT, attrs: BOLD }

/** A screen of at least this width gets the wider columns of entries. Each `…_COLS` is a width in cells. */
const WIDE_SCREEN_COLS = 120
const NARROW_COLUMN_COLS = 25
const WIDE_COLUMN_COLS = 29
/** Keys are padded to this width, so that the titles after short keys line up. */
const MIN_KEYS_COLS = 2
/** The guide leaves this much of the screen free, so that the tab bar still shows. */
const TAB_BAR_ROWS = 1
/** An entry with this many keys shows them as a range. */
const MIN_KEYS_TO_ABBREVIATE = 3

/** The part of a title from its direction or number on, such as ` left` in `Move focus left`. */
const DIRECTION_OR_NUMBER = /,? (left|right|up|down|\d+)\b.*$/
const ARROW_KEY_NAME = /left|right|up|down/

interface GuideEntry {
  readonly keys: string
  readonly title: string
}

/**
 * Returns a command's title without its direction or number, so that bindings such as "Move focus left" and "Move focus
 * right" share one entry. A split keeps its direction, and so has an entry for each.
 */
function entryTitle(command: Command, catalog: ActionCatalog): string {
  const title = catalog.title(command)
  return command.action === 'splitPane' ? title : title.replace(DIRECTION_OR_NUMBER, '')
}

/** Many keys for one entry are taken to be the digits or the arrows, and are shown as `0-9` or `alt+←↓↑→`. */
function describeKeys(keys: readonly string[]): string {
  if (keys.length < MIN_KEYS_TO_ABBREVIATE) return keys.join(' ')
  const first = keys[0]!
  return /^\d$/.test(first) ? `${first}-${keys.at(-1)}` : first.replace(ARROW_KEY_NAME, '←↓↑→')
}

function guideEntries(typedChords: readonly string[], keymap: Keymap, catalog: ActionCatalog): GuideEntry[] {
  const keysByTitle = new Map<string, string[]>()
  for (const { chords, command } of keymap.bindingsStartingWith(typedChords)) {
    const title = entryTitle(command, catalog)
    const keys = keysByTitle.get(title) ?? []
    keys.push(chords.slice(typedChords.length).join(' '))
    keysByTitle.set(title, keys)
  }
  return Array.from(keysByTitle, ([title, keys]) => ({ title, keys: describeKeys(keys) }))
}

function drawEntry(surface: Surface, { keys, title }: GuideEntry): void {
  const keysEnd = surface.write(0, 0, keys, KEY_STYLE)
  const padding = Math.max(0, MIN_KEYS_COLS - widthOf(keys))
  const titleStart = keysEnd + padding + 1
  surface.write(titleStart, 0, truncate(title, surface.cols - titleStart))
}

export function drawKeyGuide(
  screen: Surface,
  typedChords: readonly string[],
  keymap: Keymap,
  catalog: ActionCatalog,
): void {
  const entries = guideEntries(typedChords, keymap, catalog)
  const minColumnCols = screen.cols < WIDE_SCREEN_COLS ? NARROW_COLUMN_COLS : WIDE_COLUMN_COLS
  const columnCount = Math.max(1, Math.floor((screen.cols - BOX_OVERHEAD.cols) / minColumnCols))
  const maxRows = Math.max(1, screen.rows - BOX_OVERHEAD.rows - TAB_BAR_ROWS)
  const rows = Math.min(Math.ceil(entries.length / columnCount), maxRows)

  const shownEntries = entries.slice(0, rows * columnCount)
  const hiddenCount = entries.length - shownEntries.length
  const hint = hiddenCount > 0 ? `and ${hiddenCount} more` : ''
  const title = typedChords.join(' ')
  const { inside } = drawBox(screen, { cols: screen.cols, rows }, { title, hint, position: 'bottom' })

  // The entries fill each column from top to bottom, and leave one cell between columns.
  const columnCols = Math.floor(inside.cols / columnCount)
  for (const [index, entry] of shownEntries.entries()) {
    const column = Math.floor(index / rows)
    drawEntry(inside.sub({ x: column * columnCols, y: index % rows, cols: columnCols - 1, rows: 1 }), entry)
  }
}
