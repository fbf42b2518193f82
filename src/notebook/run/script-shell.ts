/** The one shell of `wtx run`. It has the caller's own input and output, and takes its commands on the side. */
import { spawn, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { constants } from 'node:os'
import { basename } from 'node:path'
import { createInterface } from 'node:readline'
import type { Duplex } from 'node:stream'
import { Failure } from '../../base/errors.ts'
import { quoteWord } from '../../base/shell-words.ts'
import type { Environment } from '../../base/xdg.ts'
import { findProgram } from '../../settings/programs.ts'

/** A descriptor that scripts are unlikely to use, and that every shell can name. */
const SIDE = 9

/**
 * Each line on the side is a command with its line ends escaped, and the answer is its status. The inner loop
 * takes a stray `break`, and the braces keep wtx's own lines out of `set -x`. It is all one line, for `$LINENO`.
 */
const POSIX_LOOP = [
  `__wtx_nl='\n'; __wtx_status=0; __wtx_return() { return "$1"; }`,
  `while { IFS= read -r __wtx_line <&${SIDE} && eval "__wtx_command=$__wtx_line"; } 2>/dev/null`,
  `do while { [ -n "$__wtx_line" ] && __wtx_line=; } 2>/dev/null`,
  `do { __wtx_return "$__wtx_status" && :; } 2>/dev/null; eval "$__wtx_command" ${SIDE}<&-; done`,
  `{ __wtx_status=$?; echo "$__wtx_status" >&${SIDE}; } 2>/dev/null; done`,
].join('; ')
/** fish cannot redirect from a descriptor that it was given, so `sh` does that for it. */
const FISH_LOOP = [
  `while set __wtx_line (sh -c 'read -r line <&${SIDE} && echo "$line"')`,
  'eval (string unescape --style=url -- $__wtx_line | string collect)',
  `sh -c "echo $status >&${SIDE}"; end`,
].join('; ')

export class ScriptShell {
  readonly name: string
  /** A command ended the shell itself. */
  ended = false
  private readonly child: ChildProcess
  private readonly side: Duplex
  private readonly statuses: AsyncIterator<string>
  private readonly exit: Promise<number>

  /** By default bash, with none of the user's files, so that a run is the same on every machine. */
  constructor(
    wanted: string | undefined,
    cwd: string,
    env: Environment,
    output: 'inherit' | Record<'stdout' | 'stderr', (text: string) => void>,
  ) {
    const program = wanted ? findProgram(wanted.split(' ')[0]!, env) : (findProgram('bash', env) ?? '/bin/sh')
    if (!program) throw new Failure(`the front matter asks for the shell "${wanted}", which is not on PATH`)
    this.name = basename(program)
    const script =
      this.name === 'fish' ? FISH_LOOP : `${this.name === 'bash' ? 'shopt -s expand_aliases; ' : ''}${POSIX_LOOP}`
    const standard =
      output === 'inherit' ? (['inherit', 'inherit', 'inherit'] as const) : (['ignore', 'pipe', 'pipe'] as const)
    this.child = spawn(program, ['-c', script, this.name], {
      cwd,
      env: { ...env, PWD: cwd },
      stdio: [...standard, ...Array<'ignore'>(SIDE - 3).fill('ignore'), 'pipe'],
    })
    if (output !== 'inherit')
      for (const stream of ['stdout', 'stderr'] as const)
        this.child[stream]!.setEncoding('utf8').on('data', output[stream])
    this.side = (this.child.stdio as unknown[])[SIDE] as Duplex
    this.side.on('error', () => {})
    const lines = createInterface({ input: this.side }).on('error', () => {})
    this.statuses = lines[Symbol.asyncIterator]()
    this.exit = once(this.child, 'exit').then(([code, signal]) => {
      this.ended = true
      return (code as number | null) ?? 128 + constants.signals[signal as NodeJS.Signals]
    })
  }

  /** Resolves to its exit code. */
  run(command: string): Promise<number> {
    this.side.write(
      this.name === 'fish'
        ? `${Buffer.from(command).toString('hex').toUpperCase().replace(/../g, '%$&')}\n`
        : `${command.split('\n').map(quoteWord).join('"$__wtx_nl"')}\n`,
    )
    const status = this.statuses.next().then(
      ({ done, value }) => (done ? this.exit : Number(value)),
      () => this.exit,
    )
    return Promise.race([status, this.exit])
  }

  /** Lets the shell finish, which runs its traps. */
  async close(): Promise<void> {
    this.side.end()
    await this.exit
    this.side.destroy()
  }
}
