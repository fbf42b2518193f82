/** tmux's commands on sessions, clients and the server. */
import { Failure } from '../../base/errors.ts'
import type { TmuxFlags } from '../../tmux/arguments.ts'
import type { Session } from '../../workspace/model.ts'
import { currentPaneOf, sessionsOf } from './targets.ts'
import { idOf, type Translations, type Translator } from './translator.ts'

/** A target, such as the `work:2.1` after `-t`, has `:` and `.` as separators, so tmux replaces them in a name. */
export const sessionNameOf = (written: string): string => written.replace(/[:.]/g, '_')

/** Throws unless the caller has a terminal in which to attach, or a client that can switch. */
export function requireScreen({ context: { caller } }: Translator): void {
  const hasScreen = caller.viewer ?? caller.ownTerminalSize ?? caller.pane?.session.clients[0]
  if (!hasScreen) throw new Failure('open terminal failed: not a terminal')
}

/**
 * Shows a session to the caller. A caller that runs in a terminal outside wtx attaches as a new client. If the caller
 * is a key, or a program in a pane, the client that is already attached switches to the session.
 */
export async function showSession(tmux: Translator, session: Session, { detachOthers = false } = {}): Promise<void> {
  requireScreen(tmux)
  const pane = currentPaneOf(session)
  if (tmux.context.caller.ownTerminalSize) {
    await tmux.run(pane, { action: 'attach', session: session.name, detachOthers })
  } else {
    await tmux.run(tmux.findPaneOfClient(undefined), { action: 'switchSession', session: session.name })
    if (detachOthers) await tmux.run(pane, { action: 'detach', clients: 'others' })
  }
  // The line's later commands act on this pane.
  tmux.makeCurrent(pane)
}

/** Returns the target's session. For a target such as `work:2.1`, it also selects that tab and that pane. */
async function selectTarget(tmux: Translator, target: string | undefined): Promise<Session> {
  const pane = tmux.find(target, 'session')
  if (pane !== currentPaneOf(pane.session)) await tmux.run(pane, { action: 'focusPane', pane: idOf(pane) })
  return pane.session
}

/** Reads the `-n`, `-p` or `-l` of `switch-client`. The `last` session is the one that was used before this one. */
function switchDirectionOf(flags: TmuxFlags): string | undefined {
  if ('n' in flags) return 'next'
  if ('p' in flags) return 'previous'
  return 'l' in flags ? 'last' : undefined
}

export const sessionTranslations = {
  // There is nothing to do, since the client has already started the daemon.
  'start-server'() {},

  // `find` throws if there is no such session, which gives the exit code that scripts test.
  'has-session'(tmux, { flags }) {
    tmux.find(flags.t, 'session')
  },

  async 'attach-session'(tmux, { flags }) {
    if (!tmux.hasSession) throw new Failure('no sessions')
    await showSession(tmux, await selectTarget(tmux, flags.t), { detachOthers: 'd' in flags })
  },

  async 'switch-client'(tmux, { flags }) {
    const direction = switchDirectionOf(flags)
    // A client is represented by the focused pane of the session that it shows.
    const clientPane = tmux.findPaneOfClient(flags.c)
    if (direction) {
      await tmux.run(clientPane, { action: 'switchSession', direction })
    } else {
      const session = await selectTarget(tmux, flags.t)
      await tmux.run(clientPane, { action: 'switchSession', session: session.name })
      tmux.makeCurrent(currentPaneOf(session))
    }
  },

  async 'detach-client'(tmux, { flags }) {
    if (flags.s === undefined) await tmux.run(tmux.findPaneOfClient(flags.t), { action: 'detach', clients: 'current' })
    else await tmux.run(tmux.find(flags.s, 'session'), { action: 'detach', clients: 'all' })
  },

  async 'choose-tree'(tmux, { flags }) {
    await tmux.run(tmux.findPaneOfClient(undefined), { action: 's' in flags ? 'sessionSwitcher' : 'sessionTree' })
  },

  // There is nothing to do, since wtx redraws whenever something changes.
  'refresh-client'() {},

  async 'rename-session'(tmux, { flags, operands }) {
    const pane = tmux.find(flags.t, 'session')
    // In the names of actions, which are Windows Terminal's, a window is a session.
    await tmux.run(pane, { action: 'renameWindow', name: sessionNameOf(tmux.expand(operands[0]!, pane)) })
  },

  async 'kill-session'(tmux, { flags }) {
    const { session } = tmux.find(flags.t, 'session')
    // `-a` closes every session but the target.
    const sessionsToClose =
      'a' in flags ? sessionsOf(tmux.context.workspace).filter((other) => other !== session) : [session]
    for (const each of sessionsToClose) await tmux.run(currentPaneOf(each), { action: 'closeWindow' })
  },

  async 'kill-server'(tmux) {
    await tmux.run(tmux.current, { action: 'quit' })
  },
} satisfies Translations
