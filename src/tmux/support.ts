/** Which of tmux's commands and flags wtx accepts. Any other is refused by name, before anything of its line runs. */
import { UsageError } from '../base/errors.ts'
import { parseCommand, type TmuxCommand } from './arguments.ts'

interface Support {
  /** The letters of the flags that work. */
  readonly flags: string
  /** The letters of the flags that are accepted, and have no effect. */
  readonly noEffect?: string
}

export const SUPPORTED_COMMANDS = {
  'attach-session': { flags: 'dt', noEffect: 'E' },
  'bind-key': { flags: 'nrT', noEffect: 'N' },
  'break-pane': { flags: 'dFnPs' },
  'capture-pane': { flags: 'eEJpSt', noEffect: 'q' },
  'choose-tree': { flags: 'sw', noEffect: 'GNZ' },
  'clear-history': { flags: 't' },
  'command-prompt': { flags: 'Ip' },
  'confirm-before': { flags: 'p' },
  'copy-mode': { flags: 'qtu', noEffect: 'eH' },
  'detach-client': { flags: 'st' },
  'display-message': { flags: 'cFpt', noEffect: 'dN' },
  'display-panes': { flags: '', noEffect: 'bd' },
  'display-popup': { flags: 'BcCdEhtTwxy', noEffect: 'bsS' },
  'has-session': { flags: 't' },
  'if-shell': { flags: 'bFt' },
  'join-pane': { flags: 'bdhstv' },
  'kill-pane': { flags: 'at' },
  'kill-server': { flags: '' },
  'kill-session': { flags: 'at' },
  'kill-window': { flags: 'at' },
  'last-pane': { flags: 'tZ' },
  'last-window': { flags: 't' },
  'list-clients': { flags: 'Ft' },
  'list-panes': { flags: 'afFst' },
  'list-sessions': { flags: 'fF' },
  'list-windows': { flags: 'afFt' },
  'load-buffer': { flags: 'w' },
  'move-window': { flags: 'dst' },
  'new-session': { flags: 'AcdDFnPsxy', noEffect: 'E' },
  'new-window': { flags: 'abcdFknPt' },
  'next-layout': { flags: 't' },
  'next-window': { flags: 't' },
  'paste-buffer': { flags: 'dprt' },
  'previous-layout': { flags: 't' },
  'previous-window': { flags: 't' },
  'refresh-client': { flags: '', noEffect: 'St' },
  'rename-session': { flags: 't' },
  'rename-window': { flags: 't' },
  'resize-pane': { flags: 'DLRtUxyZ' },
  'rotate-window': { flags: 'DtU' },
  'run-shell': { flags: 'bt' },
  'select-layout': { flags: 'Enpt' },
  'select-pane': { flags: 'dDelLRtUZ', noEffect: 'P' },
  'select-window': { flags: 'lnptT' },
  'send-keys': { flags: 'lNtX' },
  'send-prefix': { flags: 't' },
  'set-buffer': { flags: 'w' },
  'set-option': { flags: 'agoqstuw' },
  'set-window-option': { flags: 'agoqtu' },
  'show-buffer': { flags: '' },
  'show-options': { flags: 'Agqstvw' },
  'show-window-options': { flags: 'gtv' },
  'source-file': { flags: 'q' },
  'split-window': { flags: 'bcdfFhlpPtv' },
  'start-server': { flags: '' },
  'swap-pane': { flags: 'dDstU' },
  'swap-window': { flags: 'dst' },
  'switch-client': { flags: 'clnpt', noEffect: 'E' },
  'unbind-key': { flags: 'nqT' },
} as const satisfies Record<string, Support>

export type SupportedName = keyof typeof SUPPORTED_COMMANDS

export interface SupportedCommand extends TmuxCommand {
  readonly name: SupportedName
}

export function isSupportedName(name: string): name is SupportedName {
  return Object.hasOwn(SUPPORTED_COMMANDS, name)
}

/** Parses the words of one command. Throws a `UsageError` that names what tmux, or else wtx, does not accept. */
export function parseSupportedCommand(words: readonly string[]): SupportedCommand {
  const { name, flags, operands } = parseCommand(words)
  if (!isSupportedName(name)) throw new UsageError(`wtx does not have tmux's command ${name}`)

  const support: Support = SUPPORTED_COMMANDS[name]
  const accepted = support.flags + (support.noEffect ?? '')
  const refused = Object.keys(flags).find((letter) => !accepted.includes(letter))
  if (refused) throw new UsageError(`${name}: wtx does not have the flag -${refused}`)
  return { name, flags, operands }
}
