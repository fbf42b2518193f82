/** The man page, written in roff from the definitions of the commands and their flags. */
import type { Flags, Syntax } from '../src/actions/syntax.ts'
import { COMMANDS } from '../src/cli/command-table.ts'
import { GLOBAL_FLAGS } from '../src/cli/global-flags.ts'
import { flagLabel, usageOf } from '../src/cli/help.ts'

/** Escapes text for roff. Markdown's backticks are dropped, and a leading `.` or `'` is kept from starting a request. */
function escapeRoff(text: string): string {
  return text.replaceAll('\\', '\\e').replaceAll('-', '\\-').replaceAll('`', '').replace(/^[.']/, '\\&$&')
}

const bold = (text: string): string => `\\fB${text}\\fR`

/** One tagged paragraph (`.TP`) for each flag. */
function flagList(flags: Flags = {}): string {
  return Object.entries(flags)
    .map(([name, flag]) => `.TP\n${bold(escapeRoff(flagLabel(name, flag)))}\n${escapeRoff(flag.doc)}\n`)
    .join('')
}

/** A subsection (`.SS`) for one command. */
function commandSection(syntax: Syntax): string {
  return `.SS ${escapeRoff(usageOf(syntax))}\n${escapeRoff(syntax.doc)}\n${flagList(syntax.flags)}`
}

export function manPage(): string {
  const commands = Object.values(COMMANDS).flat().map(commandSection)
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
${flagList(GLOBAL_FLAGS)}.SH COMMANDS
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
