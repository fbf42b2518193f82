/** Tells a target when to look at its terminal again: after output, after a shell mark, and when output has paused. */
import type { Terminal } from '../../../terminal/terminal.ts'
import { PROMPT_QUIET_MS } from './prompts.ts'

/**
 * The pause's timer runs this much longer, since a timer can fire a little early by the clock that measures the pause.
 */
const TIMER_SLACK_MS = 5
/** A quiet terminal is looked at this often, since some waits end by time alone, as when an answer never comes. */
const SLOW_RECHECK_MS = 550

/** Calls the listener until the returned function is called. */
export function watchTerminal(terminal: Terminal, listener: () => void): () => void {
  const pauseTimer = setTimeout(listener, PROMPT_QUIET_MS + TIMER_SLACK_MS)
  const slowTimer = setInterval(listener, SLOW_RECHECK_MS)
  const onChange = (): void => {
    pauseTimer.refresh()
    slowTimer.refresh()
    listener()
  }
  // `change` is a change on the screen. `shell` is a change in the shell's state, or the end of the program.
  terminal.on('change', onChange).on('shell', onChange)
  return () => {
    clearTimeout(pauseTimer)
    clearInterval(slowTimer)
    terminal.off('change', onChange).off('shell', onChange)
  }
}
