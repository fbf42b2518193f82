/**
 * Defines every setting. Validation, the schema, the reference page and the Settings UI all come from these records.
 * A `required` setting always has a value, because `defaults/defaults.json` gives it one.
 * The second argument of `oneOf` maps older spellings, and the JSON booleans, to the words that they mean now.
 */
import { BAR_SETTINGS } from './bar-definitions.ts'
import {
  chord,
  flagsOf,
  fontWeight,
  hookList,
  openTypeTagsOf,
  windowDimension,
  windowPosition,
} from './setting-types.ts'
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
  type Field,
} from './value-types.ts'

/** The largest `historySize`. */
export const MAX_HISTORY_ROWS = 1_000_000

export interface Setting<T = unknown> extends Field<T> {
  /** What the Settings UI calls the setting, in a few plain words. */
  readonly label: string
  /** The names that the setting had before. They are read if the current name is absent. */
  readonly formerNames?: readonly string[]
  /** The page of the Settings UI that shows it. Only global settings have one. */
  readonly page?: 'startup' | 'interaction' | 'appearance' | 'tabBar'
}

/** Settings by name. */
export type Definitions = Readonly<Record<string, Setting>>

/** Each of these is a file in the package's `keymaps` folder. */
export const KEYMAPS = ['tmux', 'windows-terminal', 'screen'] as const

/** The order of the tab switcher, as a setting and as an argument of actions. `mru` is most recently used first. */
export const tabSwitcherMode = oneOf(['mru', 'inOrder', 'disabled'], { true: 'mru', false: 'disabled' })

