/**
 * Only the host terminal can set a font. For `wtx export-font`, this file writes a profile's font as lines for the
 * configuration file of Ghostty, kitty or WezTerm.
 */
import { visible } from '../text/visible.ts'
import type { Profile } from './profile-layers.ts'
import { FONT_WEIGHTS } from './setting-types.ts'

/** An OpenType feature, or an axis of a variable font such as its weight, with its value: `['liga', 0]`. */
type TagValue = readonly [tag: string, value: number]

interface Font {
  /** The font families, with the preferred one first. There is at least one. */
  readonly faces: readonly string[]
  /** The size in points. */
  readonly size: number
  readonly weight: number
  readonly features: readonly TagValue[]
  readonly axes: readonly TagValue[]
}

/** These are Windows Terminal's defaults. */
const DEFAULT_FACE = 'Cascadia Mono'
const DEFAULT_SIZE_POINTS = 12

/** The tag of the variable axis that sets the weight. */
const WEIGHT_AXIS = 'wght'

/** Matches a name between single or double quotes. The second group is the name. */
const QUOTED_NAME = /^(["'])(.*)\1$/

/** For each host terminal, the function that writes a font as lines of its configuration. */
export const FONT_WRITERS = { ghostty: writeForGhostty, kitty: writeForKitty, wezterm: writeForWezTerm }

/** The font of a profile, with Windows Terminal's defaults for whatever the profile does not set. */
export function fontOf(profile: Profile): Font {
  const weight = profile['font.weight'] ?? 'normal'
  const faces = visible(profile['font.face'] ?? '')
    .split(',')
    .map((face) => face.trim().replace(QUOTED_NAME, '$2'))
    .filter(Boolean)
  return {
    faces: faces.length > 0 ? faces : [DEFAULT_FACE],
    size: profile['font.size'] ?? DEFAULT_SIZE_POINTS,
    weight: typeof weight === 'number' ? weight : FONT_WEIGHTS[weight],
    features: Object.entries(profile['font.features'] ?? {}).map(([tag, value]) => [tag, Number(value)]),
    axes: Object.entries(profile['font.axes'] ?? {}),
  }
}

function writeForGhostty(font: Font): string[] {
  return [
    ...font.faces.map((face) => `font-family = "${face}"`),
    `font-size = ${font.size}`,
    ...font.features.map((feature) => `font-feature = ${formatFeature(feature)}`),
    ...axesWithWeight(font).map((axis) => `font-variation = ${formatAssignment(axis)}`),
  ]
}

function writeForKitty(font: Font): string[] {
  const properties = [`family=${quote(font.faces[0]!)}`, ...axesWithWeight(font).map(formatAssignment)]
  if (font.features.length > 0) {
    const features = font.features.map(formatFeature).join(' ')
    properties.push(`features=${quote(features)}`)
  }
  return [`font_family ${properties.join(' ')}`, `font_size ${font.size}`]
}

function writeForWezTerm(font: Font): string[] {
  const weight = weightAxisValue(font) ?? font.weight
  const weightField = weight === FONT_WEIGHTS.normal ? '' : `, weight = ${Math.round(weight)}`
  const faces = font.faces.map((face) => `{ family = ${quote(face)}${weightField} }`)
  const lines = [`config.font = wezterm.font_with_fallback({ ${faces.join(', ')} })`, `config.font_size = ${font.size}`]

  const features = font.features.map(formatAssignment).map(quote)
  if (features.length > 0) lines.push(`config.harfbuzz_features = { ${features.join(', ')} }`)

  const otherAxes = font.axes.filter(([tag]) => tag !== WEIGHT_AXIS).map(formatAssignment)
  if (otherAxes.length > 0) lines.push(`-- WezTerm cannot set these variable axes: ${otherAxes.join(', ')}`)
  return lines
}

function weightAxisValue({ axes }: Font): number | undefined {
  return new Map(axes).get(WEIGHT_AXIS)
}

/** The font's axes, and its weight as one more, unless the weight is normal or an axis sets it already. */
function axesWithWeight(font: Font): readonly TagValue[] {
  if (font.weight === FONT_WEIGHTS.normal || weightAxisValue(font) !== undefined) return font.axes
  return [...font.axes, [WEIGHT_AXIS, font.weight]]
}

/** Writes `+liga` for a feature that is on, `-liga` for one that is off, and `cv01=2` for a numbered variant. */
function formatFeature([tag, value]: TagValue): string {
  if (value > 1) return formatAssignment([tag, value])
  return value === 0 ? `-${tag}` : `+${tag}`
}

function formatAssignment([tag, value]: TagValue): string {
  return `${tag}=${value}`
}

function quote(text: string): string {
  const escaped = text.replace(/["\\]/g, '\\$&')
  return `"${escaped}"`
}
