/**
 * Converts `set-option`, `set-window-option` and `set-environment`. Each statement is `carried` over into the settings,
 * or is `notNeeded`. One that wtx cannot follow throws a `Failure` that says why.
 */
import { Failure } from '../../../base/errors.ts'
import type { Environment } from '../../../base/xdg.ts'
import { GLOBAL_SETTINGS, MAX_HISTORY_ROWS, PROFILE_SETTINGS, type Definitions } from '../../../settings/definitions.ts'
import { findProgram } from '../../../settings/programs.ts'
import type { TmuxCommand } from '../../../tmux/arguments.ts'
import { findOption, readSwitch } from '../../../tmux/options.ts'
import { BarOptions } from './bar-options.ts'
import type { ImportPlan, Outcome } from './plan.ts'
import { convertPlugin, convertPluginOption } from './plugins.ts'

/** Options that need no setting: wtx detects the value itself, has no such limit, or always does what they turn on. */
const NEVER_NEEDED = `aggressive-resize assume-paste-time buffer-limit default-terminal escape-time extended-keys
  focus-events monitor-activity monitor-bell mouse-utf8 status-keys status-left-length status-right-length status-utf8
  terminal-features terminal-overrides update-environment utf8 xterm-keys`.split(/\s+/)

/** With one of these values, the option asks for what wtx does anyway. */
const NOT_NEEDED_VALUES = new Map([
  ['activity-action', ['none']],
  ['allow-passthrough', ['off']],
  ['allow-rename', ['off']],
  ['automatic-rename', ['on']],
  ['bell-action', ['any']],
  ['destroy-unattached', ['off']],
  ['detach-on-destroy', ['on']],
  ['lock-after-time', ['0']],
  ['mode-keys', ['vi']],
  ['pane-border-lines', ['single']],
  ['pane-border-status', ['top']],
  ['remain-on-exit', ['off', 'failed']],
  ['renumber-windows', ['on']],
  ['set-clipboard', ['on', 'external']],
  ['set-titles-string', ['#T', '#{pane_title}']],
  ['status', ['on']],
  ['synchronize-panes', ['off']],
  ['visual-activity', ['off']],
  ['visual-bell', ['off']],
  ['visual-silence', ['off']],
])

/** wtx's setting and its value, by tmux's option and its value. Only these values of these options need a setting. */
const SETTING_BY_STATEMENT = new Map<string, [setting: string, value: unknown]>([
  ['allow-passthrough on', ['compatibility.tmux', true]],
  ['allow-passthrough all', ['compatibility.tmux', true]],
  ['bell-action none', ['bellStyle', 'none']],
  ['remain-on-exit on', ['closeOnExit', 'never']],
  ['set-clipboard off', ['compatibility.allowOSC52', false]],
  ['status off', ['launchMode', 'focus']],
  ['visual-bell on', ['bellStyle', 'window']],
])

/** Matches a use of a user's option in a format, such as `#{@accent}` or `#{E:@clock}`. */
const USER_OPTION_USE = /#\{(?:[ET]:)?(@[\w-]+)\}/g
/**
 * Matches a `default-command` that only starts the user's own shell: an empty one, `$SHELL`, `exec ${SHELL} -l`, or one
 * that uses macOS's wrapper `reattach-to-user-namespace`.
 */
const STARTS_OWN_SHELL = /^(exec )?(\$\{?SHELL\}?)?( -l)?$|reattach-to-user-namespace/
/** Matches a program and its arguments with no quotes or other shell syntax, such as `/bin/zsh -l`. */
const PLAIN_COMMAND = /^[\w/.+-]+( [\w/.=+-]+)*$/

export const isSetOption = ({ name }: TmuxCommand): boolean => name === 'set-option' || name === 'set-window-option'

export class OptionConverter {
  private readonly bar = new BarOptions()
  /** The last value of each `@` option. tmux fills in a format when it draws it, so only the last value counts. */
  private readonly userOptions = new Map<string, string>()
  private readonly usedUserOptions = new Set<string>()

  constructor(
    private readonly plan: ImportPlan,
    private readonly env: Environment,
    allCommands: readonly TmuxCommand[],
  ) {
    for (const { operands } of allCommands.filter(isSetOption)) {
      const [name = '', value = ''] = operands
      if (name.startsWith('@')) this.userOptions.set(name, value)
      else for (const [, used] of value.matchAll(USER_OPTION_USE)) this.usedUserOptions.add(used!)
    }
  }

