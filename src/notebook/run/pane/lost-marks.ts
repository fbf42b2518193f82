/** Notices that a shell is back at its prompt although its marks have not said so, because a command removed them. */
import type { Terminal } from '../../../terminal/terminal.ts'
import { shellOpeningIn } from '../../parse/shell/logins.ts'
import { hasBeenQuiet, hasTakenLastEnter, isPromptShown, looksLikeQuestion, looksLikeShellPrompt } from './prompts.ts'
import { foregroundPidOf } from './unmarked-program.ts'

/** The variables of bash and zsh that hold the prompt or its hooks. Setting one can remove wtx's marks. */
const PROMPT_SETTING = '(?:PS1|PROMPT|PROMPT_COMMAND|precmd_functions)'
/** `export ` or `declare -g `. */
const DECLARATION = /(?:export|unset|declare|typeset|readonly)\s+(?:-\w+\s+)*/
/** `='> '`, `="$PS1 "`, `=(one two)` or `=plain`. */
const ASSIGNED_VALUE = /=(?:'[^']*'|"[^"]*"|\([^)]*\)|[^\s;&|'"(])*/
/** The ` PS2` of `unset PS1 PS2`. */
const FURTHER_NAME = /\s+\w+/
/** `PS1='> '`, `export PS1=…` or `unset PROMPT_COMMAND`, with no other command that could be asking for input. */
const ONLY_SETS_PROMPT = new RegExp(
  `^\\s*(?:${DECLARATION.source})?${PROMPT_SETTING}\\b(?:${ASSIGNED_VALUE.source}|${FURTHER_NAME.source})*\\s*$`,
)
/**
 * A command that mentions a prompt setting, or that has the shell run code which wtx cannot see, by `source`, `.` or
 * `eval`.
 */
const MAY_SET_PROMPT = new RegExp(`\\b${PROMPT_SETTING}\\b|(?:^|[;&|])\\s*(?:source|\\.|eval)\\s`)

/** A longer command is not one that only sets the prompt. */
const MAX_ASSIGNMENT_LENGTH = 2000

/**
 * Whether the shell is back at its prompt with no mark to say so. `certain` means that the command is known to have
 * ended. `likely` means that wtx can only find out by typing a probe (see shell-set-up.ts).
 */
export function certaintyOfLostMarks(terminal: Terminal): 'certain' | 'likely' | undefined {
  const shell = terminal.shell.innermost
  if (shell.phase !== 'running' || terminal.screen.isAlternate) return undefined
  if (!hasBeenQuiet(terminal) || !hasTakenLastEnter(terminal)) return undefined
  const shown = terminal.shownPrompt
  if (shown === '' || looksLikeQuestion(shown)) return undefined
  if (terminal.foreground()?.pid !== foregroundPidOf(shell, terminal)) return undefined

  const text = shell.current.text ?? ''
  // The shell has marked a new prompt, but not the end of the command before it.
  if (shell.hasMissedEndMark) return 'certain'
  if (text.length <= MAX_ASSIGNMENT_LENGTH && ONLY_SETS_PROMPT.test(text)) return 'certain'
  // After a command that opens a shell, such as `ssh`, the prompt may be that other shell's.
  if (shellOpeningIn(text) || !MAY_SET_PROMPT.test(text)) return undefined
  // The shell's own `read` can show a prompt too. But it does not start the line editor, which turns bracketed paste on.
  // A plain POSIX shell, such as dash, never turns that on, so there only the look of the prompt can tell.
  const isPosix = shell.identity?.dialect === 'posix'
  const isShellPrompt = isPosix ? looksLikeShellPrompt(shown) : terminal.inputModes.bracketedPaste
  return isShellPrompt && isPromptShown(terminal) ? 'likely' : undefined
}
