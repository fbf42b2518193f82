/** How a command is written on the command line. Parsing, help, completion and the reference all come from this. */

/** The kind of value that shell completion should offer. A `scheme` is a colour scheme. */
export type Completion =
  'profile' | 'scheme' | 'session' | 'file' | 'directory' | 'block' | 'section' | 'action' | 'command'

export interface Flag {
  readonly doc: string
  /** The flag's one-character name: `t` for `-t`. */
  readonly short?: string
  /** The flag's other long names. */
  readonly aliases?: readonly string[]
  /** What help calls the flag's value, such as `FILE`. A flag without this is a switch, and takes no value. */
  readonly value?: string
  /** The flag's value is parsed as a number. */
  readonly numeric?: true
  /** The flag may be given several times, and its values are collected in a list. */
  readonly many?: true
  /** What completion offers as the value: a kind of thing, or these very words. */
  readonly completes?: Completion | readonly string[]
  /** The flag is seldom needed. Help only names it, so as to fit on one screen, and the reference describes it. */
  readonly rare?: true
}

/** A command's flags by their long names, in camelCase. Users may write them in kebab-case too. */
export type Flags = Readonly<Record<string, Flag>>

/** The type of a flag's parsed value: that of the first description below that fits the flag. */
type FlagValue<F extends Flag> = F extends { many: true }
  ? string[]
  : F extends { numeric: true }
    ? number
    : F extends { value: string }
      ? string
      : true

/** The parsed values of the flags that were given. */
export type FlagValues<F extends Flags> = { readonly [K in keyof F]?: FlagValue<F[K]> }

export interface Syntax<F extends Flags = Flags> {
  /** The command's name, followed by its aliases. */
  readonly names: readonly [string, ...string[]]
  /** What the command does, in one short sentence. */
  readonly doc: string
  readonly flags?: F
  /** The operands as help shows them: `DIRECTION [CELLS]`, `KEY...`. This also tells the parser how many to allow. */
  readonly operands?: string
  /** What completion offers as an operand: a kind of thing, or these very words. */
  readonly completes?: Completion | readonly string[]
  /** From the first operand on, no word is taken as a flag, because the rest is a program's arguments or plain text. */
  readonly trailing?: true
  /**
   * Every word is an operand, because the command has a syntax of its own, as `tmux` has. If the command is the first
   * on its command line, it gets all the rest, including each `;` that would otherwise start another command.
   */
  readonly verbatim?: true
  /** Whole command lines for help to show, without the leading `wtx`. */
  readonly examples: readonly string[]
}
