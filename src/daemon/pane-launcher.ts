/** The script named `wtx` that is first on every pane's PATH, so that panes find wtx even if it is not installed. */
import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { PRIVATE_SCRIPT_MODE } from '../base/file-modes.ts'
import { quoteWord } from '../base/shell-words.ts'
import { WTX_ARGV } from '../protocol/installation.ts'
import type { Installation } from '../protocol/messages.ts'
import { ensurePrivateFolder, runtimeFolder } from '../protocol/socket-path.ts'

/**
 * Shell code that runs the first other `wtx` on PATH. It skips relative folders. It also skips `SOCKET.d/bin`, where
 * every daemon keeps a script like this one, since two such scripts would run each other for ever.
 */
const SEARCH_PATH = `
set -f
IFS=:
for folder in $PATH; do
  case $folder in *.d/bin | *.d/bin/ | [!/]* | '') continue ;; esac
  [ -x "$folder/wtx" ] && [ ! "$folder/wtx" -ef "$0" ] && exec "$folder/wtx" "$@"
done`

const MOVED_MESSAGE =
  'wtx: wtx has been moved or removed, and there is no other on PATH; run "wtx restart-server" where wtx works'

/** A line of shell code that runs this copy of wtx, if its Node and its launcher are both still there. */
function runIfPresent({ argv }: Installation): string {
  const [node, launcher] = argv.map(quoteWord)
  return `[ -x ${node} ] && [ -f ${launcher} ] && exec ${node} ${launcher} "$@"`
}

/** The script runs the daemon's own copy of wtx. If that has moved, as when nvm changes Node, it looks for another. */
function launcherScript(other: Installation | undefined): string {
  // `WTX_ARGV` is the path of Node, and then that of `bin/wtx.cjs`, which is the launcher meant here.
  const ownLauncher = quoteWord(WTX_ARGV[1])
  const lines = [
    '#!/bin/sh',
    runIfPresent({ argv: WTX_ARGV }),
    other && runIfPresent(other),
    `[ -f ${ownLauncher} ] && command -v node >/dev/null && exec node ${ownLauncher} "$@"`,
    SEARCH_PATH,
    `echo ${quoteWord(MOVED_MESSAGE)} >&2`,
    'exit 127\n',
  ]
  return lines.filter(Boolean).join('\n')
}

export function paneLauncherPath(socketPath: string): string {
  return join(runtimeFolder(socketPath), 'bin', 'wtx')
}

/** Writes the scripts named `wtx` and `tmux` that panes find on their PATH. */
export class PaneLauncher {
  /** The folder of the script named `tmux`, which is on PATH only with the setting `compatibility.tmux`. */
  readonly tmuxFolder: string
  private readonly path: string
  /** The last copy of wtx, other than the daemon's own, that a client ran. */
  private other: Installation | undefined

  constructor(private readonly socketPath: string) {
    this.path = paneLauncherPath(socketPath)
    this.tmuxFolder = join(runtimeFolder(socketPath), 'tmux-bin')
  }

  /** Returns the script's folder, or nothing if the script is missing and cannot be written. */
  ensureFolder(): string | undefined {
    return existsSync(this.path) || this.write() ? dirname(this.path) : undefined
  }

  /** Returns `tmuxFolder`, or nothing if its script is missing and cannot be written. */
  ensureTmuxFolder(): string | undefined {
    const path = join(this.tmuxFolder, 'tmux')
    // The script names its daemon, since a tool may run it with an empty environment.
    const script = `#!/bin/sh\nWTX_SOCKET=${quoteWord(this.socketPath)} exec ${quoteWord(this.path)} tmux "$@"\n`
    return existsSync(path) || this.writeScript(path, script) ? this.tmuxFolder : undefined
  }

  /** Makes the script fall back on this copy of wtx, which is known to work because a client has just run from it. */
  noteInstallation(installation: Installation): void {
    const isKnown = [WTX_ARGV, this.other?.argv].some((argv) => String(argv) === String(installation.argv))
    if (isKnown) return
    this.other = installation
    this.write()
  }

  /** Replaces the script, which may be that of an earlier daemon. Returns whether it could. */
  write(): boolean {
    return this.writeScript(this.path, launcherScript(this.other))
  }

  private writeScript(path: string, script: string): boolean {
    try {
      ensurePrivateFolder(runtimeFolder(this.socketPath))
      mkdirSync(dirname(path), { recursive: true })
      const temporaryFile = join(dirname(path), 'new')
      writeFileSync(temporaryFile, script, { mode: PRIVATE_SCRIPT_MODE })
      renameSync(temporaryFile, path)
      return true
    } catch {
      return false
    }
  }
}
