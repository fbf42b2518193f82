/** Guesses whether the text before the cursor is a prompt or a question, where there is no shell mark to say. */
import type { Terminal } from '../../../terminal/terminal.ts'

/** `Continue? `, `Password: ` or `Overwrite [y/N] `. */
const QUESTION_ENDING = /([?:]|[[(]y(es)?\/no?[\])])\s*$/i
/** A request for a secret can end in anything, such as `Passcode> `. */
const SECRET_WORD = /\b(pass(word|phrase|code)|pin|token|otp|verification code)\b/i
/** A shell's prompt may name a folder such as `~/password-store`, so words inside a path do not count. */
const PATH = /\S*[/~]\S*/g

/** `$ `, `# ` or `% `, but neither a percentage nor psql's `app=# `, nor the end of a bar of `#`. */
const SHELL_PROMPT_ENDING = /(\$|(?<![=#-])#|(?<!\d)%) $/
/** `me@box:~$ ` */
const PROMPT_WITH_HOST = /@[\w.-]+.*[$#%] $/
/** `sh-5.2# ` or `$ ` */
const ONE_WORD_PROMPT = /^[^\s=#]*[$#] $/
/** `/srv # ` */
const DIRECTORY_PROMPT = /^[~/]\S* [$#] $/
/** Hardly any program but a shell prints one of these prompts. */
const TYPICAL_SHELL_PROMPTS = [PROMPT_WITH_HOST, ONE_WORD_PROMPT, DIRECTORY_PROMPT]
/** Matches the end of a REPL's or a debugger's prompt: `>>> `, `app=# `, `❯ ` or `(gdb) `. */
const PROGRAM_PROMPT_ENDING = /([>\u276f\u00bb\u03bb]|=[*!]?#|^\(\w+\)) $/ // The escapes are ❯ » λ
/** `Router#` or `[me@box ~]$`, with no space after it. */
const TIGHT_PROMPT = /^\S.*[\w\])~][$#>]$/

/** `me@box:~/src$ ` or `[me@box src]$ `, in which everything between the host and the last symbol is the directory. */
const DIRECTORY_AFTER_HOST = /(@[\w.-]+)[: ].*([$#%>] )$/

/** The `(config-if)` of a router's `R1(config-if)#`. */
const DEVICE_MODE = /(?<=^[\w.-]+)\([\w-]+\)(?=[#>] ?$)/

/** Output that pauses for less than this may only be in the middle of a line. */
export const PROMPT_QUIET_MS = 80

export function looksLikeQuestion(text: string): boolean {
  return QUESTION_ENDING.test(text) || SECRET_WORD.test(text.replace(PATH, ''))
}

/** Whether the text ends as a shell's prompt does. Other programs may end theirs in the same way. */
export const looksLikeShellPrompt = (text: string): boolean => SHELL_PROMPT_ENDING.test(text)

/** Whether the whole text has a shape that hardly any program but a shell prints, which is the stricter test. */
export const isTypicalShellPrompt = (text: string): boolean =>
  TYPICAL_SHELL_PROMPTS.some((pattern) => pattern.test(text))

/** Whether the text looks like the prompt of a shell, a REPL, a debugger or a device. */
export function looksLikePrompt(text: string): boolean {
  const hasPromptShape = looksLikeShellPrompt(text) || PROGRAM_PROMPT_ENDING.test(text) || TIGHT_PROMPT.test(text)
  return hasPromptShape && !looksLikeQuestion(text)
}

/** Drops what changes from one prompt to the next: numbers, a device's mode, and the directory after `user@host`. */
function normalizePrompt(prompt: string): string {
  return (
    prompt
      .replace(DIRECTORY_AFTER_HOST, '$1$2')
      .replace(DEVICE_MODE, '')
      // Digits inside a name, as in `db1`, stay, since they tell one machine from another.
      .replace(/(?<![@\w.-])\d+/g, '0')
  )
}

/** Whether the text ends in this prompt. Output with no line end may stand before a prompt on its row. */
export function endsInPrompt(text: string, prompt: string): boolean {
  return normalizePrompt(text).endsWith(normalizePrompt(prompt))
}

export function isSamePrompt(first: string, second: string): boolean {
  return normalizePrompt(first) === normalizePrompt(second)
}

/** Whether the terminal's program has printed nothing for this long. */
export function hasBeenQuiet(terminal: Terminal, milliseconds = PROMPT_QUIET_MS): boolean {
  return performance.now() - terminal.lastOutputAt >= milliseconds
}

/** Whether the last Enter has been echoed. Until then the screen still shows the prompt that it was pressed at. */
export function hasTakenLastEnter({ shell }: Terminal): boolean {
  const { phase, hasCommandBegun } = shell.innermost
  // The phase is `running` from the moment of Enter, but `hasCommandBegun` waits until the command really starts.
  return (phase !== 'running' || hasCommandBegun) && !shell.enteredLines.isAwaitingEcho
}

/** Whether a program that prints no marks, such as a REPL or a shell behind `ssh`, shows a prompt. */
export function isPromptShown(terminal: Terminal): boolean {
  if (terminal.screen.isAlternate || !hasTakenLastEnter(terminal)) return false
  const text = terminal.shownPrompt
  // A line editor turns bracketed paste on, which gives away a prompt of any shape, such as `➜  ~ `.
  const isEditingLine = terminal.inputModes.bracketedPaste && text.trim() !== '' && !looksLikeQuestion(text)
  return isEditingLine || looksLikePrompt(text)
}

/** Whether a prompt is shown, and the output has stopped there. */
export function isPromptWaiting(terminal: Terminal): boolean {
  return hasBeenQuiet(terminal) && isPromptShown(terminal)
}
