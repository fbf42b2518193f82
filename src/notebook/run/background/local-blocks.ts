/** The background blocks of a `wtx run` on this machine. */
import { processesWithVariable, terminateAll } from '../script/process-tree.ts'
import { BLOCK_VARIABLE, ChildBlocks, type BlockShell } from './child-block.ts'
import { LocalStreams } from './local-streams.ts'

export class LocalBlocks extends ChildBlocks {
  private readonly streams: LocalStreams

  constructor(shell: Omit<BlockShell, 'openStream'>) {
    const streams = new LocalStreams()
    super({ ...shell, openStream: (stream) => streams.open(stream) })
    this.streams = streams
  }

  /** Ends the blocks and everything that they have started. */
  async endAll(): Promise<void> {
    if (!this.hasStartedAny) return
    this.expectEnd({ state: 'stopped' })
    await terminateAll([...this.pids, ...processesWithVariable(BLOCK_VARIABLE, this.id)], 'SIGTERM')
    this.streams.close()
  }
}
