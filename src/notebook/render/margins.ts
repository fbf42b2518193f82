/**
 * What a document's containers draw to the left of their contents. A container is a list item, a quote, a call-out such
 * as `> [!NOTE]`, or a tab, which here is one of several alternatives such as "Linux" and "macOS".
 */
import { visible } from '../../text/visible.ts'
import type { Container, Tone } from '../parse/outline.ts'
import { colored, cyan, dim, SGR } from './styles.ts'

const COLOR_OF_TONE: Readonly<Record<Tone, number>> = {
  note: SGR.cyan,
  tip: SGR.green,
  important: SGR.magenta,
  warning: SGR.yellow,
  caution: SGR.red,
}

/** Returns the SGR code of a container's colour. */
export const colorOfContainer = (container: Container): number =>
  container.kind === 'callout' ? COLOR_OF_TONE[container.tone] : SGR.cyan

/** The margin beside every row of a container but its first. */
export function laterMargin(container: Container): string {
  switch (container.kind) {
    case 'quote':
      return dim('│ ')
    case 'callout':
      return colored(colorOfContainer(container))('│ ')
    case 'tab':
      return cyan('┆ ')
    case 'item':
      return ' '.repeat(visible(container.bullet).length + 1)
  }
}

/** The margin beside a container's first row, where a list item has its bullet. */
export const firstMargin = (container: Container): string =>
  container.kind === 'item' ? `${cyan(visible(container.bullet))} ` : laterMargin(container)
