/** Tells someone who has typed one of tmux's commands as one of wtx's own that `wtx tmux …` would run it. */
import { UsageError } from '../base/errors.ts'
import { TMUX_COMMANDS } from './command-table.ts'
import { parseSupportedCommand } from './support.ts'

/** Returns that advice if `wtx tmux` would accept these words, and otherwise an empty text. */
export function tmuxHintFor(words: readonly string[]): string {
  // tmux also takes the start of a name, but that is more likely the start of something else.
  const isKnown = TMUX_COMMANDS.some(({ name, alias }) => words[0] === name || words[0] === alias)
  if (!isKnown) return ''
  try {
    return `For tmux's ${parseSupportedCommand(words).name}, put "tmux" in front.`
  } catch (error) {
    if (error instanceof UsageError) return ''
    throw error
  }
}
