/**
 * Every setting, once. Validation, the schema, the reference page and the Settings UI all come from these records.
 * A `required` setting always has a value, because `defaults/defaults.json` gives it one.
 */
import { parseChord } from '../input/keys.ts'
import {
  boolean,
  color,
  either,
  integer,
  listOf,
  mapOf,
  nameOrPair,
  number,
  oneOf,
  text,
  valueType,
  type Field,
  type ValueType,
} from './value-types.ts'

export interface Setting<T = unknown> extends Field<T> {
  /** Older names, read if today's is absent. */
  readonly was?: readonly string[]
  /** Where the Settings UI shows a global setting. */
  readonly page?: 'startup' | 'interaction' | 'appearance'
}

export type Definitions = Readonly<Record<string, Setting>>

const chord = valueType({ expected: 'a chord, such as ctrl+b', schema: text.schema }, (raw) =>
  typeof raw === 'string' && parseChord(raw) ? raw : undefined,
)

const size = valueType({ expected: 'a whole number', schema: { type: 'integer' } }, (raw) =>
  Number.isInteger(raw) ? Math.max(1, Math.min(999, raw as number)) : undefined,
)

const position = valueType({ expected: 'a string such as "10,20"', schema: text.schema }, (raw) =>
  typeof raw === 'string' && /^\s*(-?\d+)?\s*(,\s*(-?\d+)?\s*)?$/.test(raw) ? raw : undefined,
)

const required = true

export const KEYMAPS = ['tmux', 'windows-terminal', 'screen'] as const

export const tabSwitcherMode = oneOf(['mru', 'inOrder', 'disabled'], { true: 'mru', false: 'disabled' })

