/**
 * Converts `bind-key` and `unbind-key`. If the config takes a key of wtx's notebook, that action gets another key.
 * A statement is `carried` over into the settings, is `notNeeded` in wtx, or is left out by throwing a `Failure`.
 */
import { Failure } from '../../../base/errors.ts'
import { parseChord } from '../../../input/key-names.ts'
import { Keymap } from '../../../settings/keymap.ts'
import { parseCommand, splitAtSemicolons, type TmuxCommand } from '../../../tmux/arguments.ts'
import { commandWordsOf, keyBindingOf } from '../../../tmux/bindings.ts'
import { copiesBufferToClipboard, copyModeArgumentOf } from '../../../tmux/clipboard.ts'
import { isMouseKey } from '../../../tmux/keys.ts'
import { COPY_COMMAND_BY_KEY } from '../../../ui/copy/keys.ts'
import { convertBoundCommands } from './bound-commands.ts'
import { letVimCallTmux, moveFocus, readVimSnippet } from './navigation.ts'
import { bindingId, type ImportPlan, type Outcome } from './plan.ts'

export interface KeyContext {
  /** The settings that the import will write. Binding the command `null` there unbinds a key. */
  readonly plan: ImportPlan
  /** The prefix's chord, once the import is done. */
  readonly prefix: string
  /** The bindings of a user who has no settings. */
  readonly defaultKeymap: Keymap
  /** Whether the config chooses vi's keys for copy mode, so that tmux never uses the table `copy-mode`. */
  readonly usesViKeys: boolean
  /** The paths of the config's own files. A binding that sources one of them only reloads the config. */
  readonly configFiles: ReadonlySet<string>
}

/** The commands of one binding, which `\;` joins in the config. Each is a list of words. */
type Chain = readonly (readonly string[])[]

/**
 * Before tmux 3.0, `bind C-\ if-shell …` bound Ctrl+backslash. By today's rules the backslash escapes the space, which
 * gives the one word `C- if-shell`. This captures that word's modifiers, and the command's name.
 */
const LONE_BACKSLASH = /^((?:[CM]-)*) (\S+)$/
/** The mouse event at the end of a selection. What it is bound to decides `copyOnSelect`. */
const ENDS_A_DRAG = /^MouseDragEnd1Pane$/i
/** The mouse events that configs bind in order to scroll, select and copy, all of which wtx does by itself. */
const BUILT_IN_MOUSE_USE = /^(Wheel(Up|Down)Pane|MouseDrag(End)?1Pane|(Double|Triple)Click1Pane)$/i
/** Captures the direction's flag in `select-pane -L` or `selectp -L`. */
const SELECTS_NEIGHBOUR = /^\s*select-?p\w* -([LDURl])\s*$/

/** The notebook's actions, each with the keys that it may move to. */
const NOTEBOOK_ACTIONS = [
  { action: 'toggleNotebook', does: 'shows the notebook', spareKeys: ['M', 'N', 'b', 'B', 'alt+m', 'ctrl+n', 'f9'] },
  { action: 'sendLine', does: "sends the notebook's command", spareKeys: ['e', 'ctrl+e', 'R', 'X', 'alt+e', 'f10'] },
]

/** Divides the operands of `bind-key` into the key and the command's words, allowing for `LONE_BACKSLASH`. */
function keyAndWordsOf([key = '', ...words]: readonly string[]): { key: string; words: string[] } {
  const [, modifiers, nextWord] = LONE_BACKSLASH.exec(key) ?? []
  return nextWord ? { key: `${modifiers}\\`, words: [nextWord, ...words] } : { key, words }
}

/** Whether a binding only reloads the config, perhaps with a message. wtx needs none: settings apply when saved. */
function onlyReloads(commands: readonly TmuxCommand[], { configFiles }: KeyContext): boolean {
  const isReload = ({ name, operands: [path = ''] }: TmuxCommand): boolean =>
    name === 'source-file' && (configFiles.has(path) || path.endsWith('tmux.conf'))
  const goesWithReload = ({ name }: TmuxCommand): boolean =>
    ['display-message', 'refresh-client', 'unbind-key'].includes(name)
  return commands.some(isReload) && commands.every((command) => isReload(command) || goesWithReload(command))
}

/** Whether the command only copies tmux's buffer to the clipboard. Whatever wtx copies is on the clipboard already. */
function isClipboardStep({ name, operands: [script = ''] }: TmuxCommand): boolean {
  return name === 'run-shell' && copiesBufferToClipboard(script)
}

/** wtx's mouse selects and copies by itself, and runs nothing. This throws a `Failure` for a command that would. */
function checkMouseCommand(command: TmuxCommand): void {
  // The result is not needed. The call throws for a command of copy mode that pipes the text to another program.
  if (command.name === 'send-keys' && 'X' in command.flags) copyModeArgumentOf(command.operands)
  // Without an operand, `run-shell -d` only waits.
  if (command.name === 'run-shell' && command.operands.length > 0 && !isClipboardStep(command)) {
    throw new Failure('wtx cannot run a shell command at a mouse event')
  }
}

function convertMouseBinding(key: string, chain: Chain, { plan }: KeyContext): Outcome {
  const text = chain.flat().join(' ')
  if (!BUILT_IN_MOUSE_USE.test(key) || !/copy|scroll|select|send(-keys)? -M/.test(text)) {
    throw new Failure(`wtx cannot bind the mouse event ${key}`)
  }
  for (const words of chain) checkMouseCommand(parseCommand(words))
  if (!ENDS_A_DRAG.test(key)) return 'notNeeded'
  plan.globals.set('copyOnSelect', /copy-(pipe|selection)/.test(text))
  return 'carried'
}

