/**
 * Makes wtx's own text readable on any host terminal. Drawing code just asks for a style, such as cyan. This last pass
 * over a frame keeps that colour where it has enough contrast on this host, and strengthens it where it has not. It
 * never touches what a program has drawn.
 */
import { BLACK, contrastOf, strongerColors, TEXT_CONTRAST, WHITE } from '../text/contrast.ts'
import { ATTRS, BG, CELL_WORDS, CODE_MASK, EMPTY_GLYPH, FG, type Grid } from '../text/grid.ts'
import { blend, standardColor } from '../text/palette.ts'
import {
  ansi,
  BOLD,
  colorValue,
  DEFAULT_COLOR,
  DIM,
  INVERSE,
  isLight,
  isPalette,
  isRgb,
  paletteColor,
  type Color,
  type Palette,
} from '../text/style.ts'
import type { HostTerminal } from '../ui/ports.ts'
import type { ColorRange } from '../workspace/pane-content.ts'
import { reduceColor } from './downgrade.ts'

/** The colours that a host has reported, how many it can show, and whether the user has set `NO_COLOR`. */
type HostLook = Pick<HostTerminal, 'colors' | 'depth' | 'refusesColor'>

/** The style of a cell: its text colour, its background colour, and attributes such as bold. */
interface Pen {
  readonly fg: Color
  readonly bg: Color
  readonly attrs: number
}

/** The least contrast ratio for a line, which in this file means a border. It is not read, so text needs more. */
const LINE_CONTRAST = 3
const FAINT_LINE_CONTRAST = 1.8
/** How far faint text is moved towards its background colour, if contrast allows. Terminals dim by about as much. */
const FAINT_TEXT_SHARE = 0.45
const FAINT_LINE_SHARE = 0.7
/** A background colour with less contrast than this against the host's is only a tint, and carries no meaning. */
const TINT_CONTRAST = 1.6

/** Palette colours 0 to 7 have bright forms from 8 on, and many terminals draw bold text in those. */
const BRIGHT_OFFSET = 8
const SIXTEEN_COLORS = Array.from({ length: 2 * BRIGHT_OFFSET }, (_, index) => paletteColor(index))
const BOX_DRAWING = { first: 0x2500, last: 0x257f }
/** Block elements make up pictures, whose colours must stay as they are. */
const BLOCK_ELEMENTS = { first: 0x2580, last: 0x259f }
const MAX_CACHED_PENS = 2000

const isBasicColor = (color: Color): boolean => isPalette(color) && colorValue(color) < BRIGHT_OFFSET
const brightFormOf = (color: Color): Color => paletteColor(colorValue(color) + BRIGHT_OFFSET)

/** Chooses pens for one state of a host. */
class PenChooser {
  private readonly pens = new Map<string, Pen>()

  constructor(readonly look: HostLook) {}

  choose(wanted: Pen, { isLine }: { isLine: boolean }): Pen {
    const key = `${wanted.fg} ${wanted.bg} ${wanted.attrs} ${isLine}`
    let pen = this.pens.get(key)
    if (pen) return pen
    pen = this.look.refusesColor ? this.withoutColor(wanted, isLine) : this.withContrast(wanted, isLine)
    if (this.pens.size >= MAX_CACHED_PENS) this.pens.clear()
    this.pens.set(key, pen)
    return pen
  }

  /** Returns the RGB that the host shows for a colour other than its default. */
  private shown(color: Color): Color {
    const reduced = reduceColor(color, this.look.depth)
    if (isRgb(reduced)) return reduced
    return this.look.colors.indexed?.[colorValue(reduced)] ?? standardColor(colorValue(reduced))
  }

  /** Returns the RGB that the host shows for text, or nothing for default text on a host that reported no colours. */
  private shownTextColor(fg: Color): Color | undefined {
    if (fg !== DEFAULT_COLOR) return this.shown(fg)
    const { foreground, background } = this.look.colors
    if (foreground !== undefined || background === undefined) return foreground
    return isLight(background) ? BLACK : WHITE
  }

  /**
   * Takes a pen's colours away, for `NO_COLOR`. A background that means something, as an error's does, becomes inverse.
   */
  private withoutColor({ bg, attrs }: Pen, isLine: boolean): Pen {
    const { background = BLACK } = this.look.colors
    const hasMeaningfulBackground = isPalette(bg) || (isRgb(bg) && contrastOf(bg, background) >= TINT_CONTRAST)
    const plain = { fg: DEFAULT_COLOR, bg: DEFAULT_COLOR, attrs: hasMeaningfulBackground ? attrs | INVERSE : attrs }
    // Faint text that has too little contrast is drawn at full strength, since it cannot be given a stronger colour.
    const isFaintReadable = isLine || this.isReadable(plain, TEXT_CONTRAST) !== false
    return isFaintReadable ? plain : { ...plain, attrs: plain.attrs & ~DIM }
  }

  /** Whether a pen has this contrast however the host draws bold text. It is undefined if the colours are unknown. */
  private isReadable({ fg, bg, attrs }: Pen, contrast: number): boolean | undefined {
    const bgRgb = bg === DEFAULT_COLOR ? this.look.colors.background : this.shown(bg)
    const text = this.shownTextColor(fg)
    if (bgRgb === undefined || text === undefined) return undefined
    const forms = attrs & BOLD && isBasicColor(fg) ? [text, this.shown(brightFormOf(fg))] : [text]
    const dimming = attrs & DIM ? FAINT_TEXT_SHARE : 0
    return forms.every((form) => contrastOf(blend(form, bgRgb, dimming), bgRgb) >= contrast)
  }

