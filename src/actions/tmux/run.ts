/** Runs a line of tmux's commands. Each command is translated into wtx's actions, and can do only what they can. */
import { resolve } from 'node:path'
import { Failure } from '../../base/errors.ts'
import { socketPath } from '../../protocol/socket-path.ts'
import type { TmuxFlags } from '../../tmux/arguments.ts'
import { TMUX_VERSION } from '../../tmux/command-table.ts'
import type { SupportedCommand } from '../../tmux/support.ts'
import type { ActionContext } from '../context.ts'
import { listingTranslations } from './listings.ts'
import { openingTranslations } from './opening.ts'
import { optionTranslations } from './options.ts'
import { paneTranslations } from './panes.ts'
import { scriptTranslations } from './scripts.ts'
import { sessionTranslations } from './sessions.ts'
import { textTranslations } from './text.ts'
import { Translator } from './translator.ts'
import { windowTranslations } from './windows.ts'

/** The parsed words that follow `wtx tmux`. */
export interface TmuxLine {
  /** The options that come before the first command, such as `-S PATH`, by their letters. */
  readonly options: TmuxFlags
  readonly commands: readonly SupportedCommand[]
}

const TRANSLATIONS = {
  ...openingTranslations,
  ...sessionTranslations,
  ...windowTranslations,
  ...paneTranslations,
  ...textTranslations,
  ...listingTranslations,
  ...scriptTranslations,
  ...optionTranslations,
}

/**
 * Throws if `-S` or `-L` chooses a server other than this daemon, such as a real tmux. wtx cannot reach that server,
 * and running the line here instead would act on the wrong sessions.
 */
function refuseOtherServer({ caller }: ActionContext, { S: path, L: name = 'default' }: TmuxFlags): void {
  const cwd = caller.cwd ?? '/'
  const { WTX_SOCKET: socket } = caller.env
  // Without WTX_SOCKET, the caller has reached this daemon through the default socket.
  const ownPath = socketPath(socket ? { WTX_SOCKET: resolve(cwd, socket) } : {})
  const advice = 'wtx never connects to a real tmux, and WTX_SOCKET chooses among its own daemons'
  if (path !== undefined && resolve(cwd, path) !== ownPath) throw new Failure(`${path} is not wtx's socket: ${advice}`)
  if (name !== 'default') throw new Failure(`-L ${name} names another server: ${advice}`)
}

/**
 * Whether a line opens a picker in the way that `fzf-tmux` does: it turns `remain-on-exit` off, and splits off a pane
 * with a program. The caller then waits for the user's choice in that pane.
 */
function opensPicker(commands: readonly SupportedCommand[]): boolean {
  const closesOnExit = commands.some(({ operands }) => operands.join(' ') === 'remain-on-exit off')
  return closesOnExit && commands.some(({ name, operands }) => name === 'split-window' && operands.length > 0)
}

export async function runTmuxLine(context: ActionContext, { options, commands }: TmuxLine): Promise<void> {
  if ('V' in options) return context.caller.print(`tmux ${TMUX_VERSION}\n`)
  refuseOtherServer(context, options)
  const tmux = new Translator(context, TRANSLATIONS)
  tmux.opensPicker = opensPicker(commands)
  await tmux.runCommands(commands)
  context.exitCode = tmux.exitCode
}