function isUnusedTable({ flags }: TmuxCommand, { usesViKeys }: KeyContext): boolean {
  return flags.T === 'copy-mode' && usesViKeys
}

/** Reads the keys and the table of a `bind-key` or an `unbind-key`. Both are read as an unbind, to skip the command. */
function keysOf({ flags }: TmuxCommand, key: string): { keys: string; mode?: 'copy' } {
  const { keys, mode } = keyBindingOf({ name: 'unbind-key', flags, operands: [key] })
  return { keys, mode }
}

export function convertBind(command: TmuxCommand, context: KeyContext): Outcome {
  const { plan } = context
  const { key, words } = keyAndWordsOf(command.operands)
  if (isUnusedTable(command, context)) return 'notNeeded'
  const chain = words.length === 1 ? commandWordsOf(words[0]!, {}) : splitAtSemicolons(words)
  if (isMouseKey(key)) return convertMouseBinding(key, chain, context)
  const keys = keysOf(command, key)
  // In tmux the prefix comes before any binding of its key. In wtx, such a binding would replace the prefix.
  if (keys.keys === context.prefix) return 'notNeeded'
  if (chain.length === 0) throw new Failure('the binding has no command')

  const commands = chain.map(parseCommand)
  const neededChain = chain.filter((_, index) => !isClipboardStep(commands[index]!))
  if (neededChain.length === 0 || onlyReloads(commands, context)) return 'notNeeded'

  // A vim snippet is a binding that passes its key on while a program that matches `unless` runs, such as vim. At other
  // times it runs the command `otherwise`.
  const snippet = commands.length === 1 && !keys.mode ? readVimSnippet(commands[0]!, keys.keys) : undefined
  const directionFlag = snippet && SELECTS_NEIGHBOUR.exec(snippet.otherwise)?.[1]
  const converted = convertBoundCommands(snippet ? commandWordsOf(snippet.otherwise, {}) : neededChain)
  const repeat = ('r' in command.flags && keys.keys.startsWith('prefix ')) || undefined
  const unless = snippet?.unless
  plan.bind(
    { ...keys, command: directionFlag ? moveFocus(directionFlag) : converted.command, repeat, unless },
    converted.shellCommands,
  )
  if (unless?.includes('vim')) letVimCallTmux(plan)
  return 'carried'
}

/** Converts `unbind-key -a`, which empties a key table. tmux's table `root` has the keys that need no prefix. */
function unbindAll({ flags }: TmuxCommand, { plan, defaultKeymap }: KeyContext): Outcome {
  const table = flags.T ?? ('n' in flags ? 'root' : 'prefix')
  if (table.startsWith('copy-mode')) {
    for (const keys of COPY_COMMAND_BY_KEY.keys()) plan.bind({ keys, mode: 'copy', command: null })
    return 'carried'
  }
  if (table !== 'prefix' && table !== 'root') throw new Failure(`wtx does not have the key table ${table}`)
  for (const [id, { entry }] of plan.bindings) {
    if (!entry.mode && entry.keys.startsWith('prefix ') === (table === 'prefix')) plan.bindings.delete(id)
  }
  if (table === 'root') return 'notNeeded'
  // Each key gets an entry, since one entry for the prefix would also unbind what the user has bound in wtx.
  for (const { keys } of defaultKeymap.bindings) plan.bind({ keys, command: null })
  return 'carried'
}

export function convertUnbind(command: TmuxCommand, context: KeyContext): Outcome {
  const { plan, prefix, defaultKeymap } = context
  if (isUnusedTable(command, context)) return 'notNeeded'
  if ('a' in command.flags) return unbindAll(command, context)
  const [key] = command.operands
  if (key === undefined) throw new Failure('missing key')
  if (isMouseKey(key)) {
    if (!ENDS_A_DRAG.test(key)) throw new Failure(`wtx cannot unbind the mouse event ${key}`)
    plan.globals.set('copyOnSelect', false)
    return 'carried'
  }

  const keys = keysOf(command, key)
  const wasImported = plan.bindings.delete(bindingId(keys))
  const isBoundByDefault =
    keys.keys === `prefix ${prefix}` || defaultKeymap.bindings.some((binding) => binding.keys === keys.keys)
  if (!keys.mode && !isBoundByDefault) return wasImported ? 'carried' : 'notNeeded'
  plan.bind({ ...keys, command: null })
  return 'carried'
}

/** Gives a free key to each of the notebook's actions that has one in `present`, but loses it to the import. */
export function keepNotebookKeys(present: Keymap, { plan, prefix }: KeyContext): void {
  // This keymap only shows which keys are taken, so its bindings name no file, and `imported` is no real action.
  const merged = new Keymap(prefix)
  for (const { keys, command, mode } of present.bindings) merged.bind(keys.split(' '), command, '', { mode })
  const imported = [...plan.bindings.values()].map(({ entry }) => entry).filter(({ mode }) => !mode)
  // An unbound key counts as taken too, since the user wants it to do nothing.
  for (const { keys } of imported) merged.bind(keys.split(' '), { action: 'imported' }, '')

  for (const { action, does, spareKeys } of NOTEBOOK_ACTIONS) {
    const hadKeys = present.keysFor({ action })
    if (!hadKeys || merged.keysFor({ action })) continue
    const key = spareKeys.find((spare) => !merged.find([prefix, parseChord(spare).chord]))
    if (key) plan.bind({ keys: `prefix ${key}`, command: action })
    const remedy = key ? `"prefix ${key}" now does` : `no key is free, so bind "${action}" yourself`
    plan.notes.add(`Your config takes the key that ${does}; ${remedy}.`)
  }
}
