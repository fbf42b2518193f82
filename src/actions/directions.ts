/** The directions in which one pane can lie from another, for the actions that move the focus, swap and resize. */
import { Failure } from '../base/errors.ts'
import { adjoins, arrange } from '../layout/arrange.ts'
import { axisOf, isForward, type Direction } from '../layout/tree.ts'
import { oneOf } from '../settings/value-types.ts'
import type { Pane } from '../workspace/model.ts'
import { capitalised, type JsonArgs } from './define.ts'

export const SIDES = ['left', 'right', 'up', 'down'] as const
/** `previous` is the pane last used. The other three that are not sides follow the panes' reading order. */
export const DIRECTIONS = [...SIDES, 'previous', 'nextInOrder', 'previousInOrder', 'first'] as const
/** In Windows Terminal these move the focus to a whole group of panes. They are accepted so that its files load. */
const NO_EFFECT_DIRECTIONS = ['parent', 'child'] as const

type PaneDirection = (typeof DIRECTIONS)[number] | (typeof NO_EFFECT_DIRECTIONS)[number]

export const directionArg = {
  type: oneOf([...DIRECTIONS, ...NO_EFFECT_DIRECTIONS]),
  required: true,
  noEffectValues: NO_EFFECT_DIRECTIONS,
  doc: '`previous` is the pane last used. `parent` and `child` have no effect here.',
} as const

export const directionFlag = {
  short: 'd',
  value: 'DIRECTION',
  completes: DIRECTIONS,
  doc: DIRECTIONS.join(', '),
} as const

/** Makes aliases or built-in ids: `perDirection('Move', SIDES)` is `{ MoveLeft: { direction: 'left' }, … }`. */
export function perDirection(prefix: string, directions: readonly string[]): Record<string, JsonArgs> {
  return Object.fromEntries(directions.map((direction) => [prefix + capitalised(direction), { direction }]))
}

/** What a title calls the pane that each of these directions leads to. */
const DESTINATION_NAMES: Partial<Record<PaneDirection, string>> = {
  previous: 'last used',
  nextInOrder: 'next',
  previousInOrder: 'previous',
  first: 'first',
}

/**
 * Returns the words for a direction in a title. A side stands alone ("left"), and the others take the preposition ("to
 * next").
 */
export function describeDirection(direction: PaneDirection, preposition: 'to' | 'with'): string {
  const destination = DESTINATION_NAMES[direction]
  return destination ? `${preposition} ${destination}` : direction
}

/** Returns the pane of the same tab that lies in this direction, if there is one. The reading order wraps around. */
export function paneToward(
  from: Pane,
  direction: PaneDirection,
  inReadingOrder = from.tab.panes.filter(({ floating }) => !floating?.hidden),
): Pane | undefined {
  const { tab } = from
  switch (direction) {
    case 'previous':
      return tab.panesByLastFocus.find((pane) => pane !== from && inReadingOrder.includes(pane))
    case 'first':
      return inReadingOrder[0]
    case 'nextInOrder':
      return inReadingOrder[(inReadingOrder.indexOf(from) + 1) % inReadingOrder.length]
    case 'previousInOrder':
      return inReadingOrder.at(inReadingOrder.indexOf(from) - 1)
    case 'parent':
    case 'child':
      throw new Failure(`the direction "${direction}" has no effect here, since only a pane can have the focus`)
    default:
      return tab.neighbour(from, direction)
  }
}

/** Returns the pane on this side or, at the tab's edge, the one at the opposite edge that was focused last. */
export function neighbourWithWrap(from: Pane, direction: Direction): Pane | undefined {
  const { tab } = from
  const neighbour = tab.neighbour(from, direction)
  if (neighbour || from.floating) return neighbour

  // To wrap around, shift the pane's rectangle against the direction by the tab's length plus a divider. It then lies
  // just outside the opposite edge, and the panes at that edge are its neighbours.
  const { rects } = arrange(tab.layout, tab.area)
  const rect = rects.get(from.id)!
  const axis = axisOf(direction)
  const shift = (tab.area[axis] + 1) * (isForward(direction) ? -1 : 1)
  const shifted = axis === 'cols' ? { ...rect, x: rect.x + shift } : { ...rect, y: rect.y + shift }
  return tab.panesByLastFocus.find(
    (pane) => pane !== from && !pane.floating && adjoins(shifted, rects.get(pane.id)!, direction),
  )
}
