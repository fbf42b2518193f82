/**
 * The POSIX script that a host is sent when wtx has logged in. Nothing is installed or written there.
 *
 *     wtx ──▶ supervisor ──▶ the shell, in its command loop ──▶ output and tagged lines ──▶ wtx
 *
 * The supervisor hands each command on to the shell. Since it runs none itself, it can always answer a ping, and it
 * can end the commands when wtx asks or the link closes. Without a terminal, nothing else on the host would.
 *
 * The link is the connection to the host, such as ssh's input and output. A tagged line is a message to wtx amid the
 * output, known by a random word, its tag (see ../tagged-lines.ts).
 */
import { quoteWord } from '../../../base/shell-words.ts'
import { PROCESS_FUNCTIONS } from '../background/process-functions.ts'
import { commandLoopFor, FISH_EVALUATE, type LoopChannel } from '../script/command-loop.ts'
import { printTagged } from '../tagged-lines.ts'

/** The lines that are for the supervisor itself. No encoded command, and no tag, starts with a colon. */
export const REQUEST = {
  ping: ':ping',
  /** The shell's process id follows. */
  shell: ':shell',
  /** The process ids of the background blocks follow. */
  blocks: ':blocks',
  /** The shell's present children were left running on purpose, so a stop is not to end them. */
  spare: ':spare',
  /** The name of the signal for the shell and its command follows. */
  stop: ':stop',
  /** No more commands will come. */
  close: ':close',
  /** The shell has ended. */
  finish: ':finish',
} as const

/** The first words of the lines that carry the link's own tag. */
export const REPLY = { ready: 'ready', noShell: 'noShell', pong: 'pong', exit: 'exit', finished: 'finished' } as const

/**
 * Before an encoded command, this empty shell string tells the loop to leave the link's descriptor open for the
 * command. A background block needs that to send its output.
 */
export const KEEP_LINK_PREFIX = "''"

/**
 * How much of a background block's output goes into one tagged line. In hexadecimal it fits in 4096 bytes, which a pipe
 * takes in one piece.
 */
const OUTPUT_CHUNK_BYTES = 1900

/** The shell variable with the tag under which the shell reports a failed command that is ending it. */
export const EXIT_TAG_VARIABLE = '__wtx_exit_tag'

/**
 * Each command is followed by a line with a new tag, which the shell reads only when the command has ended. So no
 * command can know the tag that reports its end. The report is the exit code, the shell's id and its last job's id.
 *
 * On a host, the side descriptor is a copy of the script's first standard output, which reaches wtx even from inside a
 * pipeline.
 */
export const LINK_CHANNEL: LoopChannel = ({ number, hide, noInput }) => ({
  readLine: (builtin) => `IFS= ${builtin} read -r __wtx_line`,
  // `noInput` and `hide` are redirections, which keep a command from reading input and from the side descriptor.
  evaluate: [
    `case $__wtx_line in "${KEEP_LINK_PREFIX}"*) eval "$__wtx_command" ${noInput};;`,
    `*) eval "$__wtx_command" ${noInput} ${hide};; esac`,
  ].join(' '),
  report: (builtin) =>
    `IFS= ${builtin} read -r __wtx_tag; ${builtin} ${printTagged('$__wtx_tag', '$__wtx_status $$ ${!:-}')} >&${number}`,
  printExit: (builtin) => `${builtin} ${printTagged(`$${EXIT_TAG_VARIABLE}`, '$__wtx_code')}`,
  // Even inside a loop with a redirection, fish gives a command substitution the shell's own input. So the commands
  // come on a descriptor that only `sh` reads from.
  fishScript: [
    `while set __wtx_line (command sh -c 'read -r line <&8 && echo "$line"')`,
    FISH_EVALUATE,
    `command sh -c ${quoteWord(`read -r tag <&8; ${printTagged('$tag', '$0 $1 $2')} >&${number}`)} $status $fish_pid $last_pid`,
    'end',
  ].join('; '),
})

/**
 * Shell code to put after a command, which sends its output to wtx in tagged lines, as hexadecimal. A line with no data
 * marks the end.
 */
export function redirectionToLink(tag: string, descriptor: number): string {
  const script = [
    `while set -- $(dd bs=${OUTPUT_CHUNK_BYTES} count=1 2>/dev/null | od -An -v -tx1)`,
    `saved=$IFS; IFS=; ${printTagged(tag, '$*')}; IFS=$saved`,
    '[ "$#" -gt 0 ]; do :; done',
  ].join('; ')
  return `2>&1 ${descriptor}>&- | /bin/sh -c ${quoteWord(script)} >&${descriptor}`
}

