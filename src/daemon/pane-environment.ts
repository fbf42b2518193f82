/** The environment variables that a pane's programs get, and the files that those variables point at. */
import { existsSync, lstatSync, renameSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { homeOf, type Environment } from '../base/xdg.ts'
import { VERSION } from '../protocol/installation.ts'
import { runtimeFolder } from '../protocol/socket-path.ts'
import { PaneLauncher } from './pane-launcher.ts'

/** These variables describe the caller's own terminal or shell, and would mislead a program in the new pane. */
const CALLER_VARIABLES = new Set([
  'TMUX',
  'TMUX_PANE',
  'STY',
  'WINDOW',
  'WT_SESSION',
  'VTE_VERSION',
  'WINDOWID',
  'COLORFGBG',
  'TERM_FEATURES',
  'TERMINAL_EMULATOR',
  'MLTERM',
  'TERM_SESSION_ID',
  'TERMCAP',
  'COLUMNS',
  'LINES',
  'OLDPWD',
  // Shell integration sets these two, so that the daemon can join the halves of a line that the shell split at `;`.
  'WTX_CHAIN',
  'WTX_PROMPT',
])
/** The same holds for every variable whose name starts with one of these. */
const CALLER_VARIABLE_PREFIXES = [
  'ZELLIJ',
  'XTERM_',
  'GNOME_TERMINAL_',
  'TERMINATOR_',
  'TILIX_',
  'KITTY_',
  'WEZTERM_',
  'GHOSTTY_',
  'ITERM_',
  'ALACRITTY_',
  'KONSOLE_',
  'LC_TERMINAL',
]

/** The values of `TERM` that suit wtx's emulator, best first. */
const TERM_NAMES = ['xterm-256color', 'screen-256color', 'xterm', 'vt100'] as const
const SYSTEM_TERMINFO_FOLDERS = ['/etc/terminfo', '/lib/terminfo', '/usr/share/terminfo', '/usr/lib/terminfo']
const DEFAULT_PATH = '/usr/local/bin:/usr/bin:/bin'

function describesCaller(name: string): boolean {
  return CALLER_VARIABLES.has(name) || CALLER_VARIABLE_PREFIXES.some((prefix) => name.startsWith(prefix))
}

/** An entry is filed under its first letter (`x/xterm`), or on macOS under that letter's code (`78/xterm`). */
function hasTerminfoEntry(folder: string, termName: string): boolean {
  const subfolders = [termName.charAt(0), termName.charCodeAt(0).toString(16)]
  return subfolders.some((subfolder) => existsSync(join(folder, subfolder, termName)))
}

/** The best value for `TERM` that this machine has a terminfo entry for. */
function chooseTermName(env: Environment): string {
  const folders = [
    env.TERMINFO ?? '',
    join(homeOf(env), '.terminfo'),
    ...(env.TERMINFO_DIRS ?? '').split(':'),
    ...SYSTEM_TERMINFO_FOLDERS,
  ].filter((folder) => folder !== '')
  return TERM_NAMES.find((name) => folders.some((folder) => hasTerminfoEntry(folder, name))) ?? TERM_NAMES[0]
}

/** A value for `PATH` that has this folder first, and only there. */
function pathStartingWith(firstFolder: string | undefined, path: string): string {
  const otherFolders = path.split(':').filter((folder) => folder !== firstFolder)
  return [firstFolder, ...otherFolders].filter(Boolean).join(':')
}

export class PaneEnvironment {
  /** This writes the scripts named `wtx` and `tmux` that panes find on their PATH. */
  readonly launcher: PaneLauncher
  /** Panes reach the ssh agent through this symbolic link, so that old panes can follow a new login's agent. */
  private readonly agentLink: string

  constructor(
    private readonly socketPath: string,
    private readonly settingsFolder: string,
  ) {
    this.launcher = new PaneLauncher(socketPath)
    this.agentLink = join(runtimeFolder(socketPath), 'agent')
  }

  /** The environment of a new pane's program, made from that of whoever opened the pane. */
  forPane(callerEnv: Environment, paneId: number): Environment {
    const launcherFolder = this.launcher.ensureFolder()
    // A caller in a pane may have the folder of wtx's stand-in `tmux` on its PATH. Only `posingAsTmux` passes that on.
    const callerFolders = (callerEnv.PATH ?? DEFAULT_PATH).split(':')
    const inherited = Object.fromEntries(Object.entries(callerEnv).filter(([name]) => !describesCaller(name)))
    return {
      ...inherited,
      ...this.sshAgentVariables(callerEnv),
      PATH: pathStartingWith(
        launcherFolder,
        callerFolders.filter((folder) => folder !== this.launcher.tmuxFolder).join(':'),
      ),
      TERM: chooseTermName(callerEnv),
      COLORTERM: 'truecolor',
      TERM_PROGRAM: 'wtx',
      TERM_PROGRAM_VERSION: VERSION,
      WTX_PANE: `%${paneId}`,
      WTX_DAEMON: String(process.pid),
      WTX_SOCKET: this.socketPath,
      WTX_SETTINGS_DIR: this.settingsFolder,
      // This is Windows Terminal's name for the same variable.
      WT_SETTINGS_DIR: this.settingsFolder,
    }
  }

  /** Adds to a pane's environment what makes a tool take wtx for tmux. */
  posingAsTmux(env: Environment, sessionId: number): Environment {
    const folder = this.launcher.ensureTmuxFolder()
    // Without wtx's stand-in `tmux` script, `TMUX` would send a real tmux to wtx's socket.
    if (!folder) return env
    return {
      ...env,
      PATH: pathStartingWith(folder, env.PATH!),
      TMUX: `${this.socketPath},${process.pid},${sessionId}`,
      TMUX_PANE: env.WTX_PANE!,
    }
  }

  /** Points every pane at the ssh agent of this environment, if it has one. */
  followSshAgent({ SSH_AUTH_SOCK: agentSocket }: Environment): void {
    if (!agentSocket?.startsWith('/') || agentSocket === this.agentLink) return
    try {
      // A rename replaces the link in one step, so that no pane finds it missing.
      const newLink = `${this.agentLink}.new`
      rmSync(newLink, { force: true })
      symlinkSync(agentSocket, newLink)
      renameSync(newLink, this.agentLink)
    } catch {
      // Without the link, a pane keeps `SSH_AUTH_SOCK` as its caller had it.
    }
  }

  private sshAgentVariables(callerEnv: Environment): Environment {
    // `existsSync` follows the link, so this also replaces a link whose agent has gone.
    if (!existsSync(this.agentLink)) this.followSshAgent(callerEnv)
    const usesLink = callerEnv.SSH_AUTH_SOCK && lstatSync(this.agentLink, { throwIfNoEntry: false })
    return usesLink ? { SSH_AUTH_SOCK: this.agentLink } : {}
  }
}
