/** The actions that drive copy mode by name, and that pick text from the screen by a letter drawn on it (a hint). */
import { Failure } from '../base/errors.ts'
import { oneOf, text } from '../settings/value-types.ts'
import { COPY_COMMANDS, type CopyCommandName } from '../ui/copy/commands.ts'
import { findHints, hintsOverlay, type PickedText } from '../ui/copy/hints.ts'
import { CopyViewport } from '../ui/copy/viewport.ts'
import { copyModeOf, leaveCopyMode } from './copy-mode-access.ts'
import { defineAction } from './define.ts'
import { showOverlay } from './on-screen.ts'
import { paneArg } from './targets.ts'

export const copyModeActions = [
  defineAction({
    name: 'copyModeCommand',
    doc: "Run one of copy mode's commands, which have tmux's names. It fails outside copy mode.",
    args: {
      name: { type: oneOf(Object.keys(COPY_COMMANDS) as CopyCommandName[]), required: true, doc: 'The command.' },
      argument: { type: text, doc: 'The text of a search, or the character of a jump. Without it, the user types it.' },
      pane: paneArg,
    },
    // This keeps the action out of the palette.
    builtIns: {},
    title: ({ name }) => `In copy mode: ${name}`,
    run(context, { name, argument, pane: target }) {
      const pane = context.paneAt(target)
      const mode = copyModeOf({ pane })
      if (!mode) throw new Failure(`pane %${pane.id} is not in copy mode`)
      return mode.runCommand(name, context.user, argument)
    },
  }),

  defineAction({
    name: 'pickText',
    doc: 'Label each address, path and hash in the pane with a letter. Type the letter to copy that text, or type it as a capital to paste the text as well.',
    title: 'Pick a URL, path or hash…',
    run(context) {
      const { pane } = context
      const viewport = copyModeOf(context)?.viewport ?? new CopyViewport(pane, context.terminalAt().terminal)
      const hints = findHints(viewport)
      // `showOverlay` returns at once, and later runs any command that this callback resolves to.
      showOverlay(context, async (viewer) => {
        const picked = await viewer.openOverlay<PickedText | undefined>((close) =>
          hintsOverlay(pane, viewport, hints, close),
        )
        if (!picked) return undefined
        viewer.copy(picked.text)
        if (!pane.closed) leaveCopyMode(pane)
        return picked.wantsPaste ? { action: 'paste' } : undefined
      })
    },
  }),
]