export const GLOBAL_SETTINGS = {
  defaultProfile: { page: 'startup', type: text, required, doc: 'The profile of a new pane, by name or GUID.' },
  startupActions: { page: 'startup', type: text, doc: 'A command line to run when `wtx` alone creates a session.' },
  defaultConfiguration: {
    page: 'startup',
    type: text,
    doc: 'A file of commands to run when `wtx` alone creates a session. It goes before `startupActions`.',
  },
  firstWindowPreference: {
    page: 'startup',
    required,
    type: oneOf(['defaultProfile', 'persistedLayout', 'persistedLayoutAndContent'], {
      persistedWindowLayout: 'persistedLayout',
    }),
    doc: 'Whether `wtx` alone, with no session running, restores the saved ones, and whether with their text.',
  },
  windowingBehavior: {
    page: 'startup',
    required,
    type: oneOf(['useNew', 'useAnyExisting', 'useExisting']),
    doc: 'Whether an opening line with no `-w` makes a new session or joins the last used.',
  },
  launchMode: {
    page: 'startup',
    required,
    type: oneOf([
      'default',
      'maximized',
      'fullscreen',
      'focus',
      'maximizedFocus',
      'fullscreenFocus',
      'maximizedFullscreen',
      'maximizedFullscreenFocus',
    ]),
    doc: 'How a new session starts. `focus` hides the tab bar; the others are requests to the host terminal.',
  },
  initialCols: {
    page: 'startup',
    required,
    type: size,
    doc: 'The width of a session that no client has attached to. This and the height are held to 1 to 999.',
  },
  initialRows: {
    page: 'startup',
    required,
    type: size,
    doc: 'The height of a session that no client has attached to.',
  },
  initialPosition: {
    page: 'startup',
    type: position,
    doc: '`X,Y` in pixels: where a new session asks the host terminal to move its window.',
  },
  disabledProfileSources: {
    page: 'startup',
    type: listOf(text),
    doc: 'Generators and fragment folders whose profiles are left out.',
  },
  'restore.history': {
    page: 'startup',
    required,
    type: boolean,
    doc: "Whether saved sessions include each pane's recent text.",
  },

  keymap: { page: 'interaction', required, type: oneOf(KEYMAPS), doc: 'The bindings that your own are laid over.' },
  prefix: { page: 'interaction', required, type: chord, doc: 'The chord that `prefix` stands for in bindings.' },
  mouse: {
    page: 'interaction',
    required,
    type: boolean,
    doc: 'Whether wtx takes the mouse. If not, the host terminal keeps it.',
  },
  focusFollowMouse: {
    page: 'interaction',
    required,
    type: boolean,
    doc: 'Whether the pane under the pointer gets the focus.',
  },
  copyOnSelect: {
    page: 'interaction',
    required,
    type: boolean,
    doc: 'Whether selecting with the mouse copies at once.',
  },
  trimBlockSelection: {
    page: 'interaction',
    required,
    type: boolean,
    doc: 'Whether a block selection loses its trailing spaces.',
  },
  trimPaste: {
    page: 'interaction',
    required,
    type: boolean,
    doc: 'Whether the `paste` action drops the white space after a single line.',
  },
  wordDelimiters: {
    page: 'interaction',
    required,
    type: text,
    doc: 'The characters that end a word, for a double click and in copy mode.',
  },
  tabSwitcherMode: {
    page: 'interaction',
    type: tabSwitcherMode,
    was: ['useTabSwitcher'],
    doc: 'The order of the tab switcher, which `nextTab` and `prevTab` then open. If not set, they step with no switcher.',
  },
  newTabPosition: {
    page: 'interaction',
    required,
    type: oneOf(['afterLastTab', 'afterCurrentTab']),
    doc: 'Where a new tab goes.',
  },
  'warning.confirmOnClose': {
    page: 'interaction',
    required,
    was: ['confirmCloseAllTabs', 'warning.confirmCloseAllTabs'],
    type: oneOf(['automatic', 'always', 'never'], { true: 'automatic', false: 'never' }),
    doc: 'When closing by key or mouse asks first. `automatic` asks for a running job, or for several panes.',
  },
  'warning.largePaste': {
    page: 'interaction',
    required,
    type: boolean,
    was: ['largePasteWarning'],
    doc: 'Whether the `paste` action asks before more than 5 KB.',
  },
  'warning.multiLinePaste': {
    page: 'interaction',
    required,
    was: ['multiLinePasteWarning'],
    type: oneOf(['automatic', 'always', 'never'], { true: 'automatic', false: 'never' }),
    doc: 'When the `paste` action asks before several lines. `automatic` asks if the program would run them.',
  },
  'notebook.autoOpen': {
    page: 'interaction',
    type: listOf(text),
    doc: 'File names. When a shell enters a directory that has one, it opens as a notebook.',
  },
  'notebook.followShells': {
    page: 'interaction',
    required,
    type: oneOf(['automatic', 'ask', 'never']),
    doc: 'Whether a notebook sets up the shell behind ssh, sudo and the like, so that commands show their results there.',
  },

  theme: {
    page: 'appearance',
    required,
    type: nameOrPair,
    was: ['requestedTheme'],
    doc: 'The colours of the tab bar and borders: `system`, `dark`, `light`, or one of `themes`.',
  },
  alwaysShowTabs: {
    page: 'appearance',
    required,
    type: boolean,
    doc: 'Whether the tab bar shows when there is one tab.',
  },
  tabWidthMode: {
    page: 'appearance',
    required,
    type: oneOf(['titleLength', 'equal', 'compact']),
    doc: 'How wide tabs are. `compact` shows a title for the current tab only.',
  },
  showTerminalTitleInTitlebar: {
    page: 'appearance',
    required,
    type: boolean,
    doc: "Whether the host terminal's title follows the current tab.",
  },
  showAdminShield: {
    page: 'appearance',
    required,
    type: boolean,
    doc: 'Whether panes that run as root show a shield.',
  },
} as const satisfies Definitions

/** A set of words, which may also be written as one word, `all`, `none` or a boolean. */
function flagsOf<const T extends string>(words: readonly T[], whenTrue: readonly T[]): ValueType<T[]> {
  const list = listOf(oneOf([...words, 'all', 'none']))
  return {
    expected: `any of ${words.join(', ')}, all, none`,
    schema: { anyOf: [list.schema, boolean.schema] },
    choices: [...words, 'all', 'none'],
    parse(raw) {
      const chosen: readonly string[] = raw === true ? whenTrue : raw === false ? [] : list.parse(raw)
      return words.filter((word) => chosen.includes(word) || chosen.includes('all'))
    },
  }
}

/** These may also stand in `unfocusedAppearance` and `elevatedAppearance`. */
export const APPEARANCE_SETTINGS = {
  colorScheme: { type: nameOrPair, doc: "The colour scheme. With none, panes use the host terminal's own colours." },
  foreground: { type: color, doc: "The text colour, over the scheme's." },
  background: { type: color, doc: "The background colour, over the scheme's." },
  cursorColor: { type: color, doc: "The cursor's colour, over the scheme's." },
  selectionBackground: { type: color, doc: "The selection's colour, over the scheme's." },
  cursorShape: {
    type: oneOf(['bar', 'vintage', 'underscore', 'doubleUnderscore', 'filledBox', 'emptyBox']),
    doc: "The nearest shape that the host has. If not set, the host's own.",
  },
  intenseTextStyle: {
    type: flagsOf(['bold', 'bright'], ['bold', 'bright']),
    doc: 'How bold text is drawn. If not set, as the host draws it.',
  },
} as const satisfies Definitions

