/** A file of no known kind, in which each line is a command. People keep commands for serial consoles this way. */
import { refuseHugeLines, type CommandSpan } from '../commands/span.ts'
import { SHELL } from '../languages.ts'
import { wholeFileOutline, type Format } from './format.ts'

export const plain: Format = {
  kind: 'plain',
  // This format is tried last, and takes any file that no other has claimed.
  claims: () => true,
  read(file) {
    const refusal = refuseHugeLines(file.lines)
    if (refusal) return wholeFileOutline(file, '', refusal)
    const spans: CommandSpan[] = []
    file.lines.forEach((line, index) => {
      const text = line.trim()
      if (text) spans.push({ text, first: index, last: index })
    })
    // The block has no language label. `prompted` says that its lines are surely commands, as if they had prompts.
    // `whyNotRunnable` counts only if there are no spans.
    return wholeFileOutline(file, '', { language: SHELL, spans, prompted: true, whyNotRunnable: 'it is empty' })
  },
}