/** The settings at the top level of the file. A dot in a name is part of the key: `"restore.history": true`. */
export const GLOBAL_SETTINGS = {
  defaultProfile: {
    label: 'Default profile',
    page: 'startup',
    type: text,
    required: true,
    doc: 'The profile of a new pane, by name or GUID.',
  },
  startupActions: {
    label: 'Commands at start',
    page: 'startup',
    type: text,
    doc: 'A command line to run when `wtx` with no arguments creates a session.',
  },
  defaultConfiguration: {
    label: 'File of commands at start',
    page: 'startup',
    type: text,
    doc: 'A file of commands to run when `wtx` with no arguments creates a session. If it is set, `startupActions` is not run.',
  },
  firstWindowPreference: {
    label: 'When nothing is running',
    page: 'startup',
    required: true,
    type: oneOf(['defaultProfile', 'persistedLayout', 'persistedLayoutAndContent'], {
      persistedWindowLayout: 'persistedLayout',
    }),
    doc: 'What `wtx` with no arguments does when no session is running. `defaultProfile` starts a new session, `persistedLayout` restores the saved sessions, and `persistedLayoutAndContent` restores their text too.',
  },
  windowingBehavior: {
    label: 'Where new tabs open',
    page: 'startup',
    required: true,
    type: oneOf(['useNew', 'useAnyExisting', 'useExisting']),
    doc: 'Where a command line that opens tabs or panes puts them when it has no `-w`: in a new session (`useNew`), or in the session that was used last.',
  },
  launchMode: {
    label: 'Launch mode',
    page: 'startup',
    required: true,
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
    label: 'Columns while detached',
    page: 'startup',
    required: true,
    type: windowDimension,
    doc: 'The width, in columns, of a session that no client has attached to. It is kept between 1 and 999.',
  },
  initialRows: {
    label: 'Rows while detached',
    page: 'startup',
    required: true,
    type: windowDimension,
    doc: 'The height, in rows, of a session that no client has attached to. It is kept between 1 and 999.',
  },
  initialPosition: {
    label: 'Window position',
    page: 'startup',
    type: windowPosition,
    doc: '`X,Y` in pixels: where a new session asks the host terminal to move its window.',
  },
  disabledProfileSources: {
    label: 'Profile sources left out',
    page: 'startup',
    type: listOf(text),
    doc: 'The sources whose profiles are left out: `wtx.Shells` (`/etc/shells`), `Windows.Terminal.SSH` (`~/.ssh/config`), or the name of a folder of fragments.',
  },
  hooks: {
    label: 'Hooks',
    page: 'startup',
    type: hookList,
    doc: 'The actions to run at events, each as `{"on": TYPE, "command": ACTION}`. See [Hooks](scripting.md#hooks).',
  },
  'restore.history': {
    label: 'Save the text of panes',
    page: 'startup',
    required: true,
    type: boolean,
    doc: "Whether wtx writes text to disk: each pane's recent text in a saved session, and the commands and output in a notebook's record.",
  },

  keymap: {
    label: 'Keymap',
    page: 'interaction',
    required: true,
    type: oneOf(KEYMAPS),
    doc: 'The set of key bindings to start from. Your own `keybindings` add to it and override it.',
  },
  prefix: {
    label: 'Prefix key',
    page: 'interaction',
    required: true,
    type: chord,
    doc: 'The chord that `prefix` stands for in bindings.',
  },
  repeatTime: {
    label: 'Milliseconds in which a key repeats',
    page: 'interaction',
    required: true,
    type: integer({ min: 0 }),
    doc: 'After a binding that repeats, such as one that resizes a pane, you can press its last key again without the prefix for this many milliseconds.',
  },
  mouse: {
    label: 'Use the mouse',
    page: 'interaction',
    required: true,
    type: boolean,
    doc: 'Whether wtx handles the mouse. If not, the host terminal handles it.',
  },
  'compatibility.tmux': {
    label: 'Pose as tmux',
    page: 'interaction',
    required: true,
    type: boolean,
    doc: 'Whether new panes and `runShell` get `TMUX`, `TMUX_PANE` and a `tmux` on `PATH` that is `wtx tmux`, for tools that drive tmux.',
  },
  focusFollowMouse: {
    label: 'Focus follows the mouse',
    page: 'interaction',
    required: true,
    type: boolean,
    doc: 'Whether the pane under the pointer gets the focus.',
  },
  copyOnSelect: {
    label: 'Copy on select',
    page: 'interaction',
    required: true,
    type: boolean,
    doc: 'Whether selecting with the mouse copies at once.',
  },
  trimBlockSelection: {
    label: 'Trim rectangular selections',
    page: 'interaction',
    required: true,
    type: boolean,
    doc: 'Whether copying a rectangular selection drops the spaces at the end of each row.',
  },
  trimPaste: {
    label: 'Trim a pasted line',
    page: 'interaction',
    required: true,
    type: boolean,
    doc: 'Whether the `paste` action drops trailing white space when it pastes a single line.',
  },
  wordDelimiters: {
    label: 'Word delimiters',
    page: 'interaction',
    required: true,
    type: text,
    doc: 'The characters that end a word, for a double click and in copy mode.',
  },
  tabSwitcherMode: {
    label: 'Tab switcher',
    page: 'interaction',
    type: tabSwitcherMode,
    formerNames: ['useTabSwitcher'],
    doc: 'Makes `nextTab` and `prevTab` open a tab switcher, with the most recently used tab first (`mru`) or in the order of the tab bar (`inOrder`). If not set, they change tab with no switcher.',
  },
  newTabPosition: {
    label: 'Position of a new tab',
    page: 'interaction',
    required: true,
    type: oneOf(['afterLastTab', 'afterCurrentTab']),
    doc: 'Where a new tab goes.',
  },
  'warning.confirmOnClose': {
    label: 'Ask before closing',
    page: 'interaction',
    required: true,
    formerNames: ['confirmCloseAllTabs', 'warning.confirmCloseAllTabs'],
    type: oneOf(['automatic', 'always', 'never'], { true: 'automatic', false: 'never' }),
    doc: 'When wtx asks before a key or the mouse closes something. `automatic` asks if a job is running, or if several panes would close.',
  },
  'warning.largePaste': {
    label: 'Ask before a large paste',
    page: 'interaction',
    required: true,
    type: boolean,
    formerNames: ['largePasteWarning'],
    doc: 'Whether the `paste` action asks before it pastes more than 5 KB.',
  },
  'warning.multiLinePaste': {
    label: 'Ask before pasting lines',
    page: 'interaction',
    required: true,
    formerNames: ['multiLinePasteWarning'],
    type: oneOf(['automatic', 'always', 'never'], { true: 'automatic', false: 'never' }),
    doc: 'When the `paste` action asks before it pastes several lines. `automatic` asks if the program would run them.',
  },
  'notebook.autoOpen': {
    label: 'Notebooks to open on cd',
    page: 'interaction',
    type: listOf(text),
    doc: 'A list of file names. When a shell enters a directory that has one of these files, the file opens as a notebook.',
  },
  'notebook.followShells': {
    label: 'Follow into ssh and sudo',
    page: 'interaction',
    required: true,
    type: oneOf(['automatic', 'ask', 'never']),
    doc: 'Whether a notebook sets up a shell that you reach through ssh, sudo or the like, so that the notebook can show whether each command there succeeded.',
  },

  pictureOutput: {
    label: 'Draw pictures with',
    page: 'appearance',
    required: true,
    type: oneOf(['automatic', 'sixel', 'blocks']),
    doc: 'How wtx draws pictures. `automatic` uses the best protocol that the host terminal has. `sixel` never uses kitty graphics, and `blocks` always uses coloured half blocks.',
  },
  theme: {
    label: 'Theme',
    page: 'appearance',
    required: true,
    type: nameOrPair,
    formerNames: ['requestedTheme'],
    doc: 'The colours of the tab bar and borders: `system`, `dark`, `light`, or one of `themes`.',
  },
  alwaysShowTabs: {
    label: 'Always show the tab bar',
    page: 'appearance',
    required: true,
    type: boolean,
    doc: 'Whether the tab bar shows when there is one tab.',
  },
  tabWidthMode: {
    label: 'Tab width',
    page: 'appearance',
    required: true,
    type: oneOf(['titleLength', 'equal', 'compact']),
    doc: 'How wide tabs are. `compact` shows a title for the current tab only.',
  },
  showTerminalTitleInTitlebar: {
    label: "Set the window's title",
    page: 'appearance',
    required: true,
    type: boolean,
    doc: "Whether the host terminal's title follows the current tab.",
  },
  showAdminShield: {
    label: 'Mark panes that run as root',
    page: 'appearance',
    required: true,
    type: boolean,
    doc: 'Whether a pane that runs as root has a `#` before its title.',
  },
  ...BAR_SETTINGS,
} as const satisfies Definitions

