/** Matches one client's keys against the bindings. A binding may be a sequence of chords, such as `ctrl+b c`. */
import { withTimeLimit } from '../base/time-limit.ts'
import type { KeyEvent } from '../input/events.ts'
import { isModifierKey } from '../input/key-events.ts'
import { SETTINGS_UI_PROCESS_NAME, type Binding, type Keymap } from '../settings/keymap.ts'
import { foregroundJobNow } from '../terminal/foreground-job.ts'
import type { Surface } from '../text/surface.ts'
import type { Pane } from '../workspace/model.ts'
import { CopyMode } from './copy/copy-mode.ts'
import { drawKeyGuide } from './key-guide.ts'
import type { ViewerPorts } from './ports.ts'
import { describeUnbound } from './unbound-keys.ts'

/** After a pause of this length in the middle of a sequence, a guide shows the keys that can follow. */
const GUIDE_DELAY_MS = 700
/**
 * The most keys that `consumedKeys` holds. Most terminals never report a key's release, so the set would otherwise only
 * grow.
 */
const MAX_CONSUMED_KEYS = 64
/** How long a binding's `unless` pattern, which names the programs that get the key instead, may take to match. */
const UNLESS_LIMIT_MS = 50

type SequenceState =
  | { readonly kind: 'idle' }
  /** Some chords of a sequence have been typed. */
  | {
      readonly kind: 'pending'
      readonly chords: readonly string[]
      readonly guideTimer: NodeJS.Timeout
      showsGuide: boolean
    }
  /** A repeatable binding has just run. Until `expiresAt`, its `prefix` (all chords but the last) is optional. */
  | { readonly kind: 'repeatable'; readonly prefix: readonly string[]; readonly expiresAt: number }

const IDLE: SequenceState = { kind: 'idle' }

/** Whether a binding's `unless` leaves its key to the program in this pane. */
function yieldsToProgram({ unless }: Binding, pane: Pane | undefined): boolean {
  if (!unless || !pane) return false
  // `view` is what the pane shows now. That may be copy mode, which runs no program, or the user's $EDITOR, which a
  // notebook opens in its own pane.
  const { terminal } = pane.view
  if (terminal?.pid === undefined) return false
  // Only on Linux are all the job's programs known at once. Elsewhere, the name of the job's leader has to do.
  const names = foregroundJobNow(terminal.pid)?.names ?? [terminal.foreground()?.name ?? '']
  const tooSlow = `the "unless" of this key takes too long to match: ${unless.source}`
  return withTimeLimit(UNLESS_LIMIT_MS, tooSlow, () => names.some((name) => unless.test(name)))
}

/** Whether the Settings UI is recording a chord in this pane. It uses the kitty keyboard protocol only while it does. */
function isRecordingKeys(pane: Pane | undefined): boolean {
  const terminal = pane?.view.terminal
  return Boolean(terminal?.inputModes.kittyFlags) && terminal?.foreground()?.name === SETTINGS_UI_PROCESS_NAME
}

/**
 * Returns the chord's copy-mode binding, if the pane is in copy mode and the next key there is a command and not text.
 */
function findCopyModeBinding(chord: string, keymap: Keymap, pane: Pane | undefined): Binding | undefined {
  const awaitsCommand = pane?.mode instanceof CopyMode && pane.mode.awaitsCommand
  return awaitsCommand && chord !== keymap.prefix ? keymap.findInCopyMode(chord) : undefined
}

export class KeySequence {
  private state: SequenceState = IDLE
  /** The keys whose press wtx consumed. Their release is consumed too, so that no program sees a release alone. */
  private readonly consumedKeys = new Set<string>()

  constructor(
    private readonly ports: ViewerPorts,
    private readonly notify: (message: string) => void,
  ) {}

  /** The chords typed so far of an unfinished sequence. */
  get pendingChords(): readonly string[] {
    return this.state.kind === 'pending' ? this.state.chords : []
  }

  /** Returns true if wtx consumed the key, and false if it should go to the focused pane. */
  input(event: KeyEvent, keymap: Keymap, pane: Pane | undefined): boolean {
    if (event.action === 'release') return this.consumedKeys.delete(event.key)
    if (isModifierKey(event.key)) return false

    const consumed = this.matchChord(event.chord, keymap, pane)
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
  private matchChord(chord: string, keymap: Keymap, pane: Pane | undefined): boolean {
    const chords = [...this.pendingChords, chord]
    // A chord in the middle of a sequence does not reach the pane, even if it turns out to do nothing.
    const isMidSequence = chords.length > 1
    const copyModeBinding = isMidSequence ? undefined : findCopyModeBinding(chord, keymap, pane)
    const binding = this.findRepeatedBinding(chord, keymap) ?? copyModeBinding ?? keymap.find(chords)
    this.cancel()
    this.state = IDLE

    const startsSequence = !binding && keymap.bindingsStartingWith(chords).length > 0
    if ((binding || startsSequence) && isRecordingKeys(pane)) return false
    if (binding) {
      if (yieldsToProgram(binding, pane)) return false
      if (binding.chords.length > 1 && this.isRepeatable(binding)) {
        const expiresAt = performance.now() + (pane?.session.settings.globals.repeatTime ?? 0)
        this.state = { kind: 'repeatable', prefix: binding.chords.slice(0, -1), expiresAt }
      }
      // An action that does not apply now, such as scrolling with no history, leaves its key to the program.
      const applied = this.ports.run(binding.command)
      return applied || isMidSequence
    }
    if (!startsSequence) {
      // Escape is how a sequence is called off, so it needs no remark.
      if (isMidSequence && chord !== 'escape') {
        this.notify(describeUnbound(chords, keymap, pane?.session.settings.globals.keymap))
      }
      return isMidSequence
    }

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
    return binding && this.isRepeatable(binding) ? binding : undefined
  }

  /** Whether a binding's last chord works again by itself for a moment. Its own `repeat` overrides its action's. */
  private isRepeatable({ repeat, command }: Binding): boolean {
    return repeat ?? Boolean(this.ports.catalog.actionOf(command).repeats)
  }

  private showGuide(): void {
    if (this.state.kind === 'pending') this.state.showsGuide = true
    this.ports.redraw()
  }
}
