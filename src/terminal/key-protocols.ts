/**
 * The two protocols by which a program asks for keys that the classic encoding cannot tell apart: kitty's keyboard
 * protocol, and xterm's modifyOtherKeys. xterm.js follows neither. The sequences below are CSI sequences:
 * `{ prefix: '>', final: 'u' }` stands for `CSI > parameters u`.
 */
import type { IFunctionIdentifier } from '@xterm/headless'
import { CSI } from '../text/control-codes.ts'
import type { Screen } from './screen.ts'
import { HANDLED } from './sequences.ts'

// kitty's protocol keeps a stack of flags, and those on top are in force.
const KITTY_PUSH = { prefix: '>', final: 'u' }
const KITTY_POP = { prefix: '<', final: 'u' }
const KITTY_CHANGE = { prefix: '=', final: 'u' }
const KITTY_QUERY = { prefix: '?', final: 'u' }
const NO_KITTY_FLAGS = 0
const ALL_KITTY_FLAGS = 0b11111
const MAX_STACK_DEPTH = 16
// The second parameter of KITTY_CHANGE says what to do with the given flags. Any other value replaces the old ones.
const ADD_FLAGS = 2
const REMOVE_FLAGS = 3

// xterm has several options for modified keys, and the first parameter of these sequences chooses one.
const SET_KEY_OPTION = { prefix: '>', final: 'm' }
const DISABLE_KEY_OPTION = { prefix: '>', final: 'n' }
const QUERY_KEY_OPTION = { prefix: '?', final: 'm' }
const MODIFY_OTHER_KEYS = 4

export class KeyProtocols {
  /** The level of modifyOtherKeys, where 0 is off. */
  modifyOtherKeys: 0 | 1 | 2 = 0
  // Each screen has its own stack of kitty flags, which is never empty.
  private mainStack = [NO_KITTY_FLAGS]
  private alternateStack = [NO_KITTY_FLAGS]

  constructor(
    private readonly screen: Screen,
    reply: (text: string) => void,
    /** Returns the profile's setting `compatibility.kittyKeyboardMode`. */
    private readonly allowsKitty: () => boolean,
  ) {
    const handle = (sequence: IFunctionIdentifier, handler: (params: number[]) => void): void => {
      screen.xterm.parser.registerCsiHandler(sequence, (params) => {
        handler(params.flat())
        return HANDLED
      })
    }

    handle(KITTY_PUSH, ([flags = NO_KITTY_FLAGS]) => this.pushFlags(flags))
    handle(KITTY_POP, ([count]) => this.popFlags(count || 1))
    handle(KITTY_CHANGE, ([flags = NO_KITTY_FLAGS, operation]) => this.changeFlags(flags, operation))
    handle(KITTY_QUERY, () => {
      // A program takes silence to mean that the terminal does not have the protocol.
      if (allowsKitty()) reply(`${CSI}?${this.kittyFlags}u`)
    })

    handle(SET_KEY_OPTION, ([option, level]) => {
      // A sequence that names no option is for all of them.
      if (option && option !== MODIFY_OTHER_KEYS) return
      this.modifyOtherKeys = level === 1 || level === 2 ? level : 0
    })
    handle(DISABLE_KEY_OPTION, ([option]) => {
      if (option === MODIFY_OTHER_KEYS) this.modifyOtherKeys = 0
    })
    handle(QUERY_KEY_OPTION, ([option]) => {
      if (option === MODIFY_OTHER_KEYS) reply(`${CSI}>${MODIFY_OTHER_KEYS};${this.modifyOtherKeys}m`)
    })
  }

  /** The kitty flags that are in force. */
  get kittyFlags(): number {
    return this.allowsKitty() ? this.stack.at(-1)! : NO_KITTY_FLAGS
  }

  /** The sequences that bring a new terminal to this state, when they are printed while this screen shows. */
  describe(screen: 'main' | 'alternate'): string {
    const [first, ...pushed] = screen === 'main' ? this.mainStack : this.alternateStack
    const setFirst = first ? `${CSI}=${first}u` : ''
    const setLevel = this.modifyOtherKeys ? `${CSI}>${MODIFY_OTHER_KEYS};${this.modifyOtherKeys}m` : ''
    return setFirst + pushed.map((flags) => `${CSI}>${flags}u`).join('') + setLevel
  }

  reset(): void {
    this.modifyOtherKeys = 0
    this.mainStack = [NO_KITTY_FLAGS]
    this.resetAlternateStack()
  }

  /** This runs as the alternate screen is entered, so that a program does not inherit the last one's flags. */
  resetAlternateStack(): void {
    this.alternateStack = [NO_KITTY_FLAGS]
  }

  private get stack(): number[] {
    return this.screen.isAlternate ? this.alternateStack : this.mainStack
  }

  private pushFlags(flags: number): void {
    this.stack.push(flags & ALL_KITTY_FLAGS)
    if (this.stack.length > MAX_STACK_DEPTH) this.stack.shift()
  }

  private popFlags(count: number): void {
    this.stack.splice(-count)
    if (this.stack.length === 0) this.stack.push(NO_KITTY_FLAGS)
  }

  private changeFlags(flags: number, operation: number | undefined): void {
    const oldFlags = this.stack.pop()!
    if (operation === ADD_FLAGS) this.pushFlags(oldFlags | flags)
    else if (operation === REMOVE_FLAGS) this.pushFlags(oldFlags & ~flags)
    else this.pushFlags(flags)
  }
}
