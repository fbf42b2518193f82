/**
 * Converts the keys that move between vim's splits and tmux's panes alike. Many configs have a "snippet" for this:
 * `bind -n C-h if-shell "$is_vim" "send-keys C-h" "select-pane -L"`. In wtx it becomes a binding with `unless`, which
 * gives the key to the program in the foreground if that program's name matches a pattern.
 */
import type { TmuxCommand } from '../../../tmux/arguments.ts'
import type { ImportPlan, JsonCommand } from './plan.ts'

/** Matches the names of vim and its relatives: `vi`, `nvim`, `view`, `vimdiff`, `vim.basic`. */
const VIM_NAMES = String.raw`[gln]?(vim?x?|view)(diff)?(\.\w+)?`

const DIRECTION_BY_FLAG: Readonly<Record<string, string>> = { L: 'left', D: 'down', U: 'up', R: 'right', l: 'previous' }
const PLUGIN_KEYS = { 'ctrl+h': 'L', 'ctrl+j': 'D', 'ctrl+k': 'U', 'ctrl+l': 'R', 'ctrl+\\': 'l' }

const MAX_SNIPPET_LENGTH = 500
/**
 * Matches the older form of the snippet, which is one shell command: `(… grep vim && tmux send-keys C-h) || tmux
 * select-pane -L`. It captures the flag of `select-pane`.
 */
const SHELL_SNIPPET = /vim.*&& *tmux send(?:-keys)? .*\|\| *tmux select-pane -([LDURl])\s*$/s

/** The pattern for `unless`. It matches vim's names, and fzf too if the config's own shell test mentions fzf. */
export function unlessVim(test = ''): string {
  return `^(${VIM_NAMES}${test.includes('fzf') ? '|fzf' : ''})$`
}

export const moveFocus = (flag: string): JsonCommand => ({ action: 'moveFocus', direction: DIRECTION_BY_FLAG[flag] })

/** If the command is the snippet, this returns its test for vim, and the command that the key runs outside vim. */
export function readVimSnippet({ name, operands }: TmuxCommand): { test: string; otherwise: string } | undefined {
  const [test = '', inVim = '', otherwise] = operands
  const flag = name === 'run-shell' && test.length <= MAX_SNIPPET_LENGTH ? SHELL_SNIPPET.exec(test)?.[1] : undefined
  if (flag) return { test, otherwise: `select-pane -${flag}` }
  const passesKeyOn = /^\s*send(-keys)? +\S+\s*$/.test(inVim)
  return name === 'if-shell' && /vim/.test(test) && passesKeyOn && otherwise ? { test, otherwise } : undefined
}

/** Turns on `compatibility.tmux`, because vim's plugin calls `tmux select-pane` when a move reaches vim's edge. */
export function letVimCallTmux(plan: ImportPlan): void {
  plan.globals.set('compatibility.tmux', true)
  plan.notes.add(`"compatibility.tmux" is on, so that vim's navigation plugin can move between panes.`)
}

/** Binds the keys of the plugin vim-tmux-navigator. */
export function bindNavigationKeys(plan: ImportPlan): void {
  for (const [keys, flag] of Object.entries(PLUGIN_KEYS))
    plan.bind({ keys, command: moveFocus(flag), unless: unlessVim('fzf') })
  // Ctrl+L no longer clears the screen, so the plugin sends that key (a form feed) when it follows the prefix.
  plan.bind({ keys: 'prefix ctrl+l', command: { action: 'sendInput', input: '\f' } })
  letVimCallTmux(plan)
}
