import type { KeyEvent } from '../input/events.ts'
import { MODIFIER_KEYS } from '../input/keys.ts'
import type { Command } from '../settings/action-catalog.ts'
import type { Keymap } from '../settings/keymap.ts'
import { BOLD } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import { truncate, widthOf } from '../text/width.ts'
import { ACCENT } from './chrome.ts'
import { drawBox } from './overlay.ts'
import type { ViewerPorts } from './ports.ts'

const GUIDE_AFTER_MS = 700
const REPEAT_MS = 600

/** Matches keys against the bindings, and after a pause in a sequence shows what can follow. */
export class KeySequence {
  pending: readonly string[] = []
  private guiding = false
  private timer: NodeJS.Timeout | undefined
  private repeat: { start: readonly string[]; until: number } | undefined
  /** Keys whose press wtx took, so that no program sees their release alone. */
  private readonly taken = new Set<string>()

  constructor(private readonly ports: ViewerPorts) {}

  /** Returns whether wtx took the key. */
  input(event: KeyEvent, keymap: Keymap): boolean {
    if (event.action === 'release') return this.taken.delete(event.key)
    if (Object.hasOwn(MODIFIER_KEYS, event.key)) return false
    const took = this.match(event.chord, keymap)
    if (took && this.taken.size < 64) this.taken.add(event.key)
    else this.taken.delete(event.key)
    return took
  }

  cancel(): void {
    clearTimeout(this.timer)
    if (this.pending.length > 0) this.ports.redraw()
    this.pending = []
    this.guiding = false
  }

  drawGuide(screen: Surface, keymap: Keymap): void {
    if (!this.guiding) return
    const byTitle = new Map<string, string[]>()
    for (const { chords, command } of keymap.following(this.pending)) {
      // Bindings that differ only in a direction or a number share a row.
      const title = this.ports.catalog
        .title(command)
        .replace(/,? (left|right|up|down|\d+)\b.*$/, (found) => (command.action === 'splitPane' ? found : ''))
      byTitle.set(title, [...(byTitle.get(title) ?? []), chords.slice(this.pending.length).join(' ')])
    }
    const entries = [...byTitle].map(([title, keys]) => ({ title, keys: inBrief(keys) }))
    const columns = Math.max(1, Math.floor((screen.cols - 4) / (screen.cols < 120 ? 25 : 29)))
    const perColumn = Math.min(Math.ceil(entries.length / columns), Math.max(1, screen.rows - 3))
    const hidden = entries.length - perColumn * columns
    const { inside } = drawBox(
      screen,
      { cols: screen.cols, rows: perColumn },
      { title: this.pending.join(' '), hint: hidden > 0 ? `and ${hidden} more` : '', at: 'bottom' },
    )
    const width = Math.floor(inside.cols / columns)
    entries.slice(0, perColumn * columns).forEach(({ keys, title }, at) => {
      const cell = inside.sub({ x: Math.floor(at / perColumn) * width, y: at % perColumn, cols: width - 1, rows: 1 })
      const x = cell.write(0, 0, keys, { ...ACCENT, attrs: BOLD }) + (widthOf(keys) === 1 ? 2 : 1)
      cell.write(x, 0, truncate(title, cell.cols - x))
    })
  }

  private match(chord: string, keymap: Keymap): boolean {
    const { pending, repeat, ports } = this
    this.cancel()
    this.repeat = undefined
    const again = repeat && performance.now() < repeat.until ? keymap.find([...repeat.start, chord]) : undefined
    const chords = [...pending, chord]
    const binding = again && this.repeats(again.command) ? again : keymap.find(chords)
    if (binding) {
      if (binding.chords.length > 1 && this.repeats(binding.command))
        this.repeat = { start: binding.chords.slice(0, -1), until: performance.now() + REPEAT_MS }
      return ports.run(binding.command) || pending.length > 0
    }
    if (keymap.following(chords).length === 0) return pending.length > 0
    this.pending = chords
    this.timer = setTimeout(() => {
      this.guiding = true
      ports.redraw()
    }, GUIDE_AFTER_MS)
    ports.redraw()
    return true
  }

  private repeats(command: Command): boolean {
    return !!this.ports.catalog.actionOf(command).repeats
  }
}

/** Many keys that do the like are the digits or the arrows. */
function inBrief(keys: readonly string[]): string {
  if (keys.length < 3) return keys.join(' ')
  return /^\d$/.test(keys[0]!) ? `${keys[0]}-${keys.at(-1)}` : keys[0]!.replace(/left|right|up|down/, '←↓↑→')
}
