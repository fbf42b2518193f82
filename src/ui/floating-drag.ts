/**
 * What the mouse does to a floating pane: its top border moves it, and its other borders resize it. A frame here is the
 * pane's rectangle with its border.
 */
import { edgesAt, frameOf, moveEdges, moveFrame } from '../layout/floating.ts'
import { contains, type Point } from '../text/geometry.ts'
import type { Pane, Tab } from '../workspace/model.ts'

/** Returns the topmost pane at a point. A floating pane's border counts as part of it. */
export function paneUnder({ visiblePanes, session }: Tab, point: Point): Pane | undefined {
  return visiblePanes.findLast(({ floating, rect }) =>
    contains(floating ? frameOf(floating, session.area) : rect, point),
  )
}

/**
 * Starts a drag from a cell of a floating pane's border. Call the function that it returns with each new position of
 * the pointer.
 */
export function startFrameDrag(pane: Pane, press: Point): (pointer: Point) => void {
  // `floating` is the pane's position and size as they were asked for. `frameOf` works out its cells from that.
  const start = pane.floating!
  // These are the edges that the drag moves. A press on the top border gives none, and moves the whole pane.
  const edges = edgesAt(frameOf(start, pane.session.area), press)
  let hasMoved = false
  return (pointer) => {
    const offset = { x: pointer.x - press.x, y: pointer.y - press.y }
    // A plain click leaves a frame that is centred, or sized in percent, as it is.
    hasMoved ||= offset.x !== 0 || offset.y !== 0
    if (!hasMoved || pane.closed || !pane.floating || pane.floating.hidden) return
    const { area } = pane.session
    pane.tab.floatPane(
      pane,
      edges.length === 0 ? moveFrame(start, area, offset) : moveEdges(start, area, edges, offset),
    )
  }
}
