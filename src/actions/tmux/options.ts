/**
 * tmux's commands on options and key bindings. Their changes stay until the daemon ends, and are never saved.
 * The "kept" options are the values that `set-option` was given, as text, so that they can be shown again.
 * A "window" is tmux's word for a tab.
 */
import { Failure } from '../../base/errors.ts'
import type { Settings } from '../../settings/settings.ts'
import type { TmuxCommand, TmuxFlags } from '../../tmux/arguments.ts'
import { keyBindingOf } from '../../tmux/bindings.ts'
import { findOption, readSwitch, TMUX_OPTIONS, writeSwitch, type TmuxOption } from '../../tmux/options.ts'
import type { Pane } from '../../workspace/model.ts'
import type { JsonArgs } from '../define.ts'
import { keptOptionAt, keptOptionsOf, type OptionOwner } from './kept-options.ts'
import { lengthOf } from './opening.ts'
import { activePaneOf, currentPaneOf, sessionsOf } from './targets.ts'
import type { Translations, Translator } from './translator.ts'

type Scope = TmuxOption['scope']

/**
 * The tab, session or workspace on which an option is set or read. `pane` is a pane of that tab or session. For a
 * global option, there is no pane.
 */
interface OptionTarget {
  readonly owner: OptionOwner
  readonly pane?: Pane
}