/**
 * Returns the shell function `wtx_supervise`. `reply` makes the code that sends words to wtx under the link's tag.
 * `wtx_children`, `wtx_end` (which ends processes with their descendants) and `wtx_end_blocks` are `PROCESS_FUNCTIONS`.
 */
function supervisor(reply: (words: string) => string): string {
  return `
wtx_has_shell_gone() {
  # kill fails too for a shell that has become another user's process.
  [ -n "$wtx_shell" ] && ! kill -0 "$wtx_shell" && [ ! -d "/proc/$wtx_shell" ] && ! ps -p "$wtx_shell" >/dev/null
}
wtx_supervise() {
  trap '' HUP PIPE
  wtx_shell= wtx_spared= wtx_blocks= wtx_has_blocks=
  ${reply(`${REPLY.ready} $wtx_name`)}
  while IFS= read -r wtx_line; do
    case $wtx_line in
      # A command may have killed the process that would report the shell's exit.
      ${REQUEST.ping}) ${reply(REPLY.pong)}; wtx_has_shell_gone && wtx_shell= && break;;
      ${REQUEST.shell}*) wtx_shell=\${wtx_line#* };;
      ${REQUEST.blocks}*) wtx_has_blocks=1 wtx_blocks=\${wtx_line#${REQUEST.blocks}};;
      ${REQUEST.spare}) wtx_spared=$(wtx_children "$wtx_shell");;
      ${REQUEST.stop}*) exec >/dev/null; wtx_end "\${wtx_line#* }" $wtx_shell & ;;
      # The shell's input ends when this job has, so its traps run after the background blocks have gone.
      ${REQUEST.close}) wtx_end_blocks & exec >/dev/null; wtx_has_blocks=;;
      ${REQUEST.finish}) wtx_shell=; break;;
      *) printf '%s\\n' "$wtx_line";;
    esac
  done
  exec >/dev/null
  wait
  [ -z "$wtx_shell" ] || wtx_end TERM "$wtx_shell"
  wtx_end_blocks
}
`
}

/** Returns the code that starts the shell in its command loop. `name` is `program` without its folder. */
function shellCommand(name: string, program: string, { shellOptions, sideDescriptor }: RemoteScriptOptions): string {
  const script = quoteWord(commandLoopFor(name, sideDescriptor, LINK_CHANNEL).script)
  // Under sshd, bash would read ~/.bashrc, which the login has done already.
  const flags = [...(name === 'bash' ? ['--norc'] : []), ...shellOptions, '-c'].map(quoteWord).join(' ')
  const input = name === 'fish' ? ' 8<&0 </dev/null' : ''
  // The redirections are inside a subshell, so that a message of the outer shell, such as "Terminated", is not taken
  // for output.
  return `(exec ${quoteWord(program)} ${flags} ${script} ${quoteWord(name)} 2>&1${input})`
}

export interface RemoteScriptOptions {
  /** The tag of the link's own lines. */
  readonly tag: string
  /** The value of `WTX_BACKGROUND` in this link's background blocks, by which their processes are found. */
  readonly blockId: string
  /** The shell that the front matter asks for. By default it is bash, or else sh. */
  readonly shell: string | undefined
  /** The options on a script's `#!` line. */
  readonly shellOptions: readonly string[]
  /** The descriptor that leads to the link. No command uses its number. */
  readonly sideDescriptor: number
}

/**
 * Returns the whole script for one host. A shell may read ahead in its input, so wtx must send nothing more until the
 * script has replied that it is ready.
 */
export function remoteScript(options: RemoteScriptOptions): string {
  const { tag, blockId, shell, sideDescriptor } = options
  const reply = (words: string): string => `${printTagged(tag, words)} >&${sideDescriptor}`
  const programs = shell ? [shell.split(' ')[0]!] : ['bash', 'sh']
  const choices = programs.map((program) => {
    const name = program.slice(program.lastIndexOf('/') + 1)
    const choose = `wtx_name=${quoteWord(name)}; wtx_run_shell() { ${shellCommand(name, program, options)}; }`
    return `command -v ${quoteWord(program)} >/dev/null; then ${choose}`
  })
  // The braces make the shell read all of the script before it runs any.
  return `{
[ -z "\${ZSH_VERSION-}" ] || emulate sh
set +aeu
exec ${sideDescriptor}>&1
wtx_block_id=${blockId}
${PROCESS_FUNCTIONS}
${supervisor(reply)}
if ${choices.join('\nelif ')}
else ${reply(REPLY.noShell)}; exit 127
fi
wtx_supervise 2>/dev/null | { wtx_run_shell; ${reply(`${REPLY.exit} $?`)}; } 2>/dev/null
${reply(REPLY.finished)}
exit
}
`
}
