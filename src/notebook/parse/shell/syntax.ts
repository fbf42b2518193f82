/** What the shell parser says about a text: its syntax tree, and where its first command ends. */
import { forEachChild, parse, type SyntaxNode } from 'unbash'
import { maskPlaceholders } from './placeholder-patterns.ts'

export type ShellScript = ReturnType<typeof parse>
export type SimpleCommand = Extract<SyntaxNode, { type: 'Command' }>

/** Parses a text in which each placeholder, such as `<name>`, counts as a plain word, and not as two redirections. */
export const parseShell = (text: string): ShellScript => parse(maskPlaceholders(text))

/** Visits a node and everything below it. When `visit` returns false, that node's children are skipped. */
export function walk(node: SyntaxNode, visit: (node: SyntaxNode) => boolean | void): void {
  if (visit(node) !== false) forEachChild(node, (child) => walk(child, visit))
}

/** A command's words, without a `builtin` or `command` before them. */
export function wordsOf({ name, args }: SimpleCommand): string[] {
  const words = [name?.value ?? '', ...args.map(({ text }) => text)]
  return words[0] === 'builtin' || words[0] === 'command' ? words.slice(1) : words
}

export type FirstCommand =
  /** `start` and `end` are offsets in the text, and leave out the comment after the command. */
  | { readonly kind: 'complete'; readonly start: number; readonly end: number; readonly lineCount: number }
  /** The command has a here-document whose closing line is not in the text. */
  | { readonly kind: 'openHeredoc' }
  /** The text stops in the middle of the command, or is not shell at all. */
  | { readonly kind: 'unreadable' }

const UNREADABLE = { kind: 'unreadable' } as const
const ENDS_IN_UNESCAPED_BACKSLASH = /(^|[^\\])(\\\\)*\\$/
/** Only this many characters at a command's end are searched for backslashes, which keeps the pattern quick. */
const MAX_BACKSLASH_RUN = 64
/** What may follow a command on its line: a semicolon, a comment, or both. */
const COMMAND_TRAILER = /^\s*(;\s*)?(#.*)?$/

function endOfLine(text: string, offset: number): number {
  const lineFeed = text.indexOf('\n', offset)
  return lineFeed < 0 ? text.length : lineFeed
}

/** Finds the first command of a text. Commands that share a line count as one. */
export function firstCommand(text: string): FirstCommand {
  const script = parseShell(text)
  let end = 0
  let hasOpenHeredoc = false
  for (const statement of script.commands) {
    // A statement on a later line belongs to the next command.
    if (end > 0 && statement.pos > endOfLine(text, end)) break
    if (statement.end <= statement.pos) return UNREADABLE
    end = Math.max(end, statement.end)
    walk(statement, (node) => {
      if (node.type !== 'HereDoc') return
      if (node.closing) end = Math.max(end, node.closing.end)
      else hasOpenHeredoc = true
    })
  }
  if (hasOpenHeredoc) return { kind: 'openHeredoc' }

  const lineEnd = endOfLine(text, end)
  const isLastLine = lineEnd === text.length
  const trailer = text.slice(end, lineEnd)
  const start = script.commands[0]?.pos ?? 0
  const lineCount = text.slice(0, end).split('\n').length
  // A backslash after the last word joins the next line, even an empty one.
  if (trailer.trimStart() === '\\') return isLastLine ? UNREADABLE : { kind: 'complete', start, end, lineCount }
  const lastCharacters = text.slice(Math.max(0, end - MAX_BACKSLASH_RUN), end)
  if (isLastLine && ENDS_IN_UNESCAPED_BACKSLASH.test(lastCharacters)) return UNREADABLE
  if (!COMMAND_TRAILER.test(trailer) || script.errors?.some(({ pos }) => pos <= lineEnd)) return UNREADABLE
  if (trailer.trimStart().startsWith(';')) end += trailer.indexOf(';') + 1
  return { kind: 'complete', start, end, lineCount }
}