/** tmux prints a value without quotes if it has only these characters. */
const PLAIN_VALUE = /^[^\s"#$%';\\{}~]+$/

const quote = (value: string): string => (PLAIN_VALUE.test(value) ? value : `"${value.replace(/["$\\]/g, '\\$&')}"`)

function optionTargetOf(tmux: Translator, flags: TmuxFlags, scope: Scope): OptionTarget {
  // `-g` asks for the global value, and `-s` for the server's. wtx keeps both on the workspace.
  if ('g' in flags || 's' in flags) return { owner: tmux.context.workspace }
  const pane = tmux.findEvenPopup(flags.t, 'pane')
  return { owner: scope === 'window' ? pane.tab : pane.session, pane }
}

/** Finds an option by name. For an unknown name it throws a `Failure` or, with `-q` (quiet), returns undefined. */
function requireOption(name: string, flags: TmuxFlags): TmuxOption | undefined {
  const option = findOption(name)
  if (!option && !('q' in flags)) throw new Failure(`invalid option: ${name} (wtx has nothing like it)`)
  // A user's own option, such as `@plugin`, has no fixed scope: `-w` makes it a window's option.
  return option?.kind === 'user' && 'w' in flags ? { ...option, scope: 'window' } : option
}

/** Returns the value of the wtx setting behind an option. Only `historySize` is a profile's, and not global. */
function settingOf({ globalLayer, defaultProfile }: Settings, name: string): unknown {
  return name === 'historySize' ? defaultProfile.historySize : globalLayer.get(name)?.writtenAt.value
}

/** Returns the value that an option has at a target, whether it was set there, is inherited, or is the default. */
function valueInForce(
  tmux: Translator,
  name: string,
  option: TmuxOption,
  { owner, pane }: OptionTarget,
): string | undefined {
  const settings = pane?.session.settings ?? tmux.context.workspace.store.current
  if (option.kind === 'setting') return option.write(settingOf(settings, option.setting))
  if (pane && name === 'synchronize-panes') return writeSwitch(pane.tab.broadcast)
  // Focus mode hides the tab bar, which stands for tmux's status line.
  if (pane && name === 'status') return writeSwitch(!pane.session.focusMode)
  return (pane ? keptOptionAt(pane, name) : keptOptionsOf(owner).get(name)) ?? option.initial
}

/** Without `-g` or `-A`, tmux shows only what was set on that very session or window. */
function shownValue(tmux: Translator, name: string, option: TmuxOption, flags: TmuxFlags): string | undefined {
  const target = optionTargetOf(tmux, flags, option.scope)
  const isBroadcasting = name === 'synchronize-panes' && target.pane?.tab.broadcast
  const isShown = !target.pane || 'A' in flags || isBroadcasting || keptOptionsOf(target.owner).has(name)
  return isShown ? valueInForce(tmux, name, option, target) : undefined
}

function showOptions(tmux: Translator, { flags, operands: [wanted] }: TmuxCommand): void {
  const scope = 'w' in flags ? 'window' : 'session'
  const allNames = (): string[] => {
    const keptNames = keptOptionsOf(optionTargetOf(tmux, flags, scope).owner).keys()
    const names = [...new Set([...Object.keys(TMUX_OPTIONS), ...keptNames])].sort()
    return names.filter((name) => requireOption(name, flags)?.scope === scope)
  }
  const lines = (wanted === undefined ? allNames() : [wanted]).flatMap((name) => {
    const option = requireOption(name, flags)
    const value = option && shownValue(tmux, name, option, flags)
    if (value === undefined && option?.kind === 'user' && !('q' in flags)) throw new Failure(`invalid option: ${name}`)
    if (value === undefined) return []
    return 'v' in flags ? value : `${name} ${quote(value)}`
  })
  tmux.printLines(lines)
}

/** Changes settings in memory, for the pane's session or, with no pane, for all. `null` removes such a change. */
async function overrideSettings(tmux: Translator, pane: Pane | undefined, settings: JsonArgs): Promise<void> {
  await tmux.run(pane, { action: 'overrideSettings', settings, scope: pane ? 'session' : 'daemon' })
}

/**
 * Carries out an option of the kind `special`, which has an effect but does not simply map to one setting. `value` is
 * absent when the option is being unset.
 */
async function applySpecialOption(
  tmux: Translator,
  name: string,
  value: string | undefined,
  target: OptionTarget,
): Promise<void> {
  const { pane } = target
  const sessions = pane ? [pane.session] : sessionsOf(tmux.context.workspace)
  switch (name) {
    case 'synchronize-panes': {
      const enabled = readSwitch(value ?? 'off')
      const tabs = pane ? [pane.tab] : sessions.flatMap((session) => session.tabs)
      for (const tab of tabs) await tmux.run(activePaneOf(tab), { action: 'toggleBroadcastInput', enabled })
      return
    }
    case 'status': {
      const isFocusMode = !readSwitch(value ?? 'on')
      if (!pane) await overrideSettings(tmux, undefined, { launchMode: isFocusMode ? 'focus' : null })
      for (const session of sessions) await tmux.run(currentPaneOf(session), { action: 'setFocusMode', isFocusMode })
      return
    }
    case 'status-bg':
    case 'status-fg': {
      const attribute = name === 'status-bg' ? 'bg' : 'fg'
      const style = valueInForce(tmux, 'status-style', TMUX_OPTIONS['status-style']!, target) ?? ''
      const others = style.split(/[ ,]/).filter((word) => word && !word.startsWith(`${attribute}=`))
      return overrideSettings(tmux, pane, {
        'tabBar.style': [...others, `${attribute}=${value ?? 'default'}`].join(','),
      })
    }
    case 'main-pane-height':
    case 'main-pane-width':
      // This only checks the value. `select-layout` reads it later.
      lengthOf(value, name)
  }
}

/**
 * Returns the value that `set-option` gives an option that now has the value `present`. If the command has no value, an
 * option that is on or off is toggled. With `-a`, the given text is appended.
 */
function newValueOf({ flags, operands: [name, given] }: TmuxCommand, option: TmuxOption, present = ''): string {
  if (given === undefined) {
    // wtx does not know which of the `noEffect` options are switches, so it lets any of them be toggled.
    const canToggle = present === 'on' || present === 'off' || option.kind === 'noEffect'
    if (!canToggle) throw new Failure(`empty value: ${name}`)
    return writeSwitch(present !== 'on')
  }
  if (name === 'remain-on-exit' && given !== 'failed') return writeSwitch(readSwitch(given))
  if (!('a' in flags)) return given
  const separator = present && name!.endsWith('-style') ? ',' : ''
  return present + separator + given
}

async function setOption(tmux: Translator, command: TmuxCommand): Promise<void> {
  const { flags } = command
  const name = command.operands[0]!
  const option = requireOption(name, flags)
  if (!option) return
  const target = optionTargetOf(tmux, flags, option.scope)
  const keptOptions = keptOptionsOf(target.owner)
  // `-o` sets an option only if it has not been set yet, and `-u` unsets it.
  if ('o' in flags && keptOptions.has(name)) {
    if ('q' in flags) return
    throw new Failure(`already set: ${name}`)
  }

  const value = 'u' in flags ? undefined : newValueOf(command, option, valueInForce(tmux, name, option, target))
  if (option.kind === 'special') await applySpecialOption(tmux, name, value, target)
  if (option.kind === 'setting') {
    await overrideSettings(tmux, target.pane, { [option.setting]: value === undefined ? null : option.read(value) })
  }
  if (value === undefined) keptOptions.delete(name)
  else keptOptions.set(name, value)
}

/** `setw` is `set -w`, and `showw` is `show -w`. */
const forWindow = (command: TmuxCommand): TmuxCommand => ({ ...command, flags: { ...command.flags, w: '' } })

function changeBinding(tmux: Translator, command: TmuxCommand): Promise<void> {
  return overrideSettings(tmux, undefined, { keybindings: [keyBindingOf(command)] })
}

export const optionTranslations = {
  'show-options': showOptions,
  'show-window-options': (tmux, command) => showOptions(tmux, forWindow(command)),
  'set-option': setOption,
  'set-window-option': (tmux, command) => setOption(tmux, forWindow(command)),
  'bind-key': changeBinding,
  'unbind-key': changeBinding,
} satisfies Translations
