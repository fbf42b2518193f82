/** tmux's commands that type into a pane, read its text, or use the paste buffer. */
import { Failure } from '../../base/errors.ts'
import type { TmuxFlags } from '../../tmux/arguments.ts'
import { copyModeArgumentOf } from '../../tmux/clipboard.ts'
import { chordOfTmuxKey, textOfTmuxKey, tmuxKeyOfChord } from '../../tmux/keys.ts'
import { CopyMode } from '../../ui/copy/copy-mode.ts'
import type { Pane } from '../../workspace/model.ts'
import { rowOf } from '../scripting.ts'
import { wholeNumber, type Translations, type Translator } from './translator.ts'

const MAX_REPEAT_COUNT = 10_000

function repeatCountOf({ N = '1' }: TmuxFlags): number {
  const count = wholeNumber(N, 'repeat count')
  if (count < 1 || count > MAX_REPEAT_COUNT) throw new Failure(`the repeat count goes from 1 to ${MAX_REPEAT_COUNT}`)
  return count
}

/**
 * Returns the panes that get the keys sent to `pane`. With `synchronize-panes` on, those include the tab's other
 * panes that no zoom hides, as in tmux.
 */
function receiversOf(pane: Pane): Pane[] {
  // `broadcast` is wtx's name for that option. A pane has a `mode` while something such as copy mode covers it.
  if (!pane.tab.broadcast || pane.mode || pane.floating || !pane.content.terminal) return [pane]
  const takesKeys = ({ content, readOnly, mode }: Pane): boolean =>
    content.terminal?.pid !== undefined && !readOnly && !mode
  return [pane, ...pane.tab.visiblePanes.filter((other) => other !== pane && !other.floating && takesKeys(other))]
}

/** Sends the operands of `send-keys`. With `-l`, all of them are text, even those that name keys. */
async function sendWords(tmux: Translator, pane: Pane, words: readonly string[], flags: TmuxFlags): Promise<void> {
  for (const word of words) {
    // A word that tmux would not take for a key is sent as text. wtx's own `send-keys` would take `ctrl+c` for a key.
    const literal = 'l' in flags || chordOfTmuxKey(word) === undefined
    for (const receiver of receiversOf(pane)) {
      // `keyText` is what a character's code or a key of the keypad types. Any other word has none.
      const keyText = 'l' in flags ? undefined : textOfTmuxKey(word, receiver.view.terminal?.inputModes)
      await tmux.run(receiver, { action: 'sendKeys', keys: [keyText ?? word], literal })
    }
  }
}

/** Carries out `send-keys -X`, whose operands are a command of copy mode and its argument. */
async function sendCopyModeCommand(tmux: Translator, pane: Pane, operands: readonly string[]): Promise<void> {
  if (!(pane.mode instanceof CopyMode)) throw new Failure('not in a mode')
  await tmux.run(pane, { action: 'copyModeCommand', name: operands[0], argument: copyModeArgumentOf(operands) })
}

export const textTranslations = {
  async 'send-keys'(tmux, { flags, operands }) {
    const pane = tmux.find(flags.t, 'pane')
    const count = repeatCountOf(flags)
    for (let round = 0; round < count; round++) {
      if ('X' in flags) await sendCopyModeCommand(tmux, pane, operands)
      else await sendWords(tmux, pane, operands, flags)
    }
  },

  'send-prefix'(tmux, { flags }) {
    const pane = tmux.find(flags.t, 'pane')
    return sendWords(tmux, pane, [tmuxKeyOfChord(pane.session.settings.globals.prefix)], {})
  },

  async 'copy-mode'(tmux, { flags }) {
    const pane = tmux.find(flags.t, 'pane')
    const { mode } = pane
    // `-q` leaves copy mode, and `-u` also scrolls up a page.
    if ('q' in flags) {
      if (mode instanceof CopyMode) await sendCopyModeCommand(tmux, pane, ['cancel'])
      return
    }
    // `markMode` toggles copy mode, so running it again would close a copy mode that is already open.
    // A copy mode that does not take keys lets typing through to the program, so it counts as closed.
    const isOpen = mode instanceof CopyMode && mode.takesKeys
    if (!isOpen || 'u' in flags) await tmux.run(pane, { action: 'markMode', pageUp: 'u' in flags })
  },

  async 'capture-pane'(tmux, { flags }) {
    await tmux.run(tmux.find(flags.t, 'pane'), {
      action: 'capturePane',
      ansi: 'e' in flags,
      join: 'J' in flags,
      // `-S -` starts at the oldest row of history.
      history: flags.S === '-',
      firstRow: rowOf(flags.S, '-S'),
      lastRow: rowOf(flags.E, '-E'),
      // `-p` prints the text instead.
      toPasteBuffer: !('p' in flags),
    })
  },

  async 'load-buffer'(tmux, { flags, operands: [path] }) {
    await tmux.run(tmux.current, { action: 'setPasteBuffer', path, clipboard: 'w' in flags })
  },

  async 'set-buffer'(tmux, { flags, operands: [text] }) {
    if (text === undefined) throw new Failure('no data specified')
    await tmux.run(tmux.current, { action: 'setPasteBuffer', text, clipboard: 'w' in flags })
  },

  async 'show-buffer'(tmux) {
    await tmux.run(tmux.current, { action: 'printPasteBuffer' })
  },

  async 'paste-buffer'(tmux, { flags }) {
    const pane = tmux.find(flags.t, 'pane')
    if (!tmux.context.workspace.pasteBuffer) return
    const args = { bracketed: 'p' in flags, keepLineFeeds: 'r' in flags, consume: 'd' in flags }
    await tmux.run(pane, { action: 'sendPasteBuffer', ...args })
  },
} satisfies Translations