  /**
   * Returns the wanted pen if it is readable, and otherwise a similar one that is. Swapping two colours does not change
   * their contrast, so inverse text needs no case of its own.
   */
  private withContrast(wanted: Pen, isLine: boolean): Pen {
    const isFaint = (wanted.attrs & DIM) !== 0
    const lineContrast = isFaint ? FAINT_LINE_CONTRAST : LINE_CONTRAST
    const contrast = isLine ? lineContrast : TEXT_CONTRAST
    const isReadable = this.isReadable(wanted, contrast)
    if (isReadable === undefined) return this.forAnyTheme(wanted)
    if (this.look.depth === 16) return isReadable ? wanted : this.amongSixteen(wanted, contrast)
    // Terminals dim in different ways, so faint text gets a colour of its own.
    if (isReadable && !isFaint) return wanted

    const { bg } = wanted
    const bgRgb = bg === DEFAULT_COLOR ? this.look.colors.background! : this.shown(bg)
    const faintShare = isLine ? FAINT_LINE_SHARE : FAINT_TEXT_SHARE
    const text = this.shownTextColor(wanted.fg)!
    const candidates = strongerColors(isFaint ? blend(text, bgRgb, faintShare) : text, bgRgb)
    const fg = candidates.find((color) => contrastOf(this.shown(color), bgRgb) >= contrast) ?? candidates.at(-1)!
    return { fg, bg, attrs: wanted.attrs & ~DIM }
  }

  /**
   * Chooses a pen for a host that has not reported its colours, and so may be dark or light. None of the 16 basic
   * colours can be read on both black and white, so such text gets the host's own text colour. Any other colour comes
   * from the user's settings, and stays.
   */
  private forAnyTheme(wanted: Pen): Pen {
    const { fg, bg } = wanted
    if (bg === DEFAULT_COLOR) return SIXTEEN_COLORS.includes(fg) ? { ...wanted, fg: DEFAULT_COLOR } : wanted
    // The pen has a background of its own, and it is the host's text colour that is not known.
    const bgRgb = this.shown(bg)
    return { ...wanted, fg: contrastOf(BLACK, bgRgb) > contrastOf(WHITE, bgRgb) ? ansi.black : ansi.brightWhite }
  }

  /**
   * Finds a readable pen on a host with 16 colours. It changes as little as it can: first it drops dimming, then it
   * changes the colour's brightness or drops boldness, and only then does it replace the colour.
   */
  private amongSixteen({ fg, bg, attrs }: Pen, contrast: number): Pen {
    const undimmed = attrs & ~DIM
    const own = reduceColor(fg, 16)
    // This is the bright form of a plain colour, or the plain form of a bright one.
    const otherForm = own === DEFAULT_COLOR ? own : paletteColor(colorValue(own) ^ BRIGHT_OFFSET)
    const pensOf = (colors: readonly Color[]): Pen[] =>
      [undimmed, undimmed & ~BOLD].flatMap((each) => colors.map((color) => ({ fg: color, bg, attrs: each })))
    const bgRgb = bg === DEFAULT_COLOR ? this.look.colors.background! : this.shown(bg)
    const strongest = SIXTEEN_COLORS.reduce((best, color) =>
      contrastOf(this.shown(color), bgRgb) > contrastOf(this.shown(best), bgRgb) ? color : best,
    )
    const candidates = [...pensOf([own, otherForm]), ...pensOf([DEFAULT_COLOR]), ...pensOf([strongest])]
    return candidates.find((pen) => this.isReadable(pen, contrast)) ?? candidates.at(-1)!
  }
}

/** A host gets a new `Palette` whenever it reports a colour, which is when its pens must be chosen again. */
const choosers = new WeakMap<Palette, PenChooser>()

function chooserFor({ colors, depth, refusesColor }: HostLook): PenChooser {
  const known = choosers.get(colors)
  if (known?.look.depth === depth && known.look.refusesColor === refusesColor) return known
  const chooser = new PenChooser({ colors, depth, refusesColor })
  choosers.set(colors, chooser)
  return chooser
}

export function colorRangeOf({ depth, refusesColor }: HostLook): ColorRange {
  if (refusesColor) return 'none'
  return depth === 16 ? 'basic' : 'full'
}

/** Recolours a finished frame in place. */
export function makeLegible({ cells, programCells }: Grid, host: HostLook): void {
  const chooser = chooserFor(host)
  // Neighbouring cells mostly share a pen, so the last choice is tried first.
  let last: { wanted: Pen; isLine: boolean; pen: Pen } | undefined
  // `programCells` holds 1 for each cell that a program drew, so the loop starts at the first of wtx's own.
  for (let index = programCells.indexOf(0); index >= 0 && index < programCells.length; index++) {
    const offset = index * CELL_WORDS
    if (programCells[index] || cells[offset] === EMPTY_GLYPH) continue
    const code = cells[offset]! & CODE_MASK
    if (code >= BLOCK_ELEMENTS.first && code <= BLOCK_ELEMENTS.last) continue

    const isLine = code >= BOX_DRAWING.first && code <= BOX_DRAWING.last
    const fg = cells[offset + FG]!
    const bg = cells[offset + BG]!
    const attrs = cells[offset + ATTRS]!
    if (last?.wanted.fg !== fg || last.wanted.bg !== bg || last.wanted.attrs !== attrs || last.isLine !== isLine) {
      const wanted = { fg, bg, attrs }
      last = { wanted, isLine, pen: chooser.choose(wanted, { isLine }) }
    }
    cells[offset + FG] = last.pen.fg
    cells[offset + BG] = last.pen.bg
    cells[offset + ATTRS] = last.pen.attrs
  }
}
