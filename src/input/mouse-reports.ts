/** Reads and writes xterm's mouse reports. A report has a button code, a column and a row. */
import { CSI } from '../text/control-codes.ts'
import { EXTRA_BUTTONS, isExtraButton, isWheel, type InputModes, type MouseEvent } from './events.ts'
import { ALT, CTRL, modifiersOf, SHIFT } from './key-events.ts'

// The low two bits of a button code are an index into one of the lists of buttons. The others are flags.
const BUTTON_MASK = 3
const SHIFT_FLAG = 4
const ALT_FLAG = 8
const CTRL_FLAG = 16
const MOTION_FLAG = 32
const WHEEL_FLAG = 64
/** This flag marks buttons 8 to 11, such as Back and Forward. */
const EXTRA_BUTTON_FLAG = 128

const BUTTONS: readonly MouseEvent['button'][] = ['left', 'middle', 'right', 'none']
const WHEEL_TURNS: readonly MouseEvent['button'][] = ['wheelUp', 'wheelDown', 'wheelLeft', 'wheelRight']
/** Every encoding but SGR reports a release as this button, and so cannot say which one was released. */
const NO_BUTTON = BUTTONS.indexOf('none')

/** The original X10 encoding sends each number as one byte, and adds this to keep clear of the control codes. */
const X10_OFFSET = 32
const MAX_X10_COORDINATE = 0xff - X10_OFFSET

interface MouseReport {
  readonly code: number
  /** Columns and rows count from 1. */
  readonly column: number
  readonly row: number
  /** Whether an SGR report's last letter marked it as a release. */
  readonly isRelease: boolean
}

function actionOf({ code, isRelease }: MouseReport, button: MouseEvent['button']): MouseEvent['action'] {
  if (code & MOTION_FLAG) return button === 'none' ? 'move' : 'drag'
  return isRelease || button === 'none' ? 'release' : 'press'
}

function buttonGroupOf(code: number): readonly MouseEvent['button'][] {
  if (code & EXTRA_BUTTON_FLAG) return EXTRA_BUTTONS
  return code & WHEEL_FLAG ? WHEEL_TURNS : BUTTONS
}

function eventOf(report: MouseReport): MouseEvent | undefined {
  const { code, column, row } = report
  if (!Number.isInteger(column) || !Number.isInteger(row)) return undefined

  const button = buttonGroupOf(code)[code & BUTTON_MASK]!
  const action = actionOf(report, button)
  let modifiers = 0
  if (code & SHIFT_FLAG) modifiers |= SHIFT
  if (code & ALT_FLAG) modifiers |= ALT
  if (code & CTRL_FLAG) modifiers |= CTRL
  // A report does not say whether it is part of a double click, so `clicks` starts as 1.
  return { type: 'mouse', action, button, x: column - 1, y: row - 1, clicks: 1, ...modifiersOf(modifiers) }
}

/** Reads `CSI < code ; column ; row M`, given the text of its three numbers. A release ends in `m`. */
export function decodeSgrMouse(parameters: string, finalLetter: 'M' | 'm'): MouseEvent | undefined {
  const [code = 0, column = 1, row = 1] = parameters.split(';').map(Number)
  return eventOf({ code, column, row, isRelease: finalLetter === 'm' })
}

/** Reads the three characters that follow `CSI M` in the X10 encoding. */
export function decodeX10Mouse(characters: string): MouseEvent | undefined {
  const numberAt = (index: number): number => characters.charCodeAt(index) - X10_OFFSET
  return eventOf({ code: numberAt(0), column: numberAt(1), row: numberAt(2), isRelease: false })
}

/** The mouse actions that a program is told of, for each tracking mode that it can ask for. */
const REPORTED_ACTIONS: Record<InputModes['mouseTracking'], readonly MouseEvent['action'][]> = {
  none: [],
  x10: ['press'],
  click: ['press', 'release'],
  drag: ['press', 'release', 'drag'],
  any: ['press', 'release', 'drag', 'move'],
}

function buttonCode(event: MouseEvent, tracking: InputModes['mouseTracking']): number {
  let code = 0
  if (isWheel(event)) code = WHEEL_FLAG
  else if (isExtraButton(event)) code = EXTRA_BUTTON_FLAG
  code |= buttonGroupOf(code).indexOf(event.button)
  if (event.action === 'drag' || event.action === 'move') code |= MOTION_FLAG
  // X10 tracking does not report modifiers.
  if (tracking === 'x10') return code
  if (event.shift) code |= SHIFT_FLAG
  if (event.alt) code |= ALT_FLAG
  if (event.ctrl) code |= CTRL_FLAG
  return code
}

/** Returns the report in the encoding that a program asked for. It is empty if the program did not ask for it. */
export function encodeMouse(event: MouseEvent, { mouseTracking, mouseEncoding }: InputModes): string | Buffer {
  if (!REPORTED_ACTIONS[mouseTracking].includes(event.action)) return ''
  const isRelease = event.action === 'release'
  const code = buttonCode(event, mouseTracking)
  const column = event.x + 1
  const row = event.y + 1
  if (mouseEncoding === 'sgr') return `${CSI}<${code};${column};${row}${isRelease ? 'm' : 'M'}`

  const x10Code = (isRelease ? (code & ~EXTRA_BUTTON_FLAG) | NO_BUTTON : code) + X10_OFFSET
  if (mouseEncoding === 'urxvt') return `${CSI}${x10Code};${column};${row}M`

  const report = `${CSI}M${String.fromCharCode(x10Code, column + X10_OFFSET, row + X10_OFFSET)}`
  if (mouseEncoding === 'utf8') return report
  const fitsInBytes = Math.max(column, row) <= MAX_X10_COORDINATE
  // The oldest encoding cannot name a cell past column or row 223, so nothing is reported there.
  return fitsInBytes ? Buffer.from(report, 'latin1') : ''
}
