/** The overlay that puts a letter on each address, path and hash in a pane. Typing a letter picks that text. */
import { Failure } from '../../base/errors.ts'
import { isKeyDown } from '../../input/events.ts'
import { isModifierKey } from '../../input/key-events.ts'
import { ansi, BOLD, textOf, UNDERLINE, type Style } from '../../text/style.ts'
import type { Surface } from '../../text/surface.ts'
import type { Pane } from '../../workspace/model.ts'
import { FAINT, NOTICE } from '../chrome.ts'
import type { Overlay } from '../overlays/overlay.ts'
import { highlightRange } from './draw.ts'
import { recogniseInRows } from './recognise.ts'
import type { TextRange } from './selection.ts'
import type { CopyViewport } from './viewport.ts'

/** The keys of the home row come first. */
const LETTERS = [...'asdfjklghqweruioptyzxcvbnm']
const MAX_LABELS = LETTERS.length ** 2

const HINTED_TEXT: Style = { fg: ansi.cyan, attrs: UNDERLINE }
const LABEL: Style = { ...NOTICE, attrs: BOLD }

/** A piece of text that can be picked, with the one or two letters that pick it. */
export interface Hint {
  readonly label: string
  readonly text: string
  readonly range: TextRange
}

export interface PickedText {
  readonly text: string
  /** Whether the label was typed as a capital, which asks for the text to be pasted as well as copied. */
  readonly wantsPaste: boolean
}

/** Returns `count` labels, as many as possible of one letter. No label is the start of another. */
export function hintLabels(count: number): string[] {
  // Work out how many letters must be the first of two-letter labels. Each such letter gives 26 labels in place of one.
  const pairStartCount = Math.max(0, Math.ceil((count - LETTERS.length) / (LETTERS.length - 1)))
  const singles = LETTERS.slice(0, Math.max(0, LETTERS.length - pairStartCount))
  const pairs = LETTERS.slice(singles.length).flatMap((first) => LETTERS.map((second) => first + second))
  return [...singles, ...pairs].slice(0, count)
}

/** Labels what is in view, from the bottom up. The same text has the same label everywhere. */
export function findHints({ snapshot, cells, topRow, bottomRow }: CopyViewport): Hint[] {
  const isInView = ({ start, end }: TextRange): boolean => end.y >= topRow && start.y <= bottomRow
  const ranges = recogniseInRows(snapshot, topRow, bottomRow).filter(isInView).reverse()
  const found = ranges.map((range) => ({ range, text: cells.shortText(range) }))
  if (found.length === 0) throw new Failure('there is no address, path or hash in this pane')

  const texts = [...new Set(found.map(({ text }) => text))].slice(0, MAX_LABELS)
  const labelByText = new Map(hintLabels(texts.length).map((label, index) => [texts[index]!, label]))
  return found.flatMap((item) => (labelByText.has(item.text) ? { ...item, label: labelByText.get(item.text)! } : []))
}

/** Draws the text as it was when the hints were found, so that what is picked is what the user sees. */
function drawHints(surface: Surface, viewport: CopyViewport, hints: readonly Hint[]): void {
  const { snapshot, topRow } = viewport
  surface.fill()
  for (let y = 0; y < viewport.rows; y++) surface.write(0, y, textOf(snapshot.row(topRow + y)?.line ?? []), FAINT)
  for (const { range } of hints) highlightRange(surface, viewport, range, HINTED_TEXT)
  for (const { range, label } of hints) {
    // A text that starts above the view gets its label in the top left corner.
    const { x, y } = range.start.y < topRow ? { x: 0, y: topRow } : range.start
    surface.write(Math.min(x, surface.cols - label.length), y - topRow, label, LABEL)
  }
}

/** The overlay closes with the picked text, or with nothing after a key that starts no label. */
export function hintsOverlay(
  pane: Pane,
  viewport: CopyViewport,
  hints: readonly Hint[],
  close: (picked: PickedText | undefined) => void,
): Overlay {
  let typed = ''
  const remainingHints = (): Hint[] => hints.filter(({ label }) => label.startsWith(typed.toLowerCase()))

  return {
    draw(screen) {
      drawHints(screen.sub(pane.rect), viewport, remainingHints())
      return undefined
    },

    input(event) {
      if (event.type === 'mouse' && event.action === 'press') close(undefined)
      if (!isKeyDown(event) || isModifierKey(event.key)) return
      // A longer chord is a named key such as `escape`, or has a modifier, so it is no label.
      if (event.chord.length > 1) return close(undefined)
      typed += event.chord
      const [first] = remainingHints()
      if (!first) close(undefined)
      else if (first.label === typed.toLowerCase()) close({ text: first.text, wantsPaste: typed !== first.label })
    },

    dismiss: () => close(undefined),
  }
}
