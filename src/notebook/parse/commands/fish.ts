/** Divides fish code into commands. No parser for fish is at hand, so this counts quotes and keywords. */
import { SHELL_PROMPT } from './shell-prompts.ts'
import { isBlankOrComment, withLeadingSpaces, type CommandSpan } from './span.ts'

/** `\x`, `'text'`, `"text"` or `# text`. Keywords and brackets mean nothing inside these. */
const ESCAPE_STRING_OR_COMMENT = /\\.|'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"|(?<!\S)#.*/g
/** A keyword that needs an `end`, at the start of a command: `if`, `; for` or `and begin`. */
const OPENS_BLOCK = /(^|[;|&\n])\s*((and|or|not)\s+)?(function|if|for|while|switch|begin)(?![^\s;])/g
const CLOSES_BLOCK = /(^|[;\n])\s*end(?![^\s;])/g
/** A quote that is left once each closed string has been replaced by `_`, or a final `\`, `|` or `&&`. */
const HAS_OPEN_QUOTE_OR_OPERATOR = /['"]|(\\|\||&&)\s*$/

/** Whether a command goes on in the next line. */
function isUnfinished(text: string): boolean {
  const masked = text.replace(ESCAPE_STRING_OR_COMMENT, (found) => (found.startsWith('#') ? '' : '_'))
  const count = (pattern: RegExp): number => masked.match(pattern)?.length ?? 0
  return (
    HAS_OPEN_QUOTE_OR_OPERATOR.test(masked) || count(OPENS_BLOCK) > count(CLOSES_BLOCK) || count(/\(/g) > count(/\)/g)
  )
}

/** Returns the commands of these lines. If any line has a prompt, a line with none cannot start a command. */
export function splitFish(lines: readonly string[]): readonly CommandSpan[] {
  const hasPrompts = lines.some((line) => SHELL_PROMPT.test(line))
  const spans: CommandSpan[] = []
  for (let first = 0; first < lines.length; first++) {
    const line = lines[first]!
    const withoutPrompt = line.replace(SHELL_PROMPT, '')
    if (isBlankOrComment(withoutPrompt) || (hasPrompts && withoutPrompt === line)) continue
    let text = `${withoutPrompt}\n`
    let last = first
    while (last + 1 < lines.length && isUnfinished(text)) {
      last++
      text += `${lines[last]}\n`
    }
    spans.push({ text: text.trim(), first, last })
    first = last
  }
  // `withLeadingSpaces` restores the space that `trim` removed, which keeps a command out of the shell's history.
  return hasPrompts ? spans : withLeadingSpaces(spans, lines)
}
