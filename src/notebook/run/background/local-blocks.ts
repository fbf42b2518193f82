/** The background blocks of a `wtx run` on this machine. Such a block, often a server, runs on while later ones do. */
import { spawn, type ChildProcess } from 'node:child_process'
import { processesWithVariable, terminateAll } from '../script/process-tree.ts'
import { BLOCK_VARIABLE, ChildBlocks, type BlockShell } from './child-block.ts'
import { LocalStreams } from './local-streams.ts'
import { PROCESS_FUNCTIONS } from './process-functions.ts'

/**
 * The guard's script. Each line of its input has the blocks' present process ids. The input ends only if wtx is killed,
 * and the script then ends the blocks.
 */
const GUARD_SCRIPT = `${PROCESS_FUNCTIONS}
wtx_block_id=$1 wtx_has_blocks=1 wtx_blocks=
while read -r wtx_line; do wtx_blocks=$wtx_line; done
wtx_end_blocks`

/** Starts a shell that ends the blocks if wtx cannot. It has a Unix session of its own, so that Ctrl+C spares it. */
function startGuard(blockId: string): ChildProcess {
  const guard = spawn('/bin/sh', ['-c', GUARD_SCRIPT, 'wtx-guard', blockId], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  })
  // A run is still worth having without its guard.
  guard.on('error', () => {})
  guard.stdin?.on('error', () => {})
  return guard
}

export class LocalBlocks extends ChildBlocks {
  private readonly streams: LocalStreams
  private guard: ChildProcess | undefined

  constructor(shell: Omit<BlockShell, 'openStream'>) {
    const streams = new LocalStreams()
    super({ ...shell, openStream: (stream) => streams.open(stream), noteProcesses: () => this.informGuard() })
    this.streams = streams
  }

  /** Ends the blocks and everything that they have started. */
  async endAll(): Promise<void> {
    if (!this.hasStartedAny) return
    this.noteShellEnding({ state: 'stopped' })
    await terminateAll([...this.pids, ...processesWithVariable(BLOCK_VARIABLE, this.id)], 'SIGTERM')
    this.guard?.kill('SIGKILL')
    this.streams.close()
  }

  /** Sends the guard the blocks' present process ids, and starts it if this is the first time. */
  private informGuard(): void {
    this.guard ??= startGuard(this.id)
    this.guard.stdin?.write(`${[...this.pids].join(' ')}\n`)
  }
}
