/** What a pane's programs find in their environment. */
import { existsSync, lstatSync, mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { quoteWord } from '../base/shell-words.ts'
import { homeOf, type Environment } from '../base/xdg.ts'
import { VERSION, WTX_ARGV } from '../protocol/installation.ts'
import { ensurePrivateFolder, runtimeFolder } from '../protocol/places.ts'

/** These describe the terminal that the caller was in, and would mislead programs about the pane. */
const ABOUT_THE_HOST =
  /^(TMUX|TMUX_PANE|STY|WINDOW|ZELLIJ.*|WT_SESSION|KITTY_.*|WEZTERM_.*|GHOSTTY_.*|ITERM_.*|ALACRITTY_.*|KONSOLE_.*|VTE_VERSION|TERM_SESSION_ID|LC_TERMINAL.*|TERMCAP|COLUMNS|LINES|OLDPWD|WTX_CHAIN|WTX_PROMPT)$/

function bestTerm(env: Environment): string {
  const folders = [
    env.TERMINFO,
    join(homeOf(env), '.terminfo'),
    ...(env.TERMINFO_DIRS ?? '').split(':'),
    '/etc/terminfo',
    '/lib/terminfo',
    '/usr/share/terminfo',
    '/usr/lib/terminfo',
  ]
  const known = (name: string): boolean =>
    folders.some(
      (folder) =>
        folder && [name[0]!, name.charCodeAt(0).toString(16)].some((letter) => existsSync(join(folder, letter, name))),
    )
  return ['xterm-256color', 'screen-256color', 'xterm', 'vt100'].find(known) ?? 'xterm-256color'
}

export class PaneEnvironment {
  private readonly folder: string
  private readonly agentLink: string

  constructor(
    private readonly socket: string,
    private readonly settingsFolder: string,
  ) {
    this.folder = runtimeFolder(socket)
    this.agentLink = join(this.folder, 'agent')
  }

  of(env: Environment, paneId: number): Environment {
    const bin = this.ensureLauncher()
    if (!existsSync(this.agentLink)) this.followAgent(env)
    const hasAgent = env.SSH_AUTH_SOCK && lstatSync(this.agentLink, { throwIfNoEntry: false })
    return {
      ...Object.fromEntries(Object.entries(env).filter(([name]) => !ABOUT_THE_HOST.test(name))),
      ...(hasAgent ? { SSH_AUTH_SOCK: this.agentLink } : {}),
      PATH: [bin, ...(env.PATH ?? '/usr/local/bin:/usr/bin:/bin').split(':').filter((folder) => folder !== bin)]
        .filter(Boolean)
        .join(':'),
      TERM: bestTerm(env),
      COLORTERM: 'truecolor',
      TERM_PROGRAM: 'wtx',
      TERM_PROGRAM_VERSION: VERSION,
      WTX_PANE: `%${paneId}`,
      WTX_DAEMON: String(process.pid),
      WTX_SOCKET: this.socket,
      WTX_SETTINGS_DIR: this.settingsFolder,
      WT_SETTINGS_DIR: this.settingsFolder,
    }
  }

  /** Panes reach the SSH agent through a link, which follows the latest login that has one. */
  followAgent({ SSH_AUTH_SOCK: agent }: Environment): void {
    if (!agent?.startsWith('/') || agent === this.agentLink) return
    try {
      const fresh = `${this.agentLink}.new`
      rmSync(fresh, { force: true })
      symlinkSync(agent, fresh)
      renameSync(fresh, this.agentLink)
    } catch {
      // Panes then keep the variable as their caller had it.
    }
  }

  /** The folder of a `wtx` that is this one, whether or not the user has installed it. */
  private ensureLauncher(): string | undefined {
    const bin = join(this.folder, 'bin')
    try {
      if (existsSync(join(bin, 'wtx'))) return bin
      ensurePrivateFolder(this.folder)
      mkdirSync(bin, { recursive: true })
      writeFileSync(join(bin, 'new'), `#!/bin/sh\nexec ${WTX_ARGV.map(quoteWord).join(' ')} "$@"\n`, { mode: 0o700 })
      renameSync(join(bin, 'new'), join(bin, 'wtx'))
      return bin
    } catch {
      return undefined
    }
  }
}