  convert({ flags, operands: [written = '', given] }: TmuxCommand): Outcome {
    // Drop the index of an array option, as in `terminal-overrides[1]`.
    const name = written.replace(/\[\d+\]$/, '')
    if (NEVER_NEEDED.includes(name)) return 'notNeeded'
    // `-u` unsets an option, `-t` aims it at one session or window, and `-a` appends to its value.
    if ('u' in flags) return this.unset(name)
    if ('t' in flags) throw new Failure('settings are for all sessions, and this is for one')
    // With no value tmux toggles an option, and most start as off.
    const value = (given ?? 'on').replace(USER_OPTION_USE, (use, option: string) => this.userOptions.get(option) ?? use)

    if (name === '@plugin') return convertPlugin(value, this.plan)
    if (name.startsWith('@'))
      return this.usedUserOptions.has(name) ? 'carried' : convertPluginOption(name, value, this.plan)
    if (NOT_NEEDED_VALUES.get(name)?.includes(value)) {
      this.undoEarlierStatement(name)
      return 'notNeeded'
    }
    if (this.bar.set(name, value, { appends: 'a' in flags })) return 'carried'
    if (name === 'default-shell' || name === 'default-command') return this.convertShell(value)
    this.setSetting(...this.settingFor(name, value))
    return 'carried'
  }

  convertEnvironment({ flags, operands: [name = '', value] }: TmuxCommand): Outcome {
    // wtx runs no plugin manager, and itself keeps each pane's SSH_AUTH_SOCK pointing at a client's agent.
    if (name.startsWith('TMUX_PLUGIN') || name === 'SSH_AUTH_SOCK') return 'notNeeded'
    // `-F` expands the value as a format, and `-h` hides the variable from programs.
    if (value === undefined || 'F' in flags || 'h' in flags)
      throw new Failure('a profile can only give a variable a plain value')
    this.plan.environment.set(name, value)
    return 'carried'
  }

  /** Call this after the last option. */
  finish(): void {
    this.bar.addTo(this.plan)
  }

  private unset(name: string): Outcome {
    const option = findOption(name)
    if (option?.kind === 'setting') this.plan.globals.delete(option.setting)
    this.bar.unset(name)
    this.undoEarlierStatement(name)
    return 'notNeeded'
  }

  /** Drops the setting that an earlier value of this option gave, as `status on` must after `status off`. */
  private undoEarlierStatement(option: string): void {
    for (const [statement, [setting, value]] of SETTING_BY_STATEMENT) {
      if (!statement.startsWith(`${option} `)) continue
      for (const settings of [this.plan.globals, this.plan.profileDefaults]) {
        if (settings.get(setting) === value) settings.delete(setting)
      }
    }
  }

  private settingFor(name: string, value: string): [setting: string, value: unknown] {
    const known = SETTING_BY_STATEMENT.get(`${name} ${value}`)
    if (known) return known
    if (name === 'set-titles') return ['showTerminalTitleInTitlebar', readSwitch(value)]
    if (name === 'word-separators') return ['wordDelimiters', value.includes(' ') ? value : ` ${value}`]
    if (name === 'repeat-time') return ['repeatTime', Number(value)]
    if (name === 'mode-keys') throw new Failure("copy mode has vi's keys, which can be rebound one by one")

    const option = findOption(name)
    if (option?.kind !== 'setting') throw new Failure(`wtx has no setting for ${name}`)
    const parsed = option.read(value)
    return [option.setting, option.setting === 'historySize' ? Math.min(Number(parsed), MAX_HISTORY_ROWS) : parsed]
  }

  /** Throws a `Failure` if the setting cannot have this value. */
  private setSetting(name: string, value: unknown): void {
    const isGlobal = Object.hasOwn(GLOBAL_SETTINGS, name)
    const definitions: Definitions = isGlobal ? GLOBAL_SETTINGS : PROFILE_SETTINGS
    definitions[name]!.type.parse(value)
    const settings = isGlobal ? this.plan.globals : this.plan.profileDefaults
    settings.set(name, value)
  }

  private convertShell(command: string): Outcome {
    if (STARTS_OWN_SHELL.test(command) || command === this.env.SHELL) return 'notNeeded'
    if (!PLAIN_COMMAND.test(command))
      throw new Failure(`only a plain program can be carried over; set a profile's "commandline"`)
    const program = command.split(' ')[0]!
    // With a shell that is missing, no pane could open.
    if (!findProgram(program, this.env)) throw new Failure(`there is no program ${program} on this machine`)
    this.plan.shell = command
    return 'carried'
  }
}
