/** What a client and the daemon say to each other. Terminal bytes travel beside these, unwrapped. */
import type { Environment } from '../base/xdg.ts'

/** `hello`, `stderr` and `exit` keep their shape in every version, so that any two can explain a mismatch. */
export const PROTOCOL_VERSION = 1

export interface HostFacts {
  readonly cols: number
  readonly rows: number
  /** Its device, where the client can tell. */
  readonly tty?: string
  /** Which device that is to the client, since a path may mean another in a container. */
  readonly device?: string
  /** The variables that describe the terminal: `TERM`, `COLORTERM` and the locale. */
  readonly env: Environment
}

export interface Hello {
  readonly type: 'hello'
  readonly protocol: number
  readonly version: string
  readonly argv: readonly string[]
  /** Absent if that directory has been deleted. */
  readonly cwd?: string
  readonly env: Environment
  /** The bytes of the file that `-f` names, in base64. */
  readonly file?: string
  /** Absent unless standard input and output are both a terminal. */
  readonly terminal?: HostFacts
  /** It came through `--ssh`. */
  readonly remote?: boolean
  /** In place of a line: attach to this session again, after a lost link. */
  readonly resume?: Resume
}

export interface Resume {
  readonly daemon: number
  readonly session: number
  /** The session that had dropped down over it. */
  readonly dropdown?: number
  /** The attachment that was lost, which the daemon may still think alive. */
  readonly client: number
}

export type ClientMessage =
  | Hello
  | { readonly type: 'resize'; readonly cols: number; readonly rows: number }
  /** Everything up to the daemon's `sync` has been written to the terminal. */
  | { readonly type: 'synced' }
  | { readonly type: 'ping' }

export type DaemonMessage =
  /** The line will run. Until this comes, it is safe to send it again. */
  | { readonly type: 'accepted'; readonly version: string; readonly pid: number }
  | { readonly type: 'stdout' | 'stderr'; readonly text: string }
  /** Take over the terminal. Sent again whenever the client shows another session. */
  | { readonly type: 'attach'; readonly resume: Resume }
  | { readonly type: 'sync' }
  | { readonly type: 'pong' }
  /** `notice` is printed once the terminal is restored. */
  | { readonly type: 'exit'; readonly code: number; readonly notice?: string }
