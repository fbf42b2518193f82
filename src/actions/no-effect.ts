/**
 * Windows Terminal's actions that mean nothing inside another terminal, such as changing the font size. They are
 * defined so that settings files which name them still load. A key that is bound to one goes to the pane's program.
 */
import { Failure } from '../base/errors.ts'
import { defineAction } from './define.ts'

/** Each action's name and, if Windows Terminal has one for it, the built-in id that a key binding may name. */
const NO_EFFECT_ACTIONS: readonly { name: string; builtInId?: string }[] = [
  { name: 'adjustFontSize' },
  { name: 'increaseFontSize', builtInId: 'IncreaseFontSize' },
  { name: 'decreaseFontSize', builtInId: 'DecreaseFontSize' },
  { name: 'resetFontSize', builtInId: 'ResetFontSize' },
  { name: 'toggleAlwaysOnTop', builtInId: 'ToggleAlwaysOnTop' },
  { name: 'openSystemMenu', builtInId: 'OpenSystemMenu' },
  { name: 'adjustOpacity' },
  { name: 'searchWeb', builtInId: 'SearchWeb' },
  { name: 'experimental.colorSelection' },
  { name: 'openWorkspace' },
  { name: 'toggleShaderEffects', builtInId: 'ToggleShaderEffects' },
  { name: 'toggleRetroEffect' },
  { name: 'openCWD', builtInId: 'OpenCWD' },
  { name: 'quickFix', builtInId: 'QuickFix' },
  { name: 'workspaces' },
  { name: 'experimental.openScratchpad' },
  { name: 'breakIntoDebugger' },
  { name: 'debugTerminalCwd' },
]

export const noEffectMessage = (name: string): string => `the action ${name} has no effect in wtx`

export const noEffectActions = NO_EFFECT_ACTIONS.map(({ name, builtInId }) =>
  defineAction({
    name,
    noEffect: true,
    doc: 'Has no effect here.',
    title: `${name} (no effect here)`,
    builtIns: builtInId ? { [builtInId]: {} } : {},
    run() {
      throw new Failure(noEffectMessage(name))
    },
  }),
)
