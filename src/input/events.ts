import type { Point } from '../text/geometry.ts'

export interface Modifiers {
  readonly ctrl: boolean
  readonly alt: boolean
  readonly shift: boolean
  readonly win: boolean
}

export interface KeyEvent extends Modifiers {
  readonly type: 'key'
  /**
   * The key and its modifiers in the one spelling that bindings are compared in: `ctrl+alt+shift+win+`, in that
   * order, then the key. Shift is part of a character: `C`, `%`, `alt+>`, but `ctrl+shift+c`, `shift+tab`.
   * Named keys: enter tab space backspace escape insert delete home end pageup pagedown left right up down f1…
   */
  readonly chord: string
  /** The key alone: a name as above, or a character. */
  readonly key: string
  /** The key's character, as Shift makes it. */
  readonly text?: string
  /** Only hosts with the kitty keyboard protocol report the last two. */
  readonly action: 'press' | 'repeat' | 'release'
  /** How the host told a keypad key from the ordinary one that it counts as. A program that asks is told the same way. */
  readonly keypad?: { readonly ss3Letter?: string; readonly kittyCode?: string }
}

export interface MouseEvent extends Modifiers, Point {
  readonly type: 'mouse'
  /** `drag` is a move with a button held. A turn of the wheel is a `press`. */
  readonly action: 'press' | 'release' | 'drag' | 'move'
  readonly button: 'left' | 'middle' | 'right' | 'none' | 'wheelUp' | 'wheelDown' | 'wheelLeft' | 'wheelRight'
  /** On a press: 2 for a double click, 3 for a triple one. */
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

/** How a program asked to receive its input. */
export interface InputModes {
  readonly applicationCursor: boolean
  readonly applicationKeypad: boolean
  readonly bracketedPaste: boolean
  readonly focusEvents: boolean
  /** The progressive enhancement flags of the kitty keyboard protocol. */
  readonly kittyFlags: number
  readonly modifyOtherKeys: 0 | 1 | 2
  readonly mouseTracking: 'none' | 'x10' | 'click' | 'drag' | 'any'
  readonly mouseEncoding: 'default' | 'utf8' | 'sgr' | 'urxvt'
}
