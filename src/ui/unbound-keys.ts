/** Says what to use in place of a key that is not bound. */
import type { Keymap } from '../settings/keymap.ts'

const ONE_BUFFER = 'wtx has one paste buffer, which ] pastes and # shows'

/** The default keys of tmux, after its prefix, whose commands wtx has no use for. */
const ADVICE_BY_TMUX_KEY = new Map([
  ['=', ONE_BUFFER],
  ['-', `${ONE_BUFFER}; the next copy replaces it`],
  ['M', 'wtx has no marked pane; { and } swap panes, and "wtx move-pane" moves one'],
  ['ctrl+z', 'a client cannot be suspended; d detaches it, and "wtx attach" returns'],
  ['delete', 'a session always takes the size of the client that typed last, so there is nothing to pan'],
])

export function describeUnbound(chords: readonly string[], keymap: Keymap, keymapName: string | undefined): string {
  const [first, second = '', ...others] = chords
  const isTmuxKey = keymapName === 'tmux' && first === keymap.prefix && others.length === 0
  const helpKeys = keymap.keysFor({ action: 'showKeys' })
  const advice = (isTmuxKey && ADVICE_BY_TMUX_KEY.get(second)) || (helpKeys && `${helpKeys} lists the keys`)
  return `${chords.join(' ')} is unbound${advice ? `; ${advice}` : ''}`
}
