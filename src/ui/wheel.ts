/** How far one notch of the mouse wheel scrolls text. Most terminals use the same amount. */
export const ROWS_PER_WHEEL_TURN = 3
