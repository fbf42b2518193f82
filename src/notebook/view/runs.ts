import { causeOf, Failure } from '../../base/errors.ts'
import type { Dialogs } from '../../input/dialogs.ts'
import { encodePaste } from '../../input/encode.ts'
import type { Terminal } from '../../terminal/terminal.ts'
import { indexAtLine, type NotebookCommand } from '../parse/model.ts'
import { fill, unsetNames } from '../parse/placeholder-values.ts'
import { commandsOfBlock } from '../parse/selection.ts'
import { replWaits } from '../run/repl.ts'
import { Runner, type Result } from '../run/runner.ts'
import { stepsOf } from '../run/steps.ts'
import type { Notebook, NotebookHost } from './notebook.ts'

export interface RunOptions {
  readonly terminal?: Terminal
  /** A single Enter. */
  readonly byHand?: boolean
}

/** Running one notebook's commands: what must be asked first, and a runner for each terminal that they go to. */
export class Runs {
  /** Placeholders' values, each asked for once. */
  readonly values = new Map<string, string>()
  /** Why the last run was cut short, where no command's result says so. */
  trouble: string | undefined
  /** The command that last started or ended, until the user has moved on. */
  latest: NotebookCommand | undefined
  private readonly runners = new Map<Terminal, Runner>()
  /** Where each command last went. */
  private readonly terminals = new Map<string, WeakRef<Terminal>>()
  private trusted: boolean
  private lastBlock: number | undefined
  private clock: NodeJS.Timeout | undefined

  constructor(
    private readonly host: NotebookHost,
    private readonly notebook: Notebook,
  ) {
    this.trusted = notebook.source.file !== undefined
    notebook.onReplace = (isKept) => {
      for (const runner of this.runners.values())
        if (runner.dropFrom(({ key }) => !isKept(key)))
          this.trouble = 'A queued command changed in the file, so the run stops before it.'
    }
  }

  get busy(): boolean {
    return [...this.runners.values()].some(({ busy }) => busy)
  }

  /** The runner that is held up, and has said so. */
  get waiting(): Runner | undefined {
    return [...this.runners.values()].find(({ waitingFor }) => waitingFor)
  }

  /** Resolves once the commands are queued, or to nothing if the user said no. `finished` gives the run's exit code. */
  async start(
    commands: readonly NotebookCommand[],
    user: Dialogs,
    { terminal = this.host.target(), byHand = false }: RunOptions = {},
  ): Promise<{ finished: Promise<number> } | undefined> {
    const { notebook } = this
    const { page, title } = notebook
    this.trouble = undefined
    if (commands.length === 0) throw new Failure('there is no command to run here')
    if (terminal.exit) throw new Failure('the program in the target pane has ended')
    if (!(await this.prepare(commands, user))) return undefined
    const ending = commands.find(({ endsShell }) => endsShell)
    if (
      ending &&
      !(await user.confirm(`Line ${ending.line} has "${ending.endsShell}", which can end your shell. Run it?`))
    )
      return undefined

    const goesOn = byHand && commandsOfBlock(page, page.blocks[commands[0]!.block - 1]!)[0] !== commands[0]
    const steps = stepsOf(
      page,
      commands,
      (command) => fill(command, this.values, title),
      notebook.folder ?? terminal.cwd,
      goesOn ? this.lastBlock : undefined,
    )
    this.lastBlock = commands.at(-1)!.block
    const runner = this.runnerFor(terminal)
    const needed = steps[0]!.directory === terminal.cwd && !runner.busy ? steps.slice(1) : steps
    return { finished: runner.run(needed, byHand) }
  }

  /** What Enter sends at a command: itself, or all of a script that has no REPL to take it statement by statement. */
  unitAt(command: NotebookCommand, terminal = this.host.target()): NotebookCommand[] {
    const { page } = this.notebook
    const block = page.blocks[command.block - 1]!
    return block.repl && !replWaits(block.repl, terminal) && terminal.shell.phase !== 'running'
      ? commandsOfBlock(page, block)
      : [command]
  }

  /** Types text at the prompt, without Enter. */
  async type(command: Pick<NotebookCommand, 'text' | 'line' | 'placeholders'>, user: Dialogs): Promise<void> {
    const terminal = this.host.target()
    if (!(await this.prepare([command], user))) return
    const text = fill(command, this.values, this.notebook.title)
    const bracketed = terminal.inputModes.bracketedPaste || terminal.shell.phase === 'prompt'
    if (!bracketed && text.includes('\n')) throw new Failure('this program would run each line as it is typed')
    terminal.write(encodePaste(text, bracketed))
  }

  stop(): void {
    if (!this.busy) throw new Failure('nothing is running')
    for (const runner of this.runners.values()) runner.stop()
  }

  async showOutput(): Promise<void> {
    const { page, viewport, commandAtCursor, results } = this.notebook
    const before = page.commands[indexAtLine(page.commands, viewport.item.line) - 1]
    // Enter has moved the cursor on by the time that anyone wants to see the output.
    const command = [commandAtCursor, before].find((each) => each && results.get(each.key)?.mark !== undefined)
    const terminal = command && this.terminals.get(command.key)?.deref()
    if (!terminal) throw new Failure('this command has no output to show')
    await this.host.showOutput(terminal, results.get(command.key)!.mark!)
  }

  dispose(): void {
    for (const runner of this.runners.values()) runner.dispose()
    clearInterval(this.clock)
  }

  private async prepare(commands: readonly Pick<NotebookCommand, 'placeholders'>[], user: Dialogs): Promise<boolean> {
    this.trusted ||= await user.confirm(`This notebook comes from ${this.notebook.source.name}. Run commands from it?`)
    for (const name of this.trusted ? unsetNames(commands, this.values) : []) {
      const value = await user.ask({ title: `Value for ${name}`, flag: `--set ${name}=VALUE` })
      if (value === undefined) return false
      this.values.set(name, value)
    }
    return this.trusted
  }

  private runnerFor(terminal: Terminal): Runner {
    const known = this.runners.get(terminal)
    if (known) return known
    const reference = new WeakRef(terminal)
    const runner = new Runner(terminal, {
      result: (command, result) => {
        this.terminals.set(command.key, reference)
        this.record(command, result)
      },
      changed: () => this.host.redraw(),
      failed: (error) => {
        this.trouble = causeOf(error)
      },
    })
    this.runners.set(terminal, runner)
    terminal.once('dispose', () => this.runners.delete(terminal))
    return runner
  }

  private record(command: NotebookCommand, result: Result | undefined): void {
    const { notebook } = this
    if (result) notebook.results.set(command.key, result)
    else notebook.results.delete(command.key)
    if (result && result.state !== 'queued') this.latest = command
    if (result?.state === 'failed') notebook.goToCommand(command)
    if (result?.state === 'running') this.clock ??= setInterval(this.tick, 1000)
    notebook.viewport.forgetLayout()
    this.host.changed()
  }

  private readonly tick = (): void => {
    this.notebook.viewport.forgetLayout()
    this.host.redraw()
    if (this.busy) return
    clearInterval(this.clock)
    this.clock = undefined
  }
}
