/**
 * What a client and the daemon say to each other. Terminal bytes travel beside these messages, in frames of their own.
 *
 * The client says `hello`, with its command line. The daemon answers `accepted`, runs the line and sends its output.
 * It then sends either `exit`, or `attach` and the frames of a session until the client detaches.
 *
 * A link is the connection between the two. A frame of the link is one packet, and a frame of a session is one picture
 * of its screen.
 */
import type { Environment } from '../base/xdg.ts'
import type { Channel } from './channel.ts'

/** `hello`, `stderr` and `exit` keep their shape in every version, so that any two versions can explain a mismatch. */
export const PROTOCOL_VERSION = 1

/** What the client knows of the host terminal, which is the one that it runs in. */
export interface HostFacts {
  readonly cols: number
  readonly rows: number
  /** The path of the terminal's device, where the client can find that out. */
  readonly tty?: string
  /** The device's identity, as `DEVICE:INODE`. In a container, the same path can lead the daemon to another device. */
  readonly device?: string
  /** The variables that describe the terminal: `TERM`, `COLORTERM`, `NO_COLOR` and the locale. */
  readonly env: Environment
}

/** A copy of wtx on the daemon's machine. */
export interface Installation {
  /** The command that runs it. */
  readonly argv: readonly [node: string, launcher: string]
}

export interface Hello {
  readonly type: 'hello'
  /** The client's `PROTOCOL_VERSION`. */
  readonly protocol: number
  /** The client's release of wtx. */
  readonly version: string
  /** The arguments after `wtx`. */
  readonly argv: readonly string[]
  /** The client's directory. It is absent if that directory has been deleted. */
  readonly cwd?: string
  readonly env: Environment
  /** The bytes of the file that `-f` names, or of one line of `--control`, in base64. */
  readonly file?: string
  /** This is absent unless the client's standard input and output are both a terminal. */
  readonly terminal?: HostFacts
  /**
   * The copy of wtx that `restart-server` hands over to. It is the client's own, or with `--ssh` the one on the
   * daemon's machine that relays the connection.
   */
  readonly installation?: Installation
  /** Whether the client answers `readInput`. The first release does not. */
  readonly sendsInput?: boolean
  /** Whether the client comes through `--ssh`. */
  readonly remote?: boolean
  /** Whether another hello may follow on this link, after the daemon's `exit`. The daemon may still close it. */
  readonly keepOpen?: boolean
  /** A client that has lost its link sets this. The daemon then attaches it again, and does not run `argv`. */
  readonly resume?: Resume
}

/** What a client needs to get back to the session that it showed. */
export interface Resume {
  /** The daemon's process id. It is checked, since an unrelated later daemon may have reused the session's id. */
  readonly daemon: number
  /** The id of the session. */
  readonly session: number
  /** The id of the drop-down session (`quakeMode`) that was shown over that session, if any. */
  readonly dropdown?: number
  /**
   * The id that the daemon gave this client when it last attached. The daemon may not have noticed yet that it has
   * gone.
   */
  readonly client: number
}

export type ClientMessage =
  | Hello
  | { readonly type: 'resize'; readonly cols: number; readonly rows: number }
  /** The client has written everything that came before the daemon's `sync` to its terminal. */
  | { readonly type: 'synced' }
  /** The client has sent all the bytes that `readInput` asked for. */
  | { readonly type: 'inputEnd' }
  /** A client that comes through ssh checks that the link is alive. The answer is `pong`. */
  | { readonly type: 'ping' }
  /** The client has printed this text for its user. Attaching covers the text, so the daemon then shows it again. */
  | { readonly type: 'notice'; readonly text: string }

/** The line will run. Until this message comes, the client can safely send the line again. */
export interface Accepted {
  readonly type: 'accepted'
  readonly version: string
  readonly pid: number
  /**
   * A name for the daemon's code, which differs between any two builds. A daemon of the first release sends none, and
   * cannot restart.
   */
  readonly build?: string
}

export type DaemonMessage =
  | Accepted
  /**
   * Text for the client to print. `isEndless` marks output that never ends by itself, as that of `wtx events`. The
   * client exits when nobody reads such output any more.
   */
  | { readonly type: 'stdout' | 'stderr'; readonly text: string; readonly isEndless?: boolean }
  /** The client is to take over its terminal. This is sent again whenever the client shows another session. */
  | { readonly type: 'attach'; readonly resume: Resume }
  /** The client is to send its standard input as bytes, and stop once it has sent more than `maxBytes`. */
  | { readonly type: 'readInput'; readonly maxBytes: number }
  /** When the client gives its terminal back, this sequence undoes what the daemon has done to the cursor's style. */
  | { readonly type: 'cursorUndo'; readonly sequence: string }
  /** The client is to answer `synced`. */
  | { readonly type: 'sync' }
  | { readonly type: 'pong' }
  /** The client is to restore its terminal, print the notice if there is one, and exit with this code. */
  | { readonly type: 'exit'; readonly code: number; readonly notice?: string }

/** The client's end of a connection. */
export type LinkToDaemon = Channel<DaemonMessage, ClientMessage>

/** The daemon's end of a connection. */
export type LinkToClient = Channel<ClientMessage, DaemonMessage>

/** What a client can do, with the daemon's code but in its own process, when no daemon answers on a socket. */
export interface UnresponsiveDaemonTools {
  /**
   * Whether a daemon is running for this socket, or a standby, the process that holds its ptys and replaces it if it
   * dies.
   */
  isDaemonOrStandbyRunning(socketPath: string): boolean
  /** Ends the daemon, its standby and every program, and deletes the socket. */
  killServer(socketPath: string): Promise<void>
  /**
   * Asks the standby to start the next daemon from this copy of wtx, because the copy that it knows does not start.
   * Returns false if a daemon is running, or no standby is.
   */
  askStandbyToStartThisWtx(socketPath: string): boolean
}
