/** How a command is written on the command line. Parsing, help, completion and the reference all come from this. */

export type Completion =
  'profile' | 'scheme' | 'session' | 'file' | 'directory' | 'block' | 'section' | 'action' | 'command'

export interface Flag {
  readonly doc: string
  /** One character. */
  readonly short?: string
  /** Other long names. */
  readonly aliases?: readonly string[]
  /** What help calls its value. A flag without one is a switch. */
  readonly value?: string
  /** The value is a number. */
  readonly numeric?: true
  /** It may be given several times. */
  readonly many?: true
  readonly completes?: Completion | readonly string[]
  /** Help only names it, so as to fit a screen. The reference describes it. */
  readonly rare?: true
}

/** By long name, in camelCase; kebab-case works too. */
export type Flags = Readonly<Record<string, Flag>>

type FlagValue<F extends Flag> = F extends { many: true }
  ? string[]
  : F extends { numeric: true }
    ? number
    : F extends { value: string }
      ? string
      : true

/** Only the flags that were given. */
export type FlagValues<F extends Flags> = { readonly [K in keyof F]?: FlagValue<F[K]> }

export interface Syntax<F extends Flags = Flags> {
  /** Its name, then its aliases. */
  readonly names: readonly [string, ...string[]]
  /** One short sentence. */
  readonly doc: string
  readonly flags?: F
  /** As help shows them, which also says how many there may be: `DIRECTION [CELLS]`, `KEY...`. */
  readonly operands?: string
  readonly completes?: Completion | readonly string[]
  /** From the first operand on, nothing is a flag: the rest belongs to a program, or is text. */
  readonly trailing?: true
  /** Whole lines, without `wtx`. */
  readonly examples: readonly string[]
}
