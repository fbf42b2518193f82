/**
 * Starts a notebook's background block in a pane of its own. The block needs the variables that the target's shell has
 * exported, so wtx first has that shell write them into a named pipe, which keeps them off the screen and off the disk.
 */
import { causeOf } from '../../../base/errors.ts'
import { quoteWord } from '../../../base/shell-words.ts'
import type { Terminal } from '../../../terminal/terminal.ts'
import type { Step, StepEnding } from '../step.ts'
import { jobFrom, type BlockJob } from './block-steps.ts'
import { LocalStreams } from './local-streams.ts'
import { parseVariables, type PaneRequest, type Variables } from './pane-request.ts'
import { StartUp } from './start-up.ts'

/** What a `PaneBlock` needs from the target that starts it. */
export interface PaneBlockPorts {
  /** The terminal whose shell the block belongs to. */
  readonly terminal: Terminal
  /** Types a command into that shell. */
  type(text: string, ended: (ending: StepEnding) => void): void
  openPane(request: PaneRequest): Terminal
  /** Reports that the step which starts the block has ended. The block itself may go on running. */
  ended(ending: StepEnding): void
}

/** How long the variables may take to arrive after the command that writes them has ended. */
const VARIABLES_TIMEOUT_MS = 5000
/**
 * The block's code is passed in this variable, and not as an argument. A saved session keeps a pane's arguments but not
 * its variables. So a restored pane runs `WITHOUT_CODE`, rather than run the block without the variables that it needs.
 */
const CODE_VARIABLE = 'WTX_BLOCK'
const WITHOUT_CODE = 'echo "Run this block again from its notebook."; exit 1'

/**
 * The command line of the block's pane. Its flags keep the shell from reading the user's start-up files, which could
 * change the variables.
 */
function argvFor(shellName: string): string[] {
  const runCode = `test -n "$${CODE_VARIABLE}" || eval ${quoteWord(WITHOUT_CODE)}; eval "$${CODE_VARIABLE}"`
  const flags = { fish: ['--no-config'], zsh: ['-f'] }[shellName] ?? []
  return [shellName === 'sh' ? '/bin/sh' : shellName, ...flags, '-c', runCode]
}

export class PaneBlock {
  /** The block's commands, joined into one piece of shell code. */
  readonly job: BlockJob
  /** The block's own terminal, once that has opened. */
  terminal: Terminal | undefined
  private readonly step: Step
  private readonly shellName: string
  /** This decides when the step ends: at once, when the block is ready, or when it exits. */
  private readonly startUp: StartUp
  private readonly streams = new LocalStreams()
  private timer: NodeJS.Timeout | undefined

  constructor(
    steps: readonly Step[],
    index: number,
    private readonly ports: PaneBlockPorts,
  ) {
    this.step = steps[index]!
    // `integration` names the pane's own shell, if wtx has set that up to print marks.
    this.shellName = ports.terminal.integration ?? 'sh'
    this.job = jobFrom(steps, index, this.shellName)
    this.startUp = new StartUp({
      ready: this.step.block.ready,
      cols: ports.terminal.screen.cols,
      ended: (ending) => {
        this.cleanUp()
        ports.ended(ending)
      },
    })
    try {
      this.askForVariables()
    } catch (error) {
      this.cleanUp()
      throw error
    }
  }

  /** Stops waiting for the block. If it has started, it goes on in its pane. */
  stop(reason: string): void {
    this.startUp.end({ state: 'stopped', reason })
  }

  /** Has the shell write its environment into a named pipe. The block's pane opens when all of it has arrived. */
  private askForVariables(): void {
    const chunks: Buffer[] = []
    const path = this.streams.openPath({
      read: (bytes) => chunks.push(bytes),
      end: () => this.open(parseVariables(Buffer.concat(chunks))),
    })
    const reason = 'the shell did not give its variables for the background block'
    this.ports.type(`command env -0 >${quoteWord(path)}`, ({ state }) => {
      if (this.terminal || this.startUp.hasEnded) return
      if (state === 'failed' || state === 'stopped') this.startUp.end({ state, reason })
      else this.timer = setTimeout(() => this.startUp.end({ state: 'failed', reason }), VARIABLES_TIMEOUT_MS)
    })
  }

  private open(variables: Variables): void {
    const { startUp, job, ports } = this
    if (startUp.hasEnded) return
    clearTimeout(this.timer)
    const valuesFromUser = Object.fromEntries([...job.variables, ...(job.secrets?.variables ?? [])])
    const env = { ...variables, ...valuesFromUser, [CODE_VARIABLE]: job.code }
    try {
      const block = { argv: argvFor(this.shellName), title: this.step.block.name }
      this.terminal = ports.openPane({ cwd: ports.terminal.cwd, env, block })
    } catch (error) {
      return startUp.end({ state: 'failed', reason: causeOf(error) })
    }
    this.terminal.on('output', startUp.noteOutput).on('shell', this.noteExit).on('dispose', this.noteClosed)
    startUp.noteStarted()
  }

  /**
   * Notes the block's exit. It listens for the terminal's `shell` event, because that comes before the `exit` event,
   * which may close the pane.
   */
  private readonly noteExit = (): void => {
    const { exit } = this.terminal!
    if (exit) this.startUp.noteExit(exit.code)
  }

  private readonly noteClosed = (): void => {
    if (!this.terminal!.exit) this.stop('its pane was closed before it was ready')
  }

  private cleanUp(): void {
    clearTimeout(this.timer)
    this.streams.close()
    this.terminal?.off('output', this.startUp.noteOutput).off('shell', this.noteExit).off('dispose', this.noteClosed)
  }
}
