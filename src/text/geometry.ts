/** A width and a height, in cells. */
export interface Size {
  readonly cols: number
  readonly rows: number
}

/** A cell's position, counted from 0 at the top left. */
export interface Point {
  readonly x: number
  readonly y: number
}

/** A rectangle of cells. Its `x` and `y` are those of its top left cell. */
export interface Rect extends Point, Size {}

export function contains(rect: Rect, { x, y }: Point): boolean {
  return x >= rect.x && x < rect.x + rect.cols && y >= rect.y && y < rect.y + rect.rows
}

export function clamp(value: number, min: number, max: number): number {
  return Math.max(min, Math.min(max, value))
}
