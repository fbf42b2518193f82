/** The man page, from the definitions. */
import type { Flags } from '../src/actions/syntax.ts'
import { COMMANDS } from '../src/cli/command-table.ts'
import { GLOBAL_FLAGS } from '../src/cli/global-flags.ts'
import { flagLabel, usageOf } from '../src/cli/help.ts'

const roff = (text: string): string =>
  text.replaceAll('\\', '\\e').replaceAll('-', '\\-').replaceAll('`', '').replace(/^[.']/, '\\&$&')

const items = (flags: Flags = {}): string =>
  Object.entries(flags)
    .map(([name, flag]) => `.TP\n\\fB${roff(flagLabel(name, flag))}\\fR\n${roff(flag.doc)}\n`)
    .join('')

export function manPage(): string {
  const commands = Object.values(COMMANDS)
    .flat()
    .map((syntax) => `.SS ${roff(usageOf(syntax))}\n${roff(syntax.doc)}\n${items(syntax.flags)}`)
  return `.TH WTX 1
.SH NAME
wtx \\- a terminal multiplexer with a notebook side pane
.SH SYNOPSIS
.B wtx
[options] [command [\\e; command]...]
.SH DESCRIPTION
wtx gives tabs and split panes in any terminal, and keeps them running in a daemon.
A notebook pane shows a README or text file beside the shell, sends its commands there, and shows how each went.
Run \\fBwtx tour\\fR to learn it; \\fBctrl+b ?\\fR lists the keys.
.SH OPTIONS
${items(GLOBAL_FLAGS)}.SH COMMANDS
${commands.join('')}.SH EXIT STATUS
0 when done, 1 when it could not be done, 2 when the line is wrong, and 124 when a wait timed out.
Commands that wait for a program exit with its code.
.SH ENVIRONMENT
.TP
.B WTX_SOCKET
The daemon's socket.
.TP
.B WTX_SETTINGS_DIR
The folder of settings.json; by default ~/.config/wtx.
.TP
.B WTX_SSH
The command that \\-\\-ssh runs in place of ssh.
`
}
