/** The options that concern the host terminal's window. */
import type { FlagValues } from '../actions/syntax.ts'
import { UsageError } from '../base/errors.ts'
import type { Settings } from '../settings/settings.ts'
import type { Size } from '../text/geometry.ts'
import type { GLOBAL_FLAGS } from './global-flags.ts'

type Options = FlagValues<typeof GLOBAL_FLAGS>

export const LARGEST_SIDE = 2000

/** `A,B`. One number stands for both, and either half may be left empty. */
function pairOf(text: string | undefined): (number | undefined)[] | undefined {
  const [, first, comma, second] = /^\s*(-?\d+)?\s*(,)?\s*(-?\d+)?\s*$/.exec(text ?? 'none') ?? []
  const pair = [first, comma ? second : first].map((half) => (half === undefined ? undefined : Number(half)))
  return (first ?? second) === undefined || (!comma && second) ? undefined : pair
}

export function requestedSize({ size, initialCols, initialRows }: Options): Partial<Size> {
  const [cols = initialCols, rows = initialRows] = pairOf(size) ?? []
  return { cols, rows }
}

export function checkWindowOptions(options: Options): void {
  const { size, initialPosition, maximized, fullscreen } = options
  if (size !== undefined && !pairOf(size)) throw new UsageError(`--size takes COLUMNS,ROWS, not "${size}"`)
  if (initialPosition !== undefined && !pairOf(initialPosition))
    throw new UsageError(`--initialPosition takes X,Y, not "${initialPosition}"`)
  const sides = Object.values(requestedSize(options)).filter((side) => side !== undefined)
  const wrong = sides.find((side) => !Number.isInteger(side) || side < 1 || side > LARGEST_SIDE)
  if (wrong !== undefined) throw new UsageError(`a size is from 1 to ${LARGEST_SIDE} cells each way, not ${wrong}`)
  if (fullscreen && (maximized || options.focus))
    throw new UsageError(`--${maximized ? 'maximized' : 'focus'} and --fullscreen cannot be given together`)
  if ((maximized || fullscreen) && (sides.length > 0 || initialPosition !== undefined)) {
    throw new UsageError(
      `--${maximized ? 'maximized' : 'fullscreen'} cannot be given together with a size or a position`,
    )
  }
}

/** The XTWINOPS that the options ask for, or for a new session its settings. */
export function windowRequests(options: Options, settings: Settings | undefined): string {
  const { cols, rows } = requestedSize(options)
  const explicit = options.maximized ?? options.fullscreen ?? cols ?? rows ?? options.initialPosition
  const globals = explicit === undefined ? settings?.globals : undefined
  if (options.fullscreen || /fullscreen/i.test(globals?.launchMode ?? '')) return '\x1b[10;1t'
  if (options.maximized || /maximized/.test(globals?.launchMode ?? '')) return '\x1b[9;1t'
  const position = pairOf(options.initialPosition ?? globals?.initialPosition)?.map((pixels = 0) => Math.max(0, pixels))
  return (position ? `\x1b[3;${position.join(';')}t` : '') + (cols || rows ? `\x1b[8;${rows ?? ''};${cols ?? ''}t` : '')
}
