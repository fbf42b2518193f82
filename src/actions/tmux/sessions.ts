/** tmux's commands on sessions, clients and the server. */
import { Failure } from '../../base/errors.ts'
import type { TmuxFlags } from '../../tmux/arguments.ts'
import type { Session } from '../../workspace/model.ts'
import { currentPaneOf, sessionsOf } from './targets.ts'
import { idOf, type Translations, type Translator } from './translator.ts'

/** A target uses `:` and `.` as separators, so tmux replaces them in a session's name. */
export const sessionNameOf = (written: string): string => written.replace(/[:.]/g, '_')

/** Throws unless the caller has a terminal in which to attach, or a client that can switch. */
export function requireScreen({ context: { caller } }: Translator): void {
  const hasScreen = caller.viewer ?? caller.ownTerminalSize ?? caller.pane?.session.clients[0]
  if (!hasScreen) throw new Failure('open terminal failed: not a terminal')
}

/** A caller with a terminal of its own becomes a new client. From a key or a pane, the present client switches. */
export async function showSession(tmux: Translator, session: Session, { detachOthers = false } = {}): Promise<void> {
  requireScreen(tmux)
  const pane = currentPaneOf(session)
  if (tmux.context.caller.ownTerminalSize) {
    await tmux.run(pane, { action: 'attach', session: session.name, detachOthers })
  } else {
    await tmux.run(tmux.findClient(undefined), { action: 'switchSession', session: session.name })
    if (detachOthers) await tmux.run(pane, { action: 'detach', clients: 'others' })
  }
  tmux.makeCurrent(pane)
}

/** A target such as `work:2.1` also selects that window and that pane. */
async function selectTarget(tmux: Translator, target: string | undefined): Promise<Session> {
  const pane = tmux.find(target, 'session')
  if (pane !== currentPaneOf(pane.session)) await tmux.run(pane, { action: 'focusPane', pane: idOf(pane) })
  return pane.session
}

function switchDirectionOf(flags: TmuxFlags): string | undefined {
  if ('n' in flags) return 'next'
  if ('p' in flags) return 'previous'
  return 'l' in flags ? 'last' : undefined
}

export const sessionTranslations = {
  // The client has started the daemon already.
  'start-server'() {},

  'has-session'(tmux, { flags }) {
    tmux.find(flags.t, 'session')
  },

  async 'attach-session'(tmux, { flags }) {
    if (!tmux.hasSession) throw new Failure('no sessions')
    await showSession(tmux, await selectTarget(tmux, flags.t), { detachOthers: 'd' in flags })
  },

  async 'switch-client'(tmux, { flags }) {
    const direction = switchDirectionOf(flags)
    const client = tmux.findClient(flags.c)
    if (direction) {
      await tmux.run(client, { action: 'switchSession', direction })
    } else {
      const session = await selectTarget(tmux, flags.t)
      await tmux.run(client, { action: 'switchSession', session: session.name })
      tmux.makeCurrent(currentPaneOf(session))
    }
  },

  async 'detach-client'(tmux, { flags }) {
    if (flags.s === undefined) await tmux.run(tmux.findClient(flags.t), { action: 'detach', clients: 'current' })
    else await tmux.run(tmux.find(flags.s, 'session'), { action: 'detach', clients: 'all' })
  },

  async 'choose-tree'(tmux, { flags }) {
    await tmux.run(tmux.findClient(undefined), { action: 's' in flags ? 'sessionSwitcher' : 'sessionTree' })
  },

  // wtx draws whatever has changed by itself.
  'refresh-client'() {},

  async 'rename-session'(tmux, { flags, operands }) {
    const pane = tmux.find(flags.t, 'session')
    await tmux.run(pane, { action: 'renameWindow', name: sessionNameOf(tmux.expand(operands[0]!, pane)) })
  },

  async 'kill-session'(tmux, { flags }) {
    const { session } = tmux.find(flags.t, 'session')
    const doomed = 'a' in flags ? sessionsOf(tmux.context.workspace).filter((other) => other !== session) : [session]
    for (const each of doomed) await tmux.run(currentPaneOf(each), { action: 'closeWindow' })
  },

  async 'kill-server'(tmux) {
    await tmux.run(tmux.current, { action: 'quit' })
  },
} satisfies Translations
