/** Finds the output that a transcript shows under each of its commands. */
import { isBlank, type CommandSpan } from './span.ts'

/** A prompt with no command after it, or only a comment. */
const IDLE_PROMPT = /^\s*(\$|>>>)( +#.*| *)$/

/**
 * Returns a command's output, without the command's indent or blank lines at the end. The output stops at an idle
 * prompt, or else before the line `end`.
 */
function linesUnder(lines: readonly string[], span: CommandSpan, end: number): string[] {
  const under = lines.slice(span.last + 1, end)
  const idlePromptAt = under.findIndex((line) => IDLE_PROMPT.test(line))
  const output = idlePromptAt < 0 ? under : under.slice(0, idlePromptAt)
  const indent = /^\s*/.exec(lines[span.first]!)![0]
  return output
    .slice(0, output.findLastIndex((line) => !isBlank(line)) + 1)
    .map((line) => (line.startsWith(indent) ? line.slice(indent.length) : line))
}

/**
 * The lines under each command of a block whose commands have prompts. Returns nothing for a block that shows no
 * output at all, since that only lists commands, and does not claim that they print nothing.
 */
export function shownOutputs(lines: readonly string[], spans: readonly CommandSpan[]): string[][] | undefined {
  const outputs = spans.map((span, index) => linesUnder(lines, span, spans[index + 1]?.first ?? lines.length))
  // Comments and blank lines do not count as output.
  const showsOutput = outputs.some((output) => output.some((line) => !/^\s*(# |$)/.test(line)))
  return showsOutput ? outputs : undefined
}