const WEIGHT_NAMES = [
  'thin',
  'extra-light',
  'light',
  'semi-light',
  'normal',
  'medium',
  'semi-bold',
  'bold',
  'extra-bold',
  'black',
  'extra-black',
] as const

function tagsOf<T>(value: ValueType<T>): ValueType<Record<string, T>> {
  const map = mapOf(value)
  return valueType({ expected: 'an object whose keys are four-letter OpenType tags', schema: map.schema }, (raw) => {
    const tags = map.parse(raw)
    return Object.keys(tags).every((tag) => /^[\w ]{4}$/.test(tag)) ? tags : undefined
  })
}

/** `font.face` is written `"font": { "face": … }`. */
export const PROFILE_SETTINGS = {
  hidden: { required, type: boolean, doc: 'Leaves the profile out of menus and indexes.' },
  commandline: {
    type: text,
    doc: 'The program and its arguments, with `%VAR%`, `$VAR` and `~`. If not set, your shell.',
  },
  startingDirectory: { type: text, doc: "Where it starts. If not set, the caller's directory." },
  environment: { type: mapOf(text), doc: 'Variables to set for it.' },
  elevate: { required, type: boolean, doc: 'Starts the program through `sudo`.' },
  icon: {
    type: text,
    doc: 'One character or emoji is drawn in tabs and menus. A path is checked, but cannot be drawn.',
  },
  tabTitle: { type: text, doc: "The title until the program sets one. If not set, the profile's name." },
  suppressApplicationTitle: { required, type: boolean, doc: 'Ignores the titles that programs set.' },
  tabColor: { type: color, doc: 'The colour of its tab.' },
  closeOnExit: {
    required,
    type: oneOf(['graceful', 'always', 'never', 'automatic'], { true: 'graceful', false: 'never' }),
    doc: 'When the pane closes with its program. `graceful` and `automatic` keep it after a failure.',
  },
  historySize: { required, type: integer({ min: 0, max: 1_000_000 }), doc: 'How many rows of history a pane keeps.' },
  snapOnInput: { required, type: boolean, doc: 'Whether typing ends a scroll through history.' },
  bellStyle: {
    required,
    type: flagsOf(['audible', 'window', 'visual', 'taskbar', 'notification'], ['audible']),
    doc: "What a bell does, besides marking its tab. `window` and `visual` flash the pane; `audible` and `taskbar` ring the host's bell.",
  },
  shellIntegration: {
    required,
    type: boolean,
    doc: 'Whether bash, zsh and fish are given the marks that tell how each command ended.',
  },
  autoMarkPrompts: {
    required,
    type: boolean,
    was: ['experimental.autoMarkPrompts'],
    doc: 'Where there is no shell integration, marks the row at each Enter.',
  },
  answerbackMessage: { type: text, doc: 'The reply to ENQ.' },
  'compatibility.allowOSC52': { required, type: boolean, doc: 'Whether programs may copy to the clipboard.' },
  'compatibility.allowOSC52Read': {
    required,
    type: boolean,
    doc: 'Whether programs may read what was last copied in wtx.',
  },
  'compatibility.allowOSC777': {
    required,
    type: boolean,
    doc: 'Whether OSC 777 notifications are passed on. OSC 9 ones always are.',
  },
  'compatibility.kittyKeyboardMode': {
    required,
    type: boolean,
    doc: 'Whether programs may turn on the kitty keyboard protocol.',
  },
  ...APPEARANCE_SETTINGS,
  'font.face': { type: text, doc: 'For `wtx export-font`: the family, or several with commas between.' },
  'font.size': { type: number({ min: 1, max: 999 }), doc: 'For `wtx export-font`: the size in points.' },
  'font.weight': {
    type: either(oneOf(WEIGHT_NAMES), integer({ min: 1, max: 1000 })),
    doc: 'For `wtx export-font`: the weight.',
  },
  'font.features': {
    type: tagsOf(either(number(), boolean)),
    doc: 'For `wtx export-font`: OpenType features, such as `{"liga": 0}`.',
  },
  'font.axes': { type: tagsOf(number()), doc: 'For `wtx export-font`: variable axes, such as `{"wdth": 90}`.' },
} as const satisfies Definitions