/** The profile settings that can also be set inside a profile's `unfocusedAppearance` and `elevatedAppearance`. */
export const APPEARANCE_SETTINGS = {
  colorScheme: {
    label: 'Colour scheme',
    type: nameOrPair,
    doc: "The colour scheme. With none, panes use the host terminal's own colours.",
  },
  foreground: { label: 'Text colour', type: color, doc: 'The text colour. It overrides that colour of the scheme.' },
  background: {
    label: 'Background colour',
    type: color,
    doc: 'The background colour. It overrides that colour of the scheme.',
  },
  cursorColor: {
    label: 'Cursor colour',
    type: color,
    doc: "The cursor's colour. It overrides that colour of the scheme.",
  },
  selectionBackground: {
    label: 'Selection colour',
    type: color,
    doc: "The selection's colour. It overrides that colour of the scheme.",
  },
  cursorShape: {
    label: 'Cursor shape',
    type: oneOf(['bar', 'vintage', 'underscore', 'doubleUnderscore', 'filledBox', 'emptyBox']),
    doc: "The cursor's shape. The host terminal draws the nearest one that it has. If not set, the cursor has the host terminal's usual shape.",
  },
  intenseTextStyle: {
    label: 'Bold text',
    type: flagsOf(['bold', 'bright'], { whenTrue: ['bold', 'bright'] }),
    doc: 'How bold text is drawn: in a bold font, in a bright colour, or both. If not set, the host terminal decides.',
  },
} as const satisfies Definitions

