import { randomBytes } from 'node:crypto'
import type { Color } from '../text/style.ts'
import type { Screen } from './screen.ts'

/** One command line of a shell, from its prompt to its end. Its number is in its marks. */
export interface ShellCommand {
  readonly id: number
  text?: string
  exitCode?: number
  /** Of a mark that the user added. */
  color?: Color
}

/**
 * - `none`: there are no marks of wtx's own.
 * - `starting`: the shell is loading, or about to draw a prompt.
 * - `prompt`, `continuation`: it waits for a command, or for the rest of one.
 * - `running`: Enter was pressed, and the command has not finished.
 */
export type ShellPhase = 'none' | 'starting' | 'prompt' | 'continuation' | 'running'

const KEPT_COMMANDS = 2000
/** How long a line that was typed ahead gets to show that the shell, and not the last command, read it. */
const TYPEAHEAD_MS = 400
/** After this much silence with no mark yet, it looks whether the shell's own files have `exec`ed another program. */
const UNMARKED_MS = 1000
const MARK_KINDS: Readonly<Record<string, 'prompt' | 'input' | 'output' | 'end'>> = {
  A: 'prompt',
  B: 'input',
  C: 'output',
  D: 'end',
}

/** Follows a shell by its OSC 133 marks. Any program's marks can be jumped to; only those with the nonce are believed. */
export class ShellState {
  phase: ShellPhase = 'none'
  nonce = ''
  /** The one being typed or run. */
  current: ShellCommand = { id: 0 }
  /** The last that finished. */
  finished: ShellCommand | undefined
  readonly commands = new Map<number, ShellCommand>()
  /** Marks that the user has cleared, which stay in packed history but no longer count: all before this command. */
  marksFrom = 0
  readonly clearedMarks = new Set<number>()
  /** Lines entered that the shell may not have read yet. */
  private typedAhead = 0
  private grace: NodeJS.Timeout | undefined
  private silence: NodeJS.Timeout | undefined
  private prompted = false
  private lastId = 0
  /** What other programs' marks belong to. */
  private foreign: ShellCommand | undefined

  constructor(
    private readonly screen: Screen,
    private readonly changed: () => void,
    private readonly wasReplaced: () => boolean,
  ) {
    screen.xterm.parser.registerOscHandler(133, (data) => {
      this.read(data)
      return true
    })
  }

  /** At a prompt, with nothing entered that is still to run. */
  get idle(): boolean {
    return this.phase === 'prompt' && this.typedAhead === 0
  }

  /** A new program starts. */
  reset(integrated: boolean): void {
    this.dispose()
    this.phase = integrated ? 'starting' : 'none'
    this.nonce = randomBytes(8).toString('hex')
    this.typedAhead = 0
    this.prompted = false
    this.finished = undefined
    if (integrated) this.silence = setTimeout(() => this.wasReplaced() && this.giveUpOnMarks(), UNMARKED_MS)
  }

  /** The program has printed something. */
  heard(): void {
    this.silence?.refresh()
  }

  /** Enter was sent to the program. */
  entered(): void {
    if (this.phase === 'prompt' || this.phase === 'continuation') this.phase = 'running'
    else if (this.phase !== 'none') this.typedAhead++
  }

  /** Marks the cursor's row as a command of its own. */
  addMark(kind: 'user' | 'prompt', color?: Color): void {
    this.screen.mark(kind, Object.assign(this.newCommand(), { color }).id)
  }

  clearMarks(): void {
    this.marksFrom = this.lastId + 1
  }

  dispose(): void {
    clearTimeout(this.grace)
    this.stopDoubting()
  }

  private stopDoubting(): void {
    clearTimeout(this.silence)
    this.silence = undefined
  }

  /** A mark that comes after all is followed as usual. */
  private giveUpOnMarks(): void {
    this.stopDoubting()
    this.phase = 'none'
    this.typedAhead = 0
    this.changed()
  }

  private read(data: string): void {
    const [letter = '', ...options] = data.slice(0, 8192).split(';')
    const kind = MARK_KINDS[letter]
    const exitCode = /^-?\d+$/.test(options[0] ?? '') ? Number(options[0]) : undefined
    if (data === `none;wtx=${this.nonce}`) return this.giveUpOnMarks()
    if (!kind) return
    if (options.includes(`wtx=${this.nonce}`)) {
      if (options.includes('k=s')) this.screen.mark('more', this.current.id)
      return this.follow(kind, exitCode, options.includes('k=s') || options.includes('k=c'))
    }
    // While wtx's own integration draws the prompt, a second one in the user's files would only mark it twice.
    if ((this.phase !== 'none' && this.phase !== 'running') || options.includes('k=s')) return
    if (kind === 'prompt') this.foreign = this.newCommand()
    if (!this.foreign) return
    if (kind === 'end') this.foreign.exitCode = exitCode
    this.screen.mark(kind, this.foreign.id)
  }

  private follow(kind: 'prompt' | 'input' | 'output' | 'end', exitCode: number | undefined, secondary: boolean): void {
    this.stopDoubting()
    if (!secondary) this.screen.mark(kind, this.current.id)
    if (kind === 'end') {
      if (this.prompted) this.finished = Object.assign(this.current, { exitCode })
      this.foreign = undefined
      this.current = this.newCommand()
      this.phase = 'starting'
    } else if (kind === 'output') {
      if (this.phase !== 'running' && this.typedAhead > 0) this.typedAhead--
      clearTimeout(this.grace)
      this.phase = 'running'
      this.current.text ??= this.screen.typedCommand()
    } else if (kind === 'input' && (secondary || this.phase === 'starting')) this.reachPrompt(secondary)
    this.changed()
  }

  private reachPrompt(secondary: boolean): void {
    this.phase = secondary ? 'continuation' : 'prompt'
    // Before the first prompt, nothing but the shell can have read it.
    if (!this.prompted && this.typedAhead > 0) [this.phase, this.typedAhead] = ['running', this.typedAhead - 1]
    this.prompted = true
    clearTimeout(this.grace)
    if (this.typedAhead === 0 || this.phase === 'running') return
    this.grace = setTimeout(() => {
      this.typedAhead = 0
      this.changed()
    }, TYPEAHEAD_MS)
  }

  private newCommand(): ShellCommand {
    const command = { id: ++this.lastId }
    this.commands.set(command.id, command).delete(command.id - KEPT_COMMANDS)
    return command
  }
}
