/** The result of dividing a block into commands. */
import type { Language } from '../languages.ts'

/** One command of a block. `first` and `last` count the block's lines from 0. */
export interface CommandSpan {
  readonly text: string
  readonly first: number
  readonly last: number
  /** The program that the command is typed into, such as `psql`. It is absent for a shell's command. */
  readonly inputFor?: string
  /** The shell's prompt before the command, as the block shows it. */
  readonly prompt?: string
  /** Why a run must stop rather than send the command. In the message, this phrase follows words such as "line 3". */
  readonly refusal?: string
}

export interface BlockCommands {
  readonly spans: readonly CommandSpan[]
  readonly language?: Language
  /** Whether the commands stand after prompts that leave no doubt that they are commands. */
  readonly prompted?: boolean
  /** Whether the evidence is so weak that a run of several blocks should take these commands only when asked to. */
  readonly doubtful?: boolean
  /**
   * The lines of a transcript (a block with prompts and output) that may be commands, but are not sent. A run tells
   * the user of them. They count from 0.
   */
  readonly uncertainLines?: readonly number[]
  /** Why there are no commands, as a phrase for users. */
  readonly whyNotRunnable?: string
}

export const notRunnable = (whyNotRunnable: string): BlockCommands => ({ spans: [], whyNotRunnable })

/**
 * A block with a longer line cannot be run. The shell parser needs some eighty times as much memory as a line takes,
 * and no terminal would accept such a line anyway.
 */
const MAX_LINE_LENGTH = 2 ** 20

/** Returns a result with no commands if any line is too long to be one, and otherwise nothing. */
export function refuseHugeLines(lines: readonly string[]): BlockCommands | undefined {
  return lines.some(({ length }) => length > MAX_LINE_LENGTH) ? notRunnable('it has a line of over 1 MB') : undefined
}

export const isBlank = (line: string): boolean => !/\S/.test(line)

export const isBlankOrComment = (line: string): boolean => /^\s*(#|$)/.test(line)

/** All of a block as one command, without the blank lines around it. */
export function wholeBlock(lines: readonly string[]): CommandSpan[] {
  const first = lines.findIndex((line) => !isBlank(line))
  const last = lines.findLastIndex((line) => !isBlank(line))
  return first < 0 ? [] : [{ text: lines.slice(first, last + 1).join('\n'), first, last }]
}

/**
 * Gives commands back the spaces that they start with, which keep a command out of the shell's history.
 * In a block whose lines are all indented, the spaces are only layout. A single space never counts as an indent.
 */
export function withLeadingSpaces(spans: readonly CommandSpan[], lines: readonly string[]): readonly CommandSpan[] {
  // An indent is two spaces, or a tab with at most one space before it.
  const isIndented = lines.every((line) => isBlank(line) || /^( {2}| ?\t)/.test(line))
  if (isIndented) return spans
  return spans.map((span) => {
    const spaces = /^ +(?=\S)/.exec(lines[span.first]!)?.[0]
    return spaces ? { ...span, text: spaces + span.text } : span
  })
}
