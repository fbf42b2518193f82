/** Converts the options of tmux's status line and borders. Several of them may add up to one setting. */
import { Failure } from '../../../base/errors.ts'
import { allNodesOf, parseFormat } from '../../../format/parse.ts'
import { checkStyle } from '../../../format/style.ts'
import { VARIABLES } from '../../../workspace/formats/variables.ts'
import type { ImportPlan } from './plan.ts'

// These are tmux's default values.
const TMUX_BAR_STYLE = 'bg=green,fg=black'
const TMUX_TAB_FORMAT = '#I:#W#{?window_flags,#{window_flags}, }'

/** For each of tmux's formats: wtx's setting, and tmux's default value, which `set -a` appends to. */
const FORMAT_OPTIONS = new Map([
  ['status-left', { setting: 'tabBar.left', initial: '[#S] ' }],
  ['status-right', { setting: 'tabBar.right', initial: '"#{=21:pane_title}" %H:%M %d-%b-%y' }],
  ['window-status-format', { setting: 'tabBar.tabFormat', initial: TMUX_TAB_FORMAT }],
  ['window-status-current-format', { setting: 'tabBar.activeTabFormat', initial: TMUX_TAB_FORMAT }],
  ['window-status-separator', { setting: 'tabBar.separator', initial: ' ' }],
])

/**
 * wtx's setting for each of tmux's styles, by the option's name without `-style`. The bar's left and right ends have no
 * style setting, so their styles are put at the start of their formats.
 */
const SETTING_BY_STYLE = new Map([
  ['status', 'tabBar.style'],
  ['status-left', 'tabBar.left'],
  ['status-right', 'tabBar.right'],
  ['window-status', 'tabBar.tabStyle'],
  ['window-status-current', 'tabBar.activeTabStyle'],
  ['pane-border', 'paneBorder.style'],
  ['pane-active-border', 'paneBorder.activeStyle'],
])
/** Splits `status-left-style` into `status-left` and `style`. Older versions of tmux had `-fg`, `-bg` and `-attr`. */
const STYLE_OPTION = /^(.*)-(style|fg|bg|attr)$/
/** The placeholder of a plugin that shows the pressed prefix, which wtx's bar does by itself. */
const PREFIX_HIGHLIGHT = '#{prefix_highlight}'
/** Matches `#I`, `#W`, or their long forms `window_index` and `window_name`. */
const TAB_NUMBER_OR_NAME = /#[IW]|window_(index|name)/

/** Lists the shell commands that a format runs with `#(…)`. */
export function shellCommandsIn(format: string): string[] {
  return allNodesOf(parseFormat(format)).flatMap((node) => (node.kind === 'command' ? node.source : []))
}

function unknownVariablesIn(format: string): string[] {
  const names = allNodesOf(parseFormat(format)).flatMap((node) => (node.kind === 'variable' ? node.name : []))
  // `git_branch` is not in `VARIABLES`, because only the bar has it.
  const isKnown = (name: string): boolean => Object.hasOwn(VARIABLES, name) || name === 'git_branch'
  return [...new Set(names.filter((name) => !isKnown(name)))]
}

export class BarOptions {
  /** The formats that the config has set, by the option's name. */
  private readonly formats = new Map<string, string>()
  /** The styles that the config has set, by the keys of `SETTING_BY_STYLE`. */
  private readonly styles = new Map<string, string>()

  /**
   * Takes an option of the bar or the borders, and returns false for any other option. Throws a `Failure` if its value
   * cannot be used in full.
   */
  set(name: string, value: string, { appends }: { appends: boolean }): boolean {
    if (FORMAT_OPTIONS.has(name)) {
      this.setFormat(name, value.replaceAll(PREFIX_HIGHLIGHT, ''), appends)
      return true
    }
    const [, subject = '', part] = STYLE_OPTION.exec(name) ?? []
    if (!SETTING_BY_STYLE.has(subject)) return false
    if (value.includes('#{')) throw new Failure("a style in wtx cannot hold a format, such as a theme's colour")
    const words = part === 'fg' || part === 'bg' ? `${part}=${value}` : value
    checkStyle(words)
    const earlier = this.styles.get(subject) ?? (subject === 'status' ? TMUX_BAR_STYLE : '')
    this.styles.set(subject, earlier && (appends || part !== 'style') ? `${earlier},${words}` : words)
    return true
  }

  unset(name: string): void {
    this.formats.delete(name)
    if (name.endsWith('-style')) this.styles.delete(name.slice(0, -'-style'.length))
  }

  /** Writes the options so far into the plan, as wtx's settings. */
  addTo(plan: ImportPlan): void {
    for (const [name, format] of this.formats) plan.globals.set(FORMAT_OPTIONS.get(name)!.setting, format)
    for (const [subject, style] of this.styles) {
      const setting = SETTING_BY_STYLE.get(subject)!
      const barEnd = FORMAT_OPTIONS.get(subject)
      if (barEnd) plan.globals.set(setting, `#[${style}]${this.formats.get(subject) ?? barEnd.initial}`)
      else plan.globals.set(setting, style)
    }
    // A config that formats only the active tab was designed beside tmux's default for the other tabs, so use that too.
    if (plan.globals.has('tabBar.activeTabFormat')) plan.impliedGlobals.set('tabBar.tabFormat', TMUX_TAB_FORMAT)
    // A bar that was designed for tmux goes at the bottom, as there. An implied value never replaces the user's own.
    const designsBar = [...plan.globals.keys()].some(
      (setting) => setting.startsWith('tabBar.') && setting !== 'tabBar.interval',
    )
    if (designsBar) plan.impliedGlobals.set('tabBar.position', 'bottom')
  }

  private setFormat(name: string, value: string, appends: boolean): void {
    const format = appends ? (this.formats.get(name) ?? FORMAT_OPTIONS.get(name)!.initial) + value : value
    const unknown = unknownVariablesIn(value).map((variable) => `#{${variable}}`)
    // An appended value is parsed again as part of the whole format, only to see whether that throws.
    parseFormat(format)
    // A tab's format that has unknown variables, such as a theme's, and shows neither number nor name is not used. The
    // tabs would be blank, and the user could not find them.
    const isBlankTab = name.endsWith('-format') && unknown.length > 0 && !TAB_NUMBER_OR_NAME.test(format)
    if (!isBlankTab) this.formats.set(name, format)
    if (unknown.length === 0) return
    throw new Failure(`wtx does not know ${unknown.join(', ')}${isBlankTab ? '' : '; the rest of the format is used'}`)
  }
}
