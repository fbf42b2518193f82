/** A pixel is four bytes: red, green, blue and alpha. */
export const PIXEL_BYTES = 4
/** The alpha of a pixel that hides what is behind it. */
export const OPAQUE = 255
