/**
 * Defines the settings of the tab bar, the borders and the numbers on the screen. They are among the global settings.
 * `label` and `page` say where a setting is in the Settings UI. A `required` setting always has a value, since
 * `defaults.json` gives it one.
 */
import { format, style } from './setting-types.ts'
import { integer, number, oneOf } from './value-types.ts'

const SECONDS_PER_DAY = 86_400

export const BAR_SETTINGS = {
  firstIndex: {
    label: 'Number of the first tab',
    page: 'tabBar',
    required: true,
    type: integer({ min: 0, max: 1 }),
    doc: "The first tab's number, on the screen and for the digit keys: 0 or 1. The command line and JSON always count from 0.",
  },
  firstPaneIndex: {
    label: 'Number of the first pane',
    page: 'tabBar',
    required: true,
    type: integer({ min: 0, max: 1 }),
    doc: "The first pane's number on the screen: 0 or 1. The command line and JSON always count from 0.",
  },
  'tabBar.position': {
    label: 'Position',
    page: 'tabBar',
    required: true,
    type: oneOf(['top', 'bottom']),
    doc: 'Which row of the screen is the tab bar.',
  },
  'tabBar.align': {
    label: 'Alignment of tabs',
    page: 'tabBar',
    required: true,
    type: oneOf(['left', 'centre', 'right'], { center: 'centre', 'absolute-centre': 'centre' }),
    doc: 'Where the tabs are, between the two ends of the bar.',
  },
  'tabBar.names': {
    label: 'Name tabs after',
    page: 'tabBar',
    required: true,
    type: oneOf(['program', 'title']),
    doc: 'How wtx names a tab that you have not named. `program` uses the running program, or the directory at a prompt. `title` uses the title that the program sets.',
  },
  'tabBar.style': {
    label: 'Colours of the bar',
    page: 'tabBar',
    type: style,
    doc: "The bar's colours, such as `bg=colour234,fg=white`. They override the theme's.",
  },
  'tabBar.left': {
    label: 'Left end',
    page: 'tabBar',
    type: format,
    doc: "The format of the bar's left end. If not set, the session's name.",
  },
  'tabBar.right': {
    label: 'Right end',
    page: 'tabBar',
    type: format,
    doc: "The format of the bar's right end. If not set, the keys for help.",
  },
  'tabBar.tabFormat': {
    label: 'Format of a tab',
    page: 'tabBar',
    type: format,
    doc: 'The format of a tab, such as `#I:#W#F`.',
  },
  'tabBar.activeTabFormat': {
    label: 'Format of the current tab',
    page: 'tabBar',
    type: format,
    doc: 'The format of the current tab. If not set, that tab has the same format as the others, and is highlighted.',
  },
  'tabBar.tabStyle': {
    label: 'Style of a tab',
    page: 'tabBar',
    type: style,
    doc: 'The style of every tab but the current one.',
  },
  'tabBar.activeTabStyle': {
    label: 'Style of the current tab',
    page: 'tabBar',
    type: style,
    doc: 'The style of the current tab.',
  },
  'tabBar.separator': {
    label: 'Between tabs',
    page: 'tabBar',
    type: format,
    doc: 'The format of the text between two tabs. If not set, it is a space when you have set a format for the tabs, and otherwise nothing.',
  },
  'tabBar.interval': {
    label: 'Seconds between updates',
    page: 'tabBar',
    required: true,
    type: integer({ min: 0, max: SECONDS_PER_DAY }),
    doc: 'How many seconds pass between two runs of a `#(command)` in the bar. With 0, it runs once.',
  },
  'tabBar.longCommand': {
    label: 'Seconds for a long command',
    page: 'tabBar',
    required: true,
    type: number({ min: 0 }),
    doc: 'When a command that ran for at least this many seconds ends in a tab that you are not looking at, wtx marks that tab.',
  },
  'paneBorder.style': {
    label: 'Style of borders',
    page: 'tabBar',
    type: style,
    doc: "The style of the borders between panes, such as `fg=colour240`. It overrides the theme's.",
  },
  'paneBorder.activeStyle': {
    label: 'Style of the focused border',
    page: 'tabBar',
    type: style,
    doc: "The style of the focused pane's border. It overrides the theme's.",
  },
} as const
