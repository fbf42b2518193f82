/** Turns tmux configs into a plan for the settings. It reads files, and changes nothing. */
import { Failure } from '../../../base/errors.ts'
import type { Environment } from '../../../base/xdg.ts'
import { parseChord } from '../../../input/key-names.ts'
import type { Settings } from '../../../settings/settings.ts'
import type { TmuxCommand } from '../../../tmux/arguments.ts'
import { shellCommandsIn } from './bar-options.ts'
import { ConfigReader } from './config-reader.ts'
import { convertBind, convertUnbind, keepNotebookKeys, type KeyContext } from './keys.ts'
import { isSetOption, OptionConverter } from './options.ts'
import { ImportPlan, type Outcome } from './plan.ts'
import { convertRunShell } from './plugins.ts'

/** Matches a shell command that calls tmux. */
const CALLS_TMUX = /(^|[\s;|&(`'"])tmux\s/
/** The settings whose values are tmux formats, in which `#(…)` runs a shell command. */
const FORMAT_SETTINGS = [
  'tabBar.left',
  'tabBar.right',
  'tabBar.tabFormat',
  'tabBar.activeTabFormat',
  'tabBar.separator',
]

/** Lists what the imported bar, keys and panes will give to a shell, each with the setting or the keys that do so. */
export function shellCommandsOf({ globals, bindings, shell }: ImportPlan): [source: string, command: string][] {
  const sources: (readonly [string, readonly string[]])[] = [
    ['a new pane', shell ? [shell] : []],
    ...FORMAT_SETTINGS.map((name) => [name, shellCommandsIn(String(globals.get(name) ?? ''))] as const),
    ...[...bindings.values()].map(({ entry, shellCommands }) => [entry.keys, shellCommands] as const),
  ]
  return sources.flatMap(([source, commands]) => commands.map((command): [string, string] => [source, command]))
}

/** Returns the chord that will be the prefix after the import. `present` are the user's settings before it. */
export function prefixAfter(plan: ImportPlan, present: Settings): string {
  return parseChord(String(plan.globals.get('prefix') ?? present.globals.prefix)).chord
}

/** Converts any command but `set-option` and its like. Throws a `Failure` with the reason to leave the command out. */
function convertOther(command: TmuxCommand, options: OptionConverter, context: KeyContext): Outcome {
  switch (command.name) {
    case 'bind-key':
      return convertBind(command, context)
    case 'unbind-key':
      return convertUnbind(command, context)
    case 'run-shell':
      return convertRunShell(command.operands[0] ?? '', context.plan)
    case 'set-environment':
      return options.convertEnvironment(command)
    case 'display-message':
    case 'start-server':
      return 'notNeeded'
    case 'set-hook':
      throw new Failure("tmux's hooks are not converted")
    default:
      throw new Failure(`${command.name} is not a setting; "startupActions" can open tabs and panes at the start`)
  }
}

/** `present` are the user's settings before the import, and `defaults` those of a user who has none. */
export function convertConfigs(
  paths: readonly string[],
  env: Environment,
  present: Settings,
  defaults: Settings,
): ImportPlan {
  const plan = new ImportPlan()
  const reader = new ConfigReader(plan, env)
  for (const path of paths) reader.readConfig(path)
  const commands = reader.commands.map(({ command }) => command)

  // The options go first, because what a binding means depends on the prefix and on the keys of copy mode.
  const options = new OptionConverter(plan, env, commands)
  for (const statement of reader.commands.filter(({ command }) => isSetOption(command))) {
    // `attempt` counts the outcome. If the conversion throws a `Failure`, it lists the statement as left out.
    plan.attempt(statement, () => options.convert(statement.command))
  }
  options.finish()

  const modeKeys = commands.findLast((command) => isSetOption(command) && command.operands[0] === 'mode-keys')
  const context: KeyContext = {
    plan,
    prefix: prefixAfter(plan, present),
    defaultKeymap: defaults.keymap,
    usesViKeys: modeKeys?.operands[1] === 'vi',
    configFiles: reader.files,
  }
  for (const statement of reader.commands.filter(({ command }) => !isSetOption(command))) {
    plan.attempt(statement, () => convertOther(statement.command, options, context))
  }
  // A notebook action whose key the config has taken gets a free key instead.
  keepNotebookKeys(present.keymap, context)

  if (shellCommandsOf(plan).some(([, command]) => CALLS_TMUX.test(command))) {
    plan.globals.set('compatibility.tmux', true)
    plan.notes.add('"compatibility.tmux" is on, so that the shell commands that call tmux reach wtx.')
  }
  if (present.globals.keymap !== 'tmux') {
    plan.notes.add(`Your "keymap" stays "${present.globals.keymap}", so tmux's default keys are not bound.`)
  }
  return plan
}
