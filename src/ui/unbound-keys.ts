/** Says what to use in place of a key that is not bound. */
import type { Keymap } from '../settings/keymap.ts'

const ONE_BUFFER_ADVICE = 'wtx has one paste buffer, which ] pastes and # shows'

/** The advice for each default key of tmux, as pressed after its prefix, whose command wtx does not have. */
const ADVICE_BY_TMUX_KEY = new Map([
  ['=', ONE_BUFFER_ADVICE],
  ['-', `${ONE_BUFFER_ADVICE}; the next copy replaces it`],
  ['M', 'wtx has no marked pane; { and } swap panes, and "wtx move-pane" moves one'],
  ['ctrl+z', 'a client cannot be suspended; d detaches it, and "wtx attach" returns'],
  ['delete', 'a session always takes the size of the client that typed last, so there is nothing to pan'],
])

/** Returns the message for a sequence of chords that has no binding, with advice if there is any. */
export function describeUnbound(chords: readonly string[], keymap: Keymap, keymapName: string | undefined): string {
  const [first, second = '', ...others] = chords
  const isTmuxKey = keymapName === 'tmux' && first === keymap.prefix && others.length === 0
  const helpKeys = keymap.keysFor({ action: 'showKeys' })
  const advice = (isTmuxKey && ADVICE_BY_TMUX_KEY.get(second)) || (helpKeys && `${helpKeys} lists the keys`)
  return `${chords.join(' ')} is unbound${advice ? `; ${advice}` : ''}`
}
