/** The global options that concern the host terminal's window: its size, its position, and maximizing it. */
import { UsageError } from '../base/errors.ts'
import type { Settings } from '../settings/settings.ts'
import { clamp, type Size } from '../text/geometry.ts'
import type { GlobalOptions } from './global-flags.ts'

const MAX_SIDE_CELLS = 2000
const FALLBACK_SIZE: Size = { cols: 80, rows: 24 }

// These are xterm's window operations (XTWINOPS). A terminal is free to ignore them.
const REQUEST_FULLSCREEN = '\x1b[10;1t'
const REQUEST_MAXIMIZE = '\x1b[9;1t'
const requestMove = (x: number, y: number): string => `\x1b[3;${x};${y}t`
/** If the width or the height is left out, it stays as it is. */
const requestResize = ({ cols, rows }: Partial<Size>): string => `\x1b[8;${rows ?? ''};${cols ?? ''}t`

const WHOLE_NUMBER = String.raw`-?\d+`
/** Two numbers with a comma between them, where any of the three may be missing: `80,24`, `80,`, `,24` or `80`. */
const PAIR = new RegExp(String.raw`^\s*(?<first>${WHOLE_NUMBER})?\s*(?<comma>,)?\s*(?<second>${WHOLE_NUMBER})?\s*$`)

type Pair = readonly [first: number | undefined, second: number | undefined]

function toNumber(text: string | undefined): number | undefined {
  return text === undefined ? undefined : Number(text)
}

/** Reads `A,B`, where either half may be left empty. One number with no comma stands for both halves. */
function parsePair(text: string | undefined): Pair | undefined {
  const { first, comma, second } = PAIR.exec(text ?? '')?.groups ?? {}
  if (first === undefined && second === undefined) return undefined
  if (comma) return [toNumber(first), toNumber(second)]
  return second === undefined ? [toNumber(first), toNumber(first)] : undefined
}

/** The size that a client reports, brought within wtx's limits. A pty that nobody has sized reports 0 by 0. */
export function usableSize({ cols, rows }: Size): Size {
  return {
    cols: clamp(Math.floor(cols) || FALLBACK_SIZE.cols, 1, MAX_SIDE_CELLS),
    rows: clamp(Math.floor(rows) || FALLBACK_SIZE.rows, 1, MAX_SIDE_CELLS),
  }
}

/** The width and height that the options ask for. `--size` wins over `--initialCols` and `--initialRows`. */
export function requestedSize({ size, initialCols, initialRows }: GlobalOptions): Partial<Size> {
  const [cols = initialCols, rows = initialRows] = parsePair(size) ?? []
  return { cols, rows }
}

function asksForSizeOrPosition(options: GlobalOptions): boolean {
  const { cols, rows } = requestedSize(options)
  return cols !== undefined || rows !== undefined || options.initialPosition !== undefined
}

/** Throws a `UsageError` for a size or position that is wrong, and for options that contradict each other. */
export function checkWindowOptions(options: GlobalOptions): void {
  const { size, initialPosition, maximized, fullscreen, focus } = options
  if (size !== undefined && !parsePair(size)) throw new UsageError(`--size takes COLUMNS,ROWS, not "${size}"`)
  if (initialPosition !== undefined && !parsePair(initialPosition)) {
    throw new UsageError(`--initialPosition takes X,Y, not "${initialPosition}"`)
  }
  for (const side of Object.values(requestedSize(options))) {
    const isValid = side === undefined || (Number.isInteger(side) && side >= 1 && side <= MAX_SIDE_CELLS)
    if (!isValid) throw new UsageError(`a size is from 1 to ${MAX_SIDE_CELLS} cells each way, not ${side}`)
  }

  if (fullscreen && maximized) throw new UsageError('--maximized and --fullscreen cannot be given together')
  if (fullscreen && focus) throw new UsageError('--focus and --fullscreen cannot be given together')
  if ((maximized || fullscreen) && asksForSizeOrPosition(options)) {
    const flag = maximized ? '--maximized' : '--fullscreen'
    throw new UsageError(`${flag} cannot be given together with a size or a position`)
  }
}

/**
 * The escape sequences that ask the host terminal for the window that the options describe.
 * If they describe none, `newSessionSettings` decide. Those are undefined unless the command line creates a session.
 */
export function windowRequests(options: GlobalOptions, newSessionSettings: Settings | undefined): string {
  const hasWindowOption = options.maximized || options.fullscreen || asksForSizeOrPosition(options)
  const globals = hasWindowOption ? undefined : newSessionSettings?.globals
  // The `launchMode` setting can combine two words, as `maximizedFocus` does.
  const launchMode = globals?.launchMode ?? ''
  if (options.fullscreen || /fullscreen/i.test(launchMode)) return REQUEST_FULLSCREEN
  if (options.maximized || /maximized/.test(launchMode)) return REQUEST_MAXIMIZE

  let requests = ''
  const position = parsePair(options.initialPosition ?? globals?.initialPosition)
  if (position) {
    const [x = 0, y = 0] = position
    requests += requestMove(Math.max(0, x), Math.max(0, y))
  }
  const size = requestedSize(options)
  if (size.cols || size.rows) requests += requestResize(size)
  return requests
}
