/** Every command of tmux 3.3, with its abbreviation, its flags and its number of operands, whether wtx has it or not. */
import { UsageError } from '../base/errors.ts'

export const TMUX_VERSION = '3.3a'

export interface TmuxSyntax {
  readonly name: string
  readonly alias?: string
  /** The flags' letters. A colon follows each one that takes a value, as in `dn:t:`. */
  readonly flags: string
  readonly minOperands: number
  readonly maxOperands: number
}

const ANY = Infinity

/** The fields of a `TmuxSyntax`, in short form. An `alias` of `''` means that the command has no abbreviation. */
type Row = readonly [name: string, alias: string, flags: string, minOperands: number, maxOperands: number]

const ROWS: readonly Row[] = [
  ['attach-session', 'attach', 'c:dEf:rt:x', 0, 0],
  ['bind-key', 'bind', 'nN:rT:', 1, ANY],
  ['break-pane', 'breakp', 'abdF:n:Ps:t:', 0, 0],
  ['capture-pane', 'capturep', 'ab:CeE:JNpPqS:t:', 0, 0],
  ['choose-buffer', '', 'f:F:K:NO:rt:Z', 0, 1],
  ['choose-client', '', 'f:F:K:NO:rt:Z', 0, 1],
  ['choose-tree', '', 'f:F:GK:NO:rst:wZ', 0, 1],
  ['clear-history', 'clearhist', 't:', 0, 0],
  ['clear-prompt-history', 'clearphist', 'T:', 0, 0],
  ['clock-mode', '', 't:', 0, 0],
  ['command-prompt', '', '1bFiI:kNp:t:T:', 0, 1],
  ['confirm-before', 'confirm', 'bp:t:', 1, 1],
  ['copy-mode', '', 'eHMqs:t:u', 0, 0],
  ['customize-mode', '', 'f:F:Nt:Z', 0, 0],
  ['delete-buffer', 'deleteb', 'b:', 0, 0],
  ['detach-client', 'detach', 'aE:Ps:t:', 0, 0],
  ['display-menu', 'menu', 'c:Ot:T:x:y:', 1, ANY],
  ['display-message', 'display', 'ac:d:F:INpt:v', 0, 1],
  ['display-panes', 'displayp', 'bd:Nt:', 0, 1],
  ['display-popup', 'popup', 'b:Bc:Cd:e:Eh:s:S:t:T:w:x:y:', 0, ANY],
  ['find-window', 'findw', 'CiNrt:TZ', 1, 1],
  ['has-session', 'has', 't:', 0, 0],
  ['if-shell', 'if', 'bFt:', 2, 3],
  ['join-pane', 'joinp', 'bdfhl:p:s:t:v', 0, 0],
  ['kill-pane', 'killp', 'at:', 0, 0],
  ['kill-server', '', '', 0, 0],
  ['kill-session', '', 'aCt:', 0, 0],
  ['kill-window', 'killw', 'at:', 0, 0],
  ['last-pane', 'lastp', 'det:Z', 0, 0],
  ['last-window', 'last', 't:', 0, 0],
  ['link-window', 'linkw', 'abdks:t:', 0, 0],
  ['list-buffers', 'lsb', 'f:F:', 0, 0],
  ['list-clients', 'lsc', 'F:t:', 0, 0],
  ['list-commands', 'lscm', 'F:', 0, 1],
  ['list-keys', 'lsk', '1aNP:T:', 0, 1],
  ['list-panes', 'lsp', 'af:F:st:', 0, 0],
  ['list-sessions', 'ls', 'f:F:', 0, 0],
  ['list-windows', 'lsw', 'af:F:t:', 0, 0],
  ['load-buffer', 'loadb', 'b:t:w', 1, 1],
  ['lock-client', 'lockc', 't:', 0, 0],
  ['lock-server', 'lock', '', 0, 0],
  ['lock-session', 'locks', 't:', 0, 0],
  ['move-pane', 'movep', 'bdfhl:p:s:t:v', 0, 0],
  ['move-window', 'movew', 'abdkrs:t:', 0, 0],
  ['new-session', 'new', 'Ac:dDe:Ef:F:n:Ps:t:x:Xy:', 0, ANY],
  ['new-window', 'neww', 'abc:de:F:kn:PSt:', 0, ANY],
  ['next-layout', 'nextl', 't:', 0, 0],
  ['next-window', 'next', 'at:', 0, 0],
  ['paste-buffer', 'pasteb', 'b:dprs:t:', 0, 0],
  ['pipe-pane', 'pipep', 'IoOt:', 0, 1],
  ['previous-layout', 'prevl', 't:', 0, 0],
  ['previous-window', 'prev', 'at:', 0, 0],
  ['refresh-client', 'refresh', 'A:B:cC:Df:F:lLRSt:U', 0, 1],
  ['rename-session', 'rename', 't:', 1, 1],
  ['rename-window', 'renamew', 't:', 1, 1],
  ['resize-pane', 'resizep', 'DLMRt:TUx:y:Z', 0, 1],
  ['resize-window', 'resizew', 'aADLRt:Ux:y:', 0, 1],
  ['respawn-pane', 'respawnp', 'c:e:kt:', 0, ANY],
  ['respawn-window', 'respawnw', 'c:e:kt:', 0, ANY],
  ['rotate-window', 'rotatew', 'Dt:UZ', 0, 0],
  ['run-shell', 'run', 'bCd:t:', 0, 1],
  ['save-buffer', 'saveb', 'ab:', 1, 1],
  ['select-layout', 'selectl', 'Enopt:', 0, 1],
  ['select-pane', 'selectp', 'dDeglLmMP:Rt:T:UZ', 0, 0],
  ['select-window', 'selectw', 'lnpt:T', 0, 0],
  ['send-keys', 'send', 'FHlMN:Rt:X', 0, ANY],
  ['send-prefix', '', '2t:', 0, 0],
  ['server-access', '', 'adlrw', 0, 1],
  ['set-buffer', 'setb', 'ab:n:t:w', 0, 1],
  ['set-environment', 'setenv', 'Fghrt:u', 1, 2],
  ['set-hook', '', 'agpRt:uw', 1, 2],
  ['set-option', 'set', 'aFgopqst:uUw', 1, 2],
  ['set-window-option', 'setw', 'aFgoqt:u', 1, 2],
  ['show-buffer', 'showb', 'b:', 0, 0],
  ['show-environment', 'showenv', 'ghst:', 0, 1],
  ['show-hooks', '', 'gpt:w', 0, 1],
  ['show-messages', 'showmsgs', 'Jt:T', 0, 0],
  ['show-options', 'show', 'AgHpqst:vw', 0, 1],
  ['show-prompt-history', 'showphist', 'T:', 0, 0],
  ['show-window-options', 'showw', 'gt:v', 0, 1],
  ['source-file', 'source', 'Fnqv', 1, ANY],
  ['split-window', 'splitw', 'bc:de:fF:hIl:p:Pt:vZ', 0, ANY],
  ['start-server', 'start', '', 0, 0],
  ['suspend-client', 'suspendc', 't:', 0, 0],
  ['swap-pane', 'swapp', 'dDs:t:UZ', 0, 0],
  ['swap-window', 'swapw', 'ds:t:', 0, 0],
  ['switch-client', 'switchc', 'c:Elnprt:T:Z', 0, 0],
  ['unbind-key', 'unbind', 'anqT:', 0, 1],
  ['unlink-window', 'unlinkw', 'kt:', 0, 0],
  ['wait-for', 'wait', 'LSU', 1, 1],
]

