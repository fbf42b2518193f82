/** Windows Terminal's actions that mean nothing in text. Files that name them load, and their keys go to the program. */
import { Failure } from '../base/errors.ts'
import { defineAction } from './define.ts'

const NAMES = `
  adjustFontSize increaseFontSize decreaseFontSize resetFontSize toggleAlwaysOnTop openSystemMenu adjustOpacity searchWeb
  experimental.colorSelection openWorkspace toggleShaderEffects toggleRetroEffect openCWD quickFix workspaces
  experimental.openScratchpad breakIntoDebugger debugTerminalCwd`
  .trim()
  .split(/\s+/)

/** Their built-in ids, which bindings may name. */
const IDS: Readonly<Record<string, string>> = {
  increaseFontSize: 'IncreaseFontSize',
  decreaseFontSize: 'DecreaseFontSize',
  resetFontSize: 'ResetFontSize',
  toggleAlwaysOnTop: 'ToggleAlwaysOnTop',
  openSystemMenu: 'OpenSystemMenu',
  searchWeb: 'SearchWeb',
  toggleShaderEffects: 'ToggleShaderEffects',
  openCWD: 'OpenCWD',
  quickFix: 'QuickFix',
}

export const noEffectMessage = (name: string): string => `the action ${name} has no effect in wtx`

export const idleActions = NAMES.map((name) =>
  defineAction({
    name,
    noEffect: true,
    doc: 'Has no effect here.',
    title: `${name} (no effect here)`,
    builtIns: IDS[name] ? { [IDS[name]]: {} } : {},
    run() {
      throw new Failure(noEffectMessage(name))
    },
  }),
)
