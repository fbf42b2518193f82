/** Takes the keys of a binding as the user presses them. */
import type { KeyEvent } from '../input/events.ts'
import { isModifierKey } from '../input/key-events.ts'
import { typesCharacter } from '../settings/keymap.ts'

/** These turn the kitty keyboard protocol on and off. Without it, many chords arrive as other ones. */
const PUSH_KITTY_FLAGS = '\x1b[>1u'
const POP_KITTY_FLAGS = '\x1b[<u'

/** The keys that were pressed, with a remark if they were changed to make them usable. */
export interface RecordedKeys {
  readonly keys: string
  readonly remark?: string
}

/** Puts the prefix before a key that types a character. Bound by itself, that key would never reach a program again. */
export function usableKeys(keys: string): RecordedKeys {
  const firstChord = keys.split(/\s+/)[0]!
  if (!typesCharacter(firstChord)) return { keys }
  const offered = `prefix ${keys}`
  return {
    keys: offered,
    remark: `You could no longer type ${firstChord} in a shell. Enter saves "${offered}" instead.`,
  }
}

export class KeyRecorder {
  /** Whether the user has pressed the prefix, so that the next chord completes the binding. */
  private hasPrefix = false

  constructor(private readonly prefixChord: string) {
    process.stdout.write(PUSH_KITTY_FLAGS)
  }

  get hint(): string {
    return this.hasPrefix ? 'prefix, and then which key?' : 'press the keys (enter types their names)'
  }

  /** Whether the user would rather type the names of the keys. After the prefix, Enter is a key like any other. */
  asksToType({ chord }: KeyEvent): boolean {
    return chord === 'enter' && !this.hasPrefix
  }

  /** Takes one key press. Returns the binding's keys once they are complete, and nothing until then. */
  record({ key, chord }: KeyEvent): RecordedKeys | undefined {
    if (isModifierKey(key)) return undefined
    if (this.hasPrefix) return { keys: `prefix ${chord === this.prefixChord ? 'prefix' : chord}` }
    if (chord !== this.prefixChord) return usableKeys(chord)
    this.hasPrefix = true
    return undefined
  }

  stop(): void {
    process.stdout.write(POP_KITTY_FLAGS)
  }
}
