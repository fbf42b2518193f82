/**
 * The key bindings in force.
 * A chord is one key with its modifiers (`ctrl+b`), and a sequence is one or more chords.
 */
import { parseChord } from '../input/key-names.ts'
import type { Command } from './action-catalog.ts'

/** The Settings UI's process has this name. While it waits for the user to press a chord to bind, it gets every key. */
export const SETTINGS_UI_PROCESS_NAME = 'wtx settings'

/** What an entry of `keybindings` may say besides its keys and its command. */
export interface BindingOptions {
  /** While the name of a program in the foreground matches this, the key goes to the program. */
  readonly unless?: RegExp
  /** Whether the last chord works again for a moment without the others. If it is absent, the action decides. */
  readonly repeat?: boolean
  /** A binding for copy mode is one chord, and comes before any other binding of that chord. */
  readonly mode?: 'copy'
}

export interface Binding extends BindingOptions {
  /** The sequence as it was written, such as `prefix c`. */
  readonly keys: string
  /** The chords as key events spell them, with the prefix replaced: `['ctrl+b', 'c']`. */
  readonly chords: readonly string[]
  readonly command: Command
  /** The settings file that has the binding. */
  readonly file: string
}

/** Whether a chord is a letter, a digit or a sign with no modifier, so that a binding would take it from every program. */
export function typesCharacter(chord: string): boolean {
  return [...chord].length === 1
}

/** Maps key sequences to commands. A new binding replaces those that it clashes with, such as `a` with `a b`. */
export class Keymap {
  /** The sequences that the settings have unbound, as they were written. */
  readonly unbound: string[] = []
  /** The chords that the settings have unbound in copy mode, so that they lose their built-in meaning there. */
  readonly unboundInCopyMode = new Set<string>()
  private readonly copyModeBindingByChord = new Map<string, Binding>()
  private readonly bindingBySequence = new Map<string, Binding>()
  /** For each unfinished sequence, the whole sequences that start with it. Some may have been unbound since. */
  private readonly sequencesByStart = new Map<string, Set<string>>()
  /** This reverse lookup for `keysFor` is made on first use, which is after all keys have been bound. */
  private bindingByCommand: Map<string, Binding> | undefined

  /** `prefix` is the chord that the word "prefix" stands for. */
  constructor(readonly prefix: string) {}

  get bindings(): Binding[] {
    return [...this.bindingBySequence.values(), ...this.copyModeBindingByChord.values()]
  }

  /** Throws a `UsageError` for a bad chord. */
  bind(writtenChords: readonly string[], command: Command, file: string, options: BindingOptions = {}): void {
    const chords = this.normalizeChords(writtenChords)
    const sequence = chords.join(' ')
    const binding = { ...options, keys: writtenChords.join(' '), chords, command, file }
    if (options.mode === 'copy') {
      this.copyModeBindingByChord.set(sequence, binding)
      return
    }
    this.removeBindingsStartingWith(sequence)

    for (let length = 1; length < chords.length; length++) {
      const start = chords.slice(0, length).join(' ')
      // A binding of the first chords alone would run before this sequence could be finished.
      this.bindingBySequence.delete(start)
      const sequences = this.sequencesByStart.get(start) ?? new Set<string>()
      sequences.add(sequence)
      this.sequencesByStart.set(start, sequences)
    }
    this.bindingBySequence.set(sequence, binding)
  }

  /** Unbinds the sequence, and every longer one that starts with it. Throws a `UsageError` for a bad chord. */
  unbind(writtenChords: readonly string[]): void {
    this.removeBindingsStartingWith(this.normalizeChords(writtenChords).join(' '))
    this.unbound.push(writtenChords.join(' '))
  }

  /** Throws a `UsageError` for a bad chord. */
  unbindInCopyMode(writtenChords: readonly string[]): void {
    const chord = this.normalizeChords(writtenChords).join(' ')
    this.copyModeBindingByChord.delete(chord)
    this.unboundInCopyMode.add(chord)
  }

  findInCopyMode(chord: string): Binding | undefined {
    return this.copyModeBindingByChord.get(chord)
  }

  find(chords: readonly string[]): Binding | undefined {
    return this.bindingBySequence.get(chords.join(' '))
  }

  /** The bindings whose sequences start with these chords and have more. */
  bindingsStartingWith(chords: readonly string[]): Binding[] {
    const sequences = this.sequencesByStart.get(chords.join(' ')) ?? []
    return [...sequences].flatMap((sequence) => this.bindingBySequence.get(sequence) ?? [])
  }

  /** The bindings that a new one with these keys would replace. Throws a `UsageError` for a bad chord. */
  bindingsReplacedBy(writtenChords: readonly string[], mode: Binding['mode']): Binding[] {
    const chords = this.normalizeChords(writtenChords)
    // Two sequences clash if they are the same as far as the shorter one goes.
    const clashes = (binding: Binding): boolean =>
      binding.chords.slice(0, chords.length).every((chord, index) => chord === chords[index])
    return this.bindings.filter((binding) => binding.mode === mode && clashes(binding))
  }

  /** A binding's keys for the user to read, with the prefix spelt out: `ctrl+b c`. */
  labelOf({ keys }: Binding): string {
    return keys.replace(/\bprefix\b/gi, this.prefix)
  }

  /** The label of the keys that run this command, if any do. */
  keysFor(command: Command): string | undefined {
    this.bindingByCommand ??= new Map(
      [...this.bindingBySequence.values()].map((binding) => [identityOf(binding.command), binding]),
    )
    const binding = this.bindingByCommand.get(identityOf(command))
    return binding && this.labelOf(binding)
  }

  private normalizeChords(writtenChords: readonly string[]): string[] {
    return writtenChords.map((chord) => (chord.toLowerCase() === 'prefix' ? this.prefix : parseChord(chord).chord))
  }

  private removeBindingsStartingWith(sequence: string): void {
    this.bindingBySequence.delete(sequence)
    for (const longer of this.sequencesByStart.get(sequence) ?? []) this.bindingBySequence.delete(longer)
  }
}

/** A string that is the same for equal commands, whatever the order of their arguments. */
export function identityOf(command: Command): string {
  return JSON.stringify(Object.entries(command).sort())
}
