/** Matches one client's keys against the bindings. A binding may be a sequence of chords, such as `ctrl+b c`. */
import type { KeyEvent } from '../input/events.ts'
import { isModifierKey } from '../input/key-events.ts'
import type { Command } from '../settings/action-catalog.ts'
import type { Binding, Keymap } from '../settings/keymap.ts'
import type { Surface } from '../text/surface.ts'
import { drawKeyGuide } from './key-guide.ts'
import type { ViewerPorts } from './ports.ts'

/** After a pause of this length in the middle of a sequence, a guide shows the keys that can follow. */
const GUIDE_DELAY_MS = 700
/** For this long after a repeatable binding, such as a resize, its last chord works again without the prefix. */
const REPEAT_WINDOW_MS = 600
/** Most terminals never report a release, so the keys that await one must be limited. */
const MAX_CONSUMED_KEYS = 64

type SequenceState =
  | { readonly kind: 'idle' }
  /** Some chords of a sequence have been typed. */
  | {
      readonly kind: 'pending'
      readonly chords: readonly string[]
      readonly guideTimer: NodeJS.Timeout
      showsGuide: boolean
    }
  /** A repeatable binding has just run, and `prefix` is all its chords but the last. */
  | { readonly kind: 'repeatable'; readonly prefix: readonly string[]; readonly expiresAt: number }

const IDLE: SequenceState = { kind: 'idle' }

export class KeySequence {
  private state: SequenceState = IDLE
  /** The keys whose press wtx consumed. Their release is consumed too, so that no program sees a release alone. */
  private readonly consumedKeys = new Set<string>()

  constructor(private readonly ports: ViewerPorts) {}

  /** The chords typed so far of an unfinished sequence. */
  get pendingChords(): readonly string[] {
    return this.state.kind === 'pending' ? this.state.chords : []
  }

  /** Returns true if wtx consumed the key, and false if it should go to the focused pane. */
  input(event: KeyEvent, keymap: Keymap): boolean {
    if (event.action === 'release') return this.consumedKeys.delete(event.key)
    if (isModifierKey(event.key)) return false

    const consumed = this.matchChord(event.chord, keymap)
    if (consumed && this.consumedKeys.size < MAX_CONSUMED_KEYS) this.consumedKeys.add(event.key)
    else this.consumedKeys.delete(event.key)
    return consumed
  }

  /** Abandons an unfinished sequence. */
  cancel(): void {
    if (this.state.kind !== 'pending') return
    clearTimeout(this.state.guideTimer)
    this.state = IDLE
    this.ports.redraw()
  }

  /** Draws the keys that can follow, if the user has paused in the middle of a sequence. */
  drawGuide(screen: Surface, keymap: Keymap): void {
    const { state } = this
    if (state.kind === 'pending' && state.showsGuide) drawKeyGuide(screen, state.chords, keymap, this.ports.catalog)
  }

  /** Runs the binding that this chord completes, or waits for the rest of one. Returns whether it was consumed. */
  private matchChord(chord: string, keymap: Keymap): boolean {
    const chords = [...this.pendingChords, chord]
    const binding = this.findRepeatedBinding(chord, keymap) ?? keymap.find(chords)
    this.cancel()
    this.state = IDLE
    // A chord in the middle of a sequence never reaches the pane, even if it turns out to do nothing.
    const isMidSequence = chords.length > 1

    if (binding) {
      if (binding.chords.length > 1 && this.isRepeatable(binding.command)) {
        const expiresAt = performance.now() + REPEAT_WINDOW_MS
        this.state = { kind: 'repeatable', prefix: binding.chords.slice(0, -1), expiresAt }
      }
      const applied = this.ports.run(binding.command)
      return applied || isMidSequence
    }
    if (keymap.bindingsStartingWith(chords).length === 0) return isMidSequence

    const guideTimer = setTimeout(() => this.showGuide(), GUIDE_DELAY_MS)
    this.state = { kind: 'pending', chords, guideTimer, showsGuide: false }
    this.ports.redraw()
    return true
  }

  /** Returns the repeatable binding that this chord runs without its prefix, if one has just run. */
  private findRepeatedBinding(chord: string, keymap: Keymap): Binding | undefined {
    const { state } = this
    if (state.kind !== 'repeatable' || performance.now() >= state.expiresAt) return undefined
    const binding = keymap.find([...state.prefix, chord])
    return binding && this.isRepeatable(binding.command) ? binding : undefined
  }

  private isRepeatable(command: Command): boolean {
    return Boolean(this.ports.catalog.actionOf(command).repeats)
  }

  private showGuide(): void {
    if (this.state.kind === 'pending') this.state.showsGuide = true
    this.ports.redraw()
  }
}