export const TMUX_COMMANDS: readonly TmuxSyntax[] = ROWS.map(([name, alias, flags, minOperands, maxOperands]) => ({
  name,
  alias: alias || undefined,
  flags,
  minOperands,
  maxOperands,
}))

/** The default entries of tmux's `command-alias` option: names that stand for a command with its first flags. */
export const COMMAND_ALIASES: ReadonlyMap<string, readonly string[]> = new Map([
  ['split-pane', ['split-window']],
  ['splitp', ['split-window']],
  ['choose-window', ['choose-tree', '-w']],
  ['choose-session', ['choose-tree', '-s']],
])

/** Returns the command that has exactly this name or abbreviation. */
function commandNamed(word: string): TmuxSyntax | undefined {
  return TMUX_COMMANDS.find(({ name, alias }) => word === name || word === alias)
}

/** Finds a command by its name, its abbreviation, or a start of its name that no other has. Throws a `UsageError`. */
export function findCommand(word: string): TmuxSyntax {
  const named = commandNamed(word)
  if (named) return named
  const matches = TMUX_COMMANDS.filter(({ name }) => word !== '' && name.startsWith(word))
  if (matches.length === 0) throw new UsageError(`unknown command: ${word}`)
  if (matches.length === 1) return matches[0]!
  throw new UsageError(`ambiguous command: ${word}, could be: ${matches.map(({ name }) => name).join(', ')}`)
}
