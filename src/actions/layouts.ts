/** The action that arranges all of a tab's panes at once. */
import { didYouMean, Failure, UsageError } from '../base/errors.ts'
import { fitsArea } from '../layout/arrange.ts'
import { fillPlaces, looksLikeLayoutString, parseLayoutString } from '../layout/layout-string.ts'
import type { Length } from '../layout/length.ts'
import { DEFAULT_MAIN_SIZE, PRESET_NAMES, presetLayout, type PresetName } from '../layout/presets.ts'
import type { Layout } from '../layout/tree.ts'
import { text, valueType } from '../settings/value-types.ts'
import type { Tab } from '../workspace/model.ts'
import { capitalised, defineAction } from './define.ts'
import { length } from './lengths.ts'
import { paneArg, paneFlag } from './targets.ts'

/** The names that `layout` takes. `same` applies the tab's last named layout again, and does nothing if it had none. */
const CHOICES = [...PRESET_NAMES, 'next', 'previous', 'same'] as const

/**
 * One of `CHOICES`, or the tree that a tmux layout string describes. The leaves of `places` are 0, 1, 2 and so on, and
 * the tab's panes fill them in order.
 */
type LayoutChoice = (typeof CHOICES)[number] | { readonly places: Layout }

/**
 * Reads a layout's name, or a layout string. As in tmux, a name may be shortened as long as only one name starts that
 * way.
 */
function parseLayoutChoice(raw: unknown): LayoutChoice | undefined {
  if (typeof raw !== 'string') return undefined
  if (looksLikeLayoutString(raw)) return { places: parseLayoutString(raw) }
  const matches = CHOICES.filter((name) => name.startsWith(raw))
  if (matches.length === 1) return matches[0]
  const hint = didYouMean(raw, CHOICES) || ` There are ${PRESET_NAMES.join(', ')}.`
  throw new UsageError(`there is no layout "${raw}".${hint}`)
}

const layoutChoice = valueType(
  { expected: "a layout's name, or a layout string of tmux's", schema: text.schema },
  parseLayoutChoice,
)

/** The named layout that each tab was last given. */
const lastPresets = new WeakMap<Tab, PresetName>()

/** Gives the tab a layout, or throws a `Failure` if it does not fit. `name` is only for that message. */
function applyLayout(tab: Tab, layout: Layout, name: string): void {
  const { cols, rows } = tab.area
  if (!fitsArea(layout, tab.area)) {
    throw new Failure(`the tab is too small (${cols}×${rows}) for ${tab.tiledPanes.length} panes in ${name}`)
  }
  tab.layout = layout
}

function applyPreset(tab: Tab, name: PresetName, mainSize: Length): void {
  // The layout is remembered even if it does not fit. Otherwise `next` would try the same layout again and again.
  lastPresets.set(tab, name)
  const paneIds = tab.tiledPanes.map(({ id }) => id)
  applyLayout(tab, presetLayout(name, paneIds, tab.area, mainSize), name)
}

/**
 * Returns the named layout that a choice stands for. In a tab that has had none, `next` is the first and `previous` the
 * last.
 */
function presetFor(tab: Tab, choice: (typeof CHOICES)[number]): PresetName | undefined {
  const last = lastPresets.get(tab)
  const lastIndex = last ? PRESET_NAMES.indexOf(last) : -1
  if (choice === 'next') return PRESET_NAMES[(lastIndex + 1) % PRESET_NAMES.length]
  if (choice === 'previous') return PRESET_NAMES.at(Math.max(lastIndex, 0) - 1)
  return choice === 'same' ? last : choice
}

/** `main-vertical` gives `SelectLayoutMainVertical`. */
const builtInIdOf = (name: string): string => `SelectLayout${name.split('-').map(capitalised).join('')}`

export const selectLayoutAction = defineAction({
  name: 'selectLayout',
  doc: "Arrange the tab's panes in one of tmux's layouts.",
  args: {
    layout: {
      type: layoutChoice,
      default: 'next',
      doc: `One of ${PRESET_NAMES.join(', ')}; the \`next\`, \`previous\` or \`same\` one; or a layout string of tmux's.`,
    },
    mainSize: {
      type: length,
      default: DEFAULT_MAIN_SIZE,
      doc: "The first pane's height in `main-horizontal`, or its width in `main-vertical`.",
    },
    pane: { ...paneArg, doc: 'Any pane of the tab. By default the current one.' },
  },
  // These are the commands that the action adds to the palette, by id.
  builtIns: Object.fromEntries([...PRESET_NAMES, 'next'].map((layout) => [builtInIdOf(layout), { layout }])),
  title: ({ layout }) => (typeof layout === 'string' ? `Layout: ${layout}` : 'Layout from tmux'),
  cli: {
    names: ['select-layout'],
    operands: '[LAYOUT]',
    completes: CHOICES,
    flags: {
      pane: paneFlag,
      mainSize: { value: 'SIZE', doc: "The main pane's size, in cells or percent. By default 60%." },
    },
    toArgs: (flags, [layout = 'same']) => ({ ...flags, layout }),
    examples: ['select-layout tiled', 'select-layout main-vertical --mainSize 100'],
  },
  run(context, { layout, mainSize, pane }) {
    const { tab } = context.paneAt(pane)
    const paneIds = tab.tiledPanes.map(({ id }) => id)
    if (paneIds.length === 0) return
    if (typeof layout !== 'string') return applyLayout(tab, fillPlaces(layout.places, paneIds), 'that layout')

    const name = presetFor(tab, layout)
    if (!name) return
    applyPreset(tab, name, mainSize)
    const isCycling = layout === 'next' || layout === 'previous'
    if (isCycling) context.caller.viewer?.notify(name)
  },
})
