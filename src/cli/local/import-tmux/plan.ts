/** What an import has made of a tmux config: the settings to write, and what became of each statement. */
import { Failure } from '../../../base/errors.ts'

/** Where a statement stands in a config. */
export interface Place {
  readonly file: string
  readonly line: number
  /** The statement as the config has it. */
  readonly statement: string
}

/**
 * What became of a statement that was not left out. It is `carried` if it was carried over into the settings, and
 * `notNeeded` if wtx does that already, or if it means nothing here.
 */
export type Outcome = 'carried' | 'notNeeded'

/** A statement that the import could not convert. */
export interface LeftOut extends Place {
  readonly reason: string
}

/** A command as a settings file writes it. */
export type JsonCommand = string | { readonly action: string; readonly [argument: string]: unknown }

/** An entry of the `keybindings` setting. A `null` command unbinds the keys. */
export interface BindingEntry {
  readonly keys: string
  readonly command: JsonCommand | null
  readonly mode?: 'copy'
  readonly repeat?: boolean
  /** A regular expression. While it matches a foreground program's name, the keys go to that program instead. */
  readonly unless?: string
}

export interface PlannedBinding {
  readonly entry: BindingEntry
  /** The shell commands that pressing the keys will run, as from tmux's `run-shell`. */
  readonly shellCommands: readonly string[]
}

/** Returns a binding's key in `ImportPlan.bindings`. The same keys can be bound both in copy mode and outside it. */
export const bindingId = ({ keys, mode }: Pick<BindingEntry, 'keys' | 'mode'>): string => `${mode ?? ''}:${keys}`

export class ImportPlan {
  /** The global settings that the config gives, by name. */
  readonly globals = new Map<string, unknown>()
  /** Global settings that the config only implies. They never replace a value that the user has written. */
  readonly impliedGlobals = new Map<string, unknown>()
  /** The settings that go in `profiles.defaults`. */
  readonly profileDefaults = new Map<string, unknown>()
  /** The variables from `set-environment`, for every pane. */
  readonly environment = new Map<string, string>()
  /** The command line of the profile that runs the user's shell. */
  shell: string | undefined
  readonly bindings = new Map<string, PlannedBinding>()
  readonly counts: Record<Outcome, number> = { carried: 0, notNeeded: 0 }
  readonly leftOut: LeftOut[] = []
  /** What the user should know about the result, in sentences. */
  readonly notes = new Set<string>()

  /** A later binding of the same keys replaces an earlier one. */
  bind(entry: BindingEntry, shellCommands: readonly string[] = []): void {
    this.bindings.set(bindingId(entry), { entry, shellCommands })
  }

  /**
   * Calls `convert` for a statement, and counts the outcome. If `convert` throws a `Failure`, the statement goes into
   * `leftOut` with that message as its reason. If it returns `undefined`, nothing is counted: the statement is in a
   * branch that is not taken, or is converted later, or is an `if-shell` or the like, whose contents count instead.
   */
  attempt({ file, line, statement }: Place, convert: () => Outcome | undefined): void {
    try {
      const outcome = convert()
      if (outcome) this.counts[outcome]++
    } catch (error) {
      if (!(error instanceof Failure)) throw error
      this.leftOut.push({ file, line, statement, reason: error.message })
    }
  }
}
