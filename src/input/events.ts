/** Keys, mouse actions, pastes and focus changes, in a form that does not depend on the terminal that sent them. */
import type { Point } from '../text/geometry.ts'

export interface Modifiers {
  readonly ctrl: boolean
  readonly alt: boolean
  readonly shift: boolean
  /** The Windows key, which other systems call Super or Command. */
  readonly win: boolean
}

export interface KittyDetails {
  /** Every modifier bit, with those of Hyper, Meta, Caps Lock and Num Lock. */
  readonly modifierBits: number
  /**
   * The key's own number. It differs between the left and the right Shift, and between a Cyrillic letter and the Latin
   * letter on the same key.
   */
  readonly code?: number
  /** The character of the key in the same place on a US keyboard. */
  readonly baseLayoutCode?: number
}

export interface KeyEvent extends Modifiers {
  readonly type: 'key'
  /**
   * The key and its modifiers, in the one spelling that bindings are compared in: `ctrl+alt+shift+win+`, in that
   * order, and then the key. Shift is folded into a character (`C`, `%`, `alt+>`), except for a letter that has
   * another modifier (`ctrl+shift+c`) and for a named key (`shift+tab`).
   */
  readonly chord: string
  /**
   * The key alone. It is a character, or one of these names: enter, tab, space, backspace, escape, insert, delete,
   * home, end, pageup, pagedown, left, right, up, down, f1, f2 and so on.
   */
  readonly key: string
  /** The character that the key makes, with Shift applied. */
  readonly text?: string
  /** Only a terminal with the kitty keyboard protocol reports `repeat` and `release`. */
  readonly action: 'press' | 'repeat' | 'release'
  /**
   * A keypad key counts as the ordinary key with the same label. This field keeps the code that the user's terminal
   * sent for it, so that a program which asks to tell the two apart gets the same code.
   */
  readonly keypad?: { readonly ss3Letter?: string; readonly kittyCode?: string }
  /**
   * The further details that a terminal with the kitty keyboard protocol reported. wtx passes them on to programs that
   * ask for them.
   */
  readonly kitty?: KittyDetails
}

type WheelTurn = 'wheelUp' | 'wheelDown' | 'wheelLeft' | 'wheelRight'
/** These are buttons 8 to 11. wtx has no use for them, and only passes them on to programs. */
export const EXTRA_BUTTONS = ['back', 'forward', 'button10', 'button11'] as const
type ExtraButton = (typeof EXTRA_BUTTONS)[number]

export interface MouseEvent extends Modifiers, Point {
  readonly type: 'mouse'
  /** A `drag` is a move with a button held. A turn of the wheel is a `press`. */
  readonly action: 'press' | 'release' | 'drag' | 'move'
  readonly button: 'left' | 'middle' | 'right' | 'none' | WheelTurn | ExtraButton
  /** The count is 2 on the second press of a double click, 3 on the third of a triple click, and otherwise 1. */
  readonly clicks: number
}

export interface PasteEvent {
  readonly type: 'paste'
  readonly text: string
}

export interface FocusEvent {
  readonly type: 'focus'
  readonly focused: boolean
}

/** What a user does to a pane or an overlay. A mouse event's position is in the receiver's own coordinates. */
export type InputEvent = KeyEvent | MouseEvent | PasteEvent | FocusEvent

/** How a program in a pane has asked to receive its input. */
export interface InputModes {
  /** Cursor keys start with SS3 (`ESC O`) in place of CSI (`ESC [`). */
  readonly applicationCursor: boolean
  /** Keypad keys send SS3 sequences in place of their characters. */
  readonly applicationKeypad: boolean
  /** Pasted text comes between two markers. */
  readonly bracketedPaste: boolean
  /** The program is told when it gains and loses the keyboard. */
  readonly focusEvents: boolean
  /** The progressive enhancement flags of the kitty keyboard protocol. */
  readonly kittyFlags: number
  /** xterm's level: 1 gives a sequence to chords that have no code of their own, and 2 to every chord. */
  readonly modifyOtherKeys: 0 | 1 | 2
  /** Which mouse actions are reported, from fewest to most. `x10` reports presses only. */
  readonly mouseTracking: 'none' | 'x10' | 'click' | 'drag' | 'any'
  /** How a mouse report is written. xterm's modes 1005, 1006 and 1015 choose the last three. */
  readonly mouseEncoding: 'default' | 'utf8' | 'sgr' | 'urxvt'
}

/** Whether the event is a key going down or repeating. */
export function isKeyDown(event: InputEvent): event is KeyEvent & { action: 'press' | 'repeat' } {
  return event.type === 'key' && event.action !== 'release'
}

/** Whether the event is a turn of the mouse wheel, in any direction. */
export function isWheel(event: MouseEvent): boolean {
  return event.button.startsWith('wheel')
}

export function isExtraButton({ button }: MouseEvent): boolean {
  return EXTRA_BUTTONS.some((extra) => extra === button)
}
