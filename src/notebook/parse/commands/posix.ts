/** Finds where the commands of a POSIX shell end. */
import { firstCommand } from '../shell/syntax.ts'
import { isBlankOrComment, withLeadingSpaces, type CommandSpan } from './span.ts'

/** In a document, a command that the parser cannot finish within this many lines is taken to be no shell at all. */
const MAX_UNREADABLE_LINES = 4096
/** How far `lastLineByKeywords` looks for the end of a command. */
const MAX_KEYWORD_SEARCH_LINES = 1000
const KEYWORDS = 'if|then|else|elif|for|while|until|case|select|do|function|coproc|time'
/** Words with no quotes, operators or keywords, which need no parser. */
const PLAIN_COMMAND = new RegExp(String.raw`^(?!(${KEYWORDS})\b)[\w./][\w ./:@%,+=-]*$`)

/** `openHeredoc` is a here-document that never closes. `unreadable` is a text that is unfinished, or is not shell. */
type Reading = { kind: 'complete'; text: string; lineCount: number } | { kind: 'openHeredoc' } | { kind: 'unreadable' }

/**
 * Reads the command that starts at `lineAt(0)`. It parses twice as many lines each time, until that has ended. It
 * gives up when the lines run out, or when `maxUnreadableLines` of them still make no sense to the parser.
 */
export function readCommand(
  lineCount: number,
  lineAt: (index: number) => string,
  { maxUnreadableLines = MAX_UNREADABLE_LINES } = {},
): Reading {
  const firstLine = lineAt(0).trim()
  if (PLAIN_COMMAND.test(firstLine)) return { kind: 'complete', text: firstLine, lineCount: 1 }
  for (let size = 1; ; size *= 2) {
    const text = Array.from({ length: Math.min(size, lineCount) }, (_, index) => lineAt(index)).join('\n')
    const found = firstCommand(text)
    if (found.kind === 'complete') {
      return { kind: 'complete', text: text.slice(found.start, found.end), lineCount: found.lineCount }
    }
    if (size >= lineCount || (found.kind === 'unreadable' && size >= maxUnreadableLines)) return found
  }
}

/** The `if`, `case`, `do` or final `{` that opens a compound command. */
const OPENS_COMPOUND = /(^|;\s*)(if|case|do)(?=\s|$)|\{$/g
/** The `fi`, `esac`, `done` or `}` that closes one. */
const CLOSES_COMPOUND = /(^|;\s*)(fi|esac|done|\})(?=[\s;]|$)/g
/** The head of a loop that has not reached its `do`, or a line that ends in `\`, `|` or `&&`. */
const CONTINUES_ON_NEXT_LINE = /^(for|while|until)\b[^;{]*$|(\\|\||&&)$/

/** The line on which a compound command ends, going by its keywords alone. Any other command ends on its own line. */
function lastLineByKeywords(lines: readonly string[], first: number, opening: string): number {
  let depth = 0
  for (let index = first; index < Math.min(lines.length, first + MAX_KEYWORD_SEARCH_LINES); index++) {
    const line = (index === first ? opening : lines[index]!).replace(/(^|\s)#.*/, '').trim()
    depth += line.match(OPENS_COMPOUND)?.length ?? 0
    depth -= line.match(CLOSES_COMPOUND)?.length ?? 0
    if (depth <= 0 && !CONTINUES_ON_NEXT_LINE.test(line)) return index
  }
  return first
}

/** The command that starts at a line of a block. `opening` is that line without its prompt. */
export function commandAt(lines: readonly string[], first: number, opening = lines[first]!): CommandSpan {
  const found = readCommand(lines.length - first, (index) => (index === 0 ? opening : lines[first + index]!))
  if (found.kind === 'complete') return { text: found.text, first, last: first + found.lineCount - 1 }
  // The parser cannot read this command, but the shell may. Its end is guessed, so that it is sent whole: the lines in
  // the body of a loop or a here-document must not run as commands of their own.
  const last = found.kind === 'openHeredoc' ? lines.length - 1 : lastLineByKeywords(lines, first, opening)
  return { text: [opening, ...lines.slice(first + 1, last + 1)].join('\n').trim(), first, last }
}

/**
 * The commands of a script, in which everything but the comments is shell. From a line that the parser cannot read,
 * such as syntax that only zsh has, the rest goes as one command, because a guess could cut a command in two.
 */
export function splitScript(lines: readonly string[]): readonly CommandSpan[] {
  const spans: CommandSpan[] = []
  for (let first = 0; first < lines.length; first++) {
    if (isBlankOrComment(lines[first]!)) continue
    const lineCount = lines.length - first
    const found = readCommand(lineCount, (index) => lines[first + index]!, { maxUnreadableLines: lineCount })
    const text = found.kind === 'complete' ? found.text : lines.slice(first).join('\n').trim()
    const last = first + (found.kind === 'complete' ? found.lineCount : text.split('\n').length) - 1
    spans.push({ text, first, last })
    first = last
  }
  // A command gets back its leading space, which keeps it out of the shell's history.
  return withLeadingSpaces(spans, lines)
}