/** The settings of a profile. Those that begin with `font.` are written in an object: `"font": { "face": … }`. */
export const PROFILE_SETTINGS = {
  hidden: {
    label: 'Hide from menus',
    required: true,
    type: boolean,
    doc: 'Leaves the profile out of menus, and out of the count when a profile is chosen by index.',
  },
  commandline: {
    label: 'Command line',
    type: text,
    doc: 'The program to run and its arguments. `%VAR%`, `$VAR` and `~` are expanded. If not set, your shell runs.',
  },
  startingDirectory: {
    label: 'Starting directory',
    type: text,
    doc: "The directory that the program starts in. If not set, it is the directory where you ran `wtx` or, after a key, the current pane's.",
  },
  environment: {
    label: 'Environment variables',
    type: mapOf(text),
    doc: 'Environment variables to set for the program.',
  },
  elevate: { label: 'Run with sudo', required: true, type: boolean, doc: 'Starts the program through `sudo`.' },
  icon: {
    label: 'Icon',
    type: text,
    doc: 'One character or emoji, which tabs and menus show. wtx cannot draw an icon file, and only checks that it exists.',
  },
  tabTitle: {
    label: 'Tab title',
    type: text,
    doc: "The title until the program sets one. If not set, the profile's name.",
  },
  suppressApplicationTitle: {
    label: "Ignore programs' titles",
    required: true,
    type: boolean,
    doc: 'Ignores the titles that programs set.',
  },
  tabColor: { label: 'Tab colour', type: color, doc: 'The colour of a tab that shows this profile.' },
  closeOnExit: {
    label: 'Close on exit',
    required: true,
    type: oneOf(['graceful', 'always', 'never', 'automatic'], { true: 'graceful', false: 'never' }),
    doc: 'Whether the pane closes when its program exits. `graceful` and `automatic` keep it open if the program failed.',
  },
  historySize: {
    label: 'Rows of history',
    required: true,
    type: integer({ min: 0, max: MAX_HISTORY_ROWS }),
    doc: 'How many rows of history a pane keeps.',
  },
  snapOnInput: {
    label: 'Scroll down on typing',
    required: true,
    type: boolean,
    doc: 'Whether typing scrolls the pane from its history back to the bottom.',
  },
  bellStyle: {
    label: 'Bell',
    required: true,
    type: flagsOf(['audible', 'window', 'visual', 'taskbar', 'notification'], { whenTrue: ['audible'] }),
    doc: "What a bell does, besides marking its tab. `window` and `visual` flash the pane; `audible` and `taskbar` ring the host's bell.",
  },
  shellIntegration: {
    label: 'Shell integration',
    required: true,
    type: boolean,
    doc: 'Whether wtx sets up bash, zsh and fish to report where each command starts and how it ends, with shell marks (OSC 133).',
  },
  autoMarkPrompts: {
    label: 'Take Enter for a prompt',
    required: true,
    type: boolean,
    formerNames: ['experimental.autoMarkPrompts'],
    doc: 'In a pane with no shell integration, treats each row on which you press Enter as a prompt.',
  },
  answerbackMessage: {
    label: 'Answerback message',
    type: text,
    doc: 'The text that is sent to a program when it prints the ENQ control character (0x05).',
  },
  'compatibility.allowOSC52': {
    label: 'Programs may copy',
    required: true,
    type: boolean,
    doc: 'Whether programs may copy to the clipboard.',
  },
  'compatibility.allowOSC52Read': {
    label: 'Programs may read copies',
    required: true,
    type: boolean,
    doc: 'Whether programs may read what was last copied in wtx.',
  },
  'compatibility.allowOSC777': {
    label: 'OSC 777 notifications',
    required: true,
    type: boolean,
    doc: 'Whether OSC 777 notifications are passed on. OSC 9 ones always are.',
  },
  'compatibility.kittyKeyboardMode': {
    label: 'Kitty keyboard protocol',
    required: true,
    type: boolean,
    doc: 'Whether programs may turn on the kitty keyboard protocol.',
  },
  ...APPEARANCE_SETTINGS,
  'font.face': { label: 'Font', type: text, doc: 'For `wtx export-font`: the family, or several with commas between.' },
  'font.size': {
    label: 'Font size',
    type: number({ min: 1, max: 999 }),
    doc: 'For `wtx export-font`: the size in points.',
  },
  'font.weight': {
    label: 'Font weight',
    type: fontWeight,
    doc: 'For `wtx export-font`: the weight.',
  },
  'font.features': {
    label: 'Font features',
    type: openTypeTagsOf(either(number(), boolean)),
    doc: 'For `wtx export-font`: OpenType features, such as `{"liga": 0}`.',
  },
  'font.axes': {
    label: 'Font axes',
    type: openTypeTagsOf(number()),
    doc: 'For `wtx export-font`: variable axes, such as `{"wdth": 90}`.',
  },
} as const satisfies Definitions
