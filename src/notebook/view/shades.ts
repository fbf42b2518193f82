/**
 * A notebook's tinted backgrounds and softened colours. They are worked out from the pane's own colours, so they suit
 * any theme.
 */
import { BLACK, contrastOf, strongerColors, WHITE } from '../../text/contrast.ts'
import { blend } from '../../text/palette.ts'
import { channelsOf, isLight, rgbColor, type Color, type Palette } from '../../text/style.ts'

export interface Shades {
  /** The background of a block's code. */
  readonly code: Color
  /** The first row of a block, and the footer. */
  readonly bar: Color
  /** The band behind the cursor. */
  readonly current: Color
  /** The backgrounds of a command that is running, and of one that has failed. */
  readonly running: Color
  readonly failed: Color
  /** The band behind the cursor, when its command has failed. */
  readonly currentFailed: Color
  /** The background of a top-level heading. */
  readonly title: Color
  readonly scrollBar: Color
  /** The background of a search's match, and the stripe beside a question. */
  readonly attention: Color
}

// The hues that are blended into the pane's background. The host terminal's own colours may be too pale or too dark for
// that.
const BLUE = rgbColor(0x2f8fff)
const AMBER = rgbColor(0xffb000)
const RED = rgbColor(0xff3b3b)
const VIOLET = rgbColor(0x6b4fe0)
const SCROLL_BAR_SHARE = 0.25

/** How much of its hue is blended into each background. The same share looks stronger in a light theme. */
const SHARES_ON_DARK = { code: 0.07, bar: 0.13, current: 0.27, running: 0.2, failed: 0.17, currentFailed: 0.28 }
const SHARES_ON_LIGHT = { code: 0.04, bar: 0.09, current: 0.2, running: 0.24, failed: 0.11, currentFailed: 0.2 }

/**
 * Returns nothing if the pane's background colour is not known. The notebook then draws boxes around blocks instead.
 */
export function shadesOn({ background }: Palette): Shades | undefined {
  if (background === undefined) return undefined
  const shares = isLight(background) ? SHARES_ON_LIGHT : SHARES_ON_DARK
  const neutral = isLight(background) ? BLACK : WHITE
  return {
    code: blend(background, neutral, shares.code),
    bar: blend(background, neutral, shares.bar),
    current: blend(background, BLUE, shares.current),
    running: blend(background, AMBER, shares.running),
    failed: blend(background, RED, shares.failed),
    currentFailed: blend(background, RED, shares.currentFailed),
    title: VIOLET,
    attention: AMBER,
    scrollBar: blend(background, neutral, SCROLL_BAR_SHARE),
  }
}

/** Red, green, yellow, blue, magenta and cyan, by their palette index. Index 0 is black, which is left alone. */
const SOFT_ON_DARK = [undefined, 0xff7b72, 0x7ed491, 0xe8c06a, 0x79b8ff, 0xc9a2ff, 0x67cfe0]
const SOFT_ON_LIGHT = [undefined, 0xc4222e, 0x1a7434, 0x8f5c00, 0x0b62c9, 0x7440d0, 0x0a6e85]
/**
 * A red, green or blue channel counts as off below this value, and as full within half of this from the strongest
 * channel.
 */
const CHANNEL_TOLERANCE = 32

/** Whether each channel is either off or full, as in the palettes that terminals come with. */
function isGlaring(color: Color): boolean {
  const channels = channelsOf(color)
  const strongest = Math.max(...channels)
  return channels.every((value) => value < CHANNEL_TOLERANCE || strongest - value < CHANNEL_TOLERANCE / 2)
}

/** Softer colours to show in the place of the host's glaring ones. The colours of a theme are left as they are. */
function softenedColors({ indexed = [] }: Palette, background: Color): Palette['indexed'] {
  return (isLight(background) ? SOFT_ON_LIGHT : SOFT_ON_DARK).map((soft, index) => {
    const hostColor = indexed[index]
    return soft !== undefined && (hostColor === undefined || isGlaring(hostColor)) ? rgbColor(soft) : undefined
  })
}

/**
 * The least contrast for ordinary text. Faint text is drawn with a contrast of at least 4.5, and ordinary text must
 * look clearly stronger.
 */
const BODY_CONTRAST = 7.5

/** The text colours (inks) of a shaded notebook. The user's colour scheme comes first, and then the host terminal. */
export function inksFor(scheme: Palette, host: Palette): Palette {
  const background = (scheme.background ?? host.background)!
  const text = scheme.foreground ?? host.foreground
  const isStrong = (color: Color): boolean => contrastOf(color, background) >= BODY_CONTRAST
  const stronger = text === undefined || isStrong(text) ? undefined : strongerColors(text, background).find(isStrong)
  const indexed = scheme.indexed ?? softenedColors(host, background)
  return { ...scheme, foreground: stronger ?? scheme.foreground, indexed }
}
