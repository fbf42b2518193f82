/**
 * Stops a shell's start-up file from opening panes without end. With a bare `wtx` in `.bashrc`, each new shell opens a
 * tab, whose shell reads `.bashrc` again.
 *
 * Without shell marks the daemon cannot see whether a shell is still reading its files. What it can see is a
 * pane that opens a pane that opens a pane, with nobody typing in between. So the guard remembers which pane opened
 * which, and forgets a pane's origin as soon as someone types there.
 */
import { Failure } from '../../base/errors.ts'
import type { Pane } from '../../workspace/model.ts'
import { startsInteractiveShell } from '../../workspace/shell-names.ts'
import { terminalOf } from '../../workspace/terminal-pane.ts'

/**
 * The pane where a script starts is generation 0, the panes that it opens are generation 1, and so on. Generations 1
 * and 2 may have any number of panes. From this generation on, all descendants of one pane together may number
 * `MAX_COUNTED_PANES`. That catches the loops whose command line differs each time, or whose shell is in a wrapper.
 */
const FIRST_COUNTED_GENERATION = 3
const MAX_COUNTED_PANES = 16

const ADVICE =
  'If a shell\'s start-up file (.bashrc, .zshrc, config.fish) runs wtx, put test -z "$WTX_PANE" && before it'

/** A pane's place in a family, which is one pane and all the panes that were opened from it, directly or not. */
interface Lineage {
  /** The lineage of the pane that opened this one. The family's first pane has none. */
  readonly parent?: Lineage
  /** This is 0 for the family's first pane, 1 for the panes that it opened, and so on. */
  readonly generation: number
  /** The whole family shares this count of its panes from `FIRST_COUNTED_GENERATION` on. */
  readonly family: { countedPanes: number }
  /** The command lines with which this pane has opened an interactive shell. */
  readonly shellOpeningLines: Set<string>
}

/** Whether the pane's program is a shell with no script or command of its own, such as `bash` or `zsh -l`. */
function isInteractiveShell(pane: Pane): boolean {
  return startsInteractiveShell(terminalOf(pane)?.plan.launch.argv ?? [])
}

/** Whether its marks show that the pane's shell has been given a command, and so is past its start-up. */
function hasBeenGivenCommand(pane: Pane): boolean {
  const shell = pane.content.terminal?.shell
  // `finished` is the last command that the shell has finished.
  return shell?.phase === 'running' || shell?.finished !== undefined
}

function ancestorOpenedShellWith(line: string, { parent }: Lineage): boolean {
  for (let ancestor = parent; ancestor; ancestor = ancestor.parent) {
    if (ancestor.shellOpeningLines.has(line)) return true
  }
  return false
}

export class StartupLoopGuard {
  private readonly lineages = new WeakMap<Pane, Lineage>()

  /** Throws a `Failure` if this command line, coming from this pane, is one more turn of a loop. */
  checkLine(caller: Pane, argv: readonly string[]): void {
    const lineage = this.lineages.get(caller)
    if (!lineage?.parent) return
    if (hasBeenGivenCommand(caller)) return this.noteTyping([caller])

    if (isInteractiveShell(caller) && ancestorOpenedShellWith(JSON.stringify(argv), lineage)) {
      throw new Failure(`stopped, because each new shell runs this command and opens another shell. ${ADVICE}`)
    }
    const opensCountedPanes = lineage.generation + 1 >= FIRST_COUNTED_GENERATION
    if (opensCountedPanes && lineage.family.countedPanes >= MAX_COUNTED_PANES) {
      throw new Failure(`stopped, because new panes keep opening more panes (${MAX_COUNTED_PANES} so far). ${ADVICE}`)
    }
  }

  /** Records that a command line from `caller` has opened these panes. */
  noteOpened(caller: Pane, argv: readonly string[], openedPanes: readonly Pane[]): void {
    for (const pane of openedPanes) {
      const parent = this.lineageOf(caller)
      const generation = parent.generation + 1
      this.lineages.set(pane, { parent, generation, family: parent.family, shellOpeningLines: new Set() })
      if (generation >= FIRST_COUNTED_GENERATION) parent.family.countedPanes++
      if (isInteractiveShell(pane)) parent.shellOpeningLines.add(JSON.stringify(argv))
    }
  }

  /** Records that someone may have typed in these panes, so that what they run next is no part of a loop. */
  noteTyping(panes: readonly Pane[]): void {
    for (const pane of panes) this.lineages.delete(pane)
  }

  /** A pane that has no lineage becomes the first of a new family. */
  private lineageOf(pane: Pane): Lineage {
    let lineage = this.lineages.get(pane)
    if (!lineage) {
      lineage = { generation: 0, family: { countedPanes: 0 }, shellOpeningLines: new Set() }
      this.lineages.set(pane, lineage)
    }
    return lineage
  }
}
