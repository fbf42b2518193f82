/**
 * Works out what led to a prompt that has no marks. After `ssh db1` the user may have typed `sudo -i` or `psql`, and
 * only the first of those leads to a shell, although both prompts end in `# `.
 */
import type { EnteredLine } from '../../../terminal/shell/entered-lines.ts'
import { shellExitIn, shellOpeningIn } from '../../parse/shell/logins.ts'
import { isSamePrompt, looksLikeQuestion } from './prompts.ts'

/** One program on the way from the last marked shell to the prompt. */
export interface Hop {
  /** The line that started it. It is absent for the first hop, which the marked shell or the pane started. */
  readonly openedBy?: EnteredLine
  readonly isShell: boolean
  /** Its prompt as last seen. */
  prompt?: string
}

/** Commands that may change a shell's prompt without starting another program, such as `cd /tmp` or `PS1='$ '`. */
const CHANGES_PROMPT =
  /^(cd|pushd|popd|source|\.|export|unset|git|conda|workon|deactivate|clear|PS1=|PROMPT=)(\s|$|(?<==))/
/**
 * Matches a row up to its first prompt symbol. It finds the prompt in a line that was recalled from history, where no
 * typing showed where the command starts.
 */
const FIRST_PROMPT_ENDING = /^.*?[$#%>\u276f] / // The escape is ❯

/** Divides the row on which a line was entered, which is its echo, into the prompt and the command. */
function splitEcho({ prompt, echo }: EnteredLine): { prompt: string; command: string } {
  const wasRecalled = prompt.trimEnd() === echo.trimEnd()
  const realPrompt = wasRecalled ? (FIRST_PROMPT_ENDING.exec(prompt)?.[0] ?? prompt) : prompt
  // A prompt on the right, as zsh and fish can have, stands after a wide gap.
  const [command = ''] = echo.slice(realPrompt.length).trim().split(/ {4,}/)
  return { prompt: realPrompt, command }
}

export const commandOf = (line: EnteredLine): string => splitEcho(line).command

/** Updates the hops for a prompt that appeared after this line was entered. */
function arriveAt(hops: Hop[], prompt: string, line: EnteredLine | undefined): void {
  const last = hops.at(-1)!
  const command = line ? commandOf(line) : ''
  if (last.prompt === undefined && command === '') {
    last.prompt = prompt
    return
  }
  const seenAt = hops.findLastIndex((hop) => hop.prompt !== undefined && isSamePrompt(hop.prompt, prompt))
  if (seenAt >= 0) {
    // An earlier hop's prompt is back, so the programs that were opened after it have ended.
    hops.length = seenAt + 1
  } else if (shellExitIn(command) && hops.length > 1) {
    hops.pop()
    hops.at(-1)!.prompt = prompt
  } else if (shellOpeningIn(command)?.isAlone) {
    // The line opens a shell, and nothing else on it could show a prompt, so this prompt is the new shell's.
    hops.push({ openedBy: line, isShell: true, prompt })
  } else if (last.isShell && (command === '' || CHANGES_PROMPT.test(command))) {
    last.prompt = prompt
  } else {
    hops.push({ openedBy: line, isShell: false, prompt })
  }
}

/**
 * Returns the programs that are open, outermost first. The last is the one that shows `shownPrompt`. `start` describes
 * the first of them, and `lines` are the lines that have been entered since it began.
 */
export function followTrail(
  start: { isShell: boolean },
  lines: readonly EnteredLine[],
  shownPrompt: string,
): readonly Hop[] {
  const hops: Hop[] = [{ isShell: start.isShell }]
  let lastCommandLine: EnteredLine | undefined
  for (const line of lines) {
    const { prompt, command } = splitEcho(line)
    // A line starts no program if it answers a question, as a password does, or is input for a running command. But a
    // line that was typed before the first prompt appeared will be run at that prompt.
    const isTypedAhead = prompt === '' && hops[0]!.prompt === undefined && command !== ''
    if (looksLikeQuestion(prompt) || (prompt === '' && !isTypedAhead)) continue
    if (!isTypedAhead) arriveAt(hops, prompt, lastCommandLine)
    lastCommandLine = line
  }
  if (shownPrompt !== '' && !looksLikeQuestion(shownPrompt)) arriveAt(hops, shownPrompt, lastCommandLine)
  return hops
}
