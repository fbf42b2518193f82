/** Lets an attached client cancel slow work that it has started, such as the reading of a large notebook. */
import type { InputEvent } from '../input/events.ts'
import { CTRL, modifierBits } from '../input/key-events.ts'

export class SlowWork {
  private readonly cancelers = new Set<() => void>()

  /** Makes Ctrl+C call `cancel`. Returns a function that undoes this. */
  add(cancel: () => void): () => void {
    this.cancelers.add(cancel)
    return () => this.cancelers.delete(cancel)
  }

  /** Returns true if the event was a Ctrl+C that cancelled something. It must then not reach a pane as well. */
  input(event: InputEvent): boolean {
    if (this.cancelers.size === 0 || event.type !== 'key' || event.action !== 'press') return false
    if (event.key !== 'c' || modifierBits(event) !== CTRL) return false
    for (const cancel of this.cancelers) cancel()
    this.cancelers.clear()
    return true
  }
}
