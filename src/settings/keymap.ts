import { parseChord } from '../input/keys.ts'
import type { Command } from './action-catalog.ts'

export interface Binding {
  /** As it was written, `prefix` included. */
  readonly keys: string
  /** In the spelling of `KeyEvent.chord`. */
  readonly chords: readonly string[]
  readonly command: Command
  readonly file: string
}

const identityOf = (command: Command): string => JSON.stringify(Object.entries(command).sort())

/** Key sequences and what they do. The last binding of a sequence wins, also over ones that it begins or continues. */
export class Keymap {
  /** The keys that were unbound, as written. */
  readonly unbound: string[] = []
  private readonly bound = new Map<string, Binding>()
  /** For each unfinished sequence, the sequences that it begins. */
  private readonly begun = new Map<string, Set<string>>()
  private byCommand: Map<string, Binding> | undefined

  constructor(readonly prefix: string) {}

  get bindings(): Binding[] {
    return [...this.bound.values()]
  }

  /** Without a command, it unbinds. Throws a `UsageError` for a bad chord. */
  bind(written: readonly string[], command: Command | undefined, file: string): void {
    const chords = written.map((chord) => (chord.toLowerCase() === 'prefix' ? this.prefix : parseChord(chord).chord))
    const sequence = chords.join(' ')
    const starts = chords.slice(1).map((_, at) => chords.slice(0, at + 1).join(' '))
    for (const clash of [sequence, ...(this.begun.get(sequence) ?? []), ...(command ? starts : [])])
      this.bound.delete(clash)
    if (!command) {
      this.unbound.push(written.join(' '))
      return
    }
    this.bound.set(sequence, { keys: written.join(' '), chords, command, file })
    for (const start of starts) this.begun.set(start, (this.begun.get(start) ?? new Set<string>()).add(sequence))
  }

  find(chords: readonly string[]): Binding | undefined {
    return this.bound.get(chords.join(' '))
  }

  /** The bindings that these chords begin. */
  following(chords: readonly string[]): Binding[] {
    return [...(this.begun.get(chords.join(' ')) ?? [])].flatMap((sequence) => this.bound.get(sequence) ?? [])
  }

  /** A binding's keys for the user to read, with the prefix spelt out. */
  label({ keys }: Binding): string {
    return keys.replace(/\bprefix\b/gi, this.prefix)
  }

  /** The keys that run this command, if any do. */
  keysFor(command: Command): string | undefined {
    this.byCommand ??= new Map(this.bindings.map((binding) => [identityOf(binding.command), binding]))
    const binding = this.byCommand.get(identityOf(command))
    return binding && this.label(binding)
  }
}
