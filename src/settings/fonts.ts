/** Fonts belong to the host terminal. These write a profile's choice in three hosts' own syntax. */
import { visible } from '../text/visible.ts'
import type { Profile } from './profile-layers.ts'

const WEIGHTS = {
  thin: 100,
  'extra-light': 200,
  light: 300,
  'semi-light': 350,
  normal: 400,
  medium: 500,
  'semi-bold': 600,
  bold: 700,
  'extra-bold': 800,
  black: 900,
  'extra-black': 950,
}

interface Font {
  readonly faces: readonly string[]
  readonly size: number
  readonly weight: number
  readonly features: readonly (readonly [string, number])[]
  readonly axes: readonly (readonly [string, number])[]
}

const quoted = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`
const signed = ([tag, value]: readonly [string, number]): string =>
  value > 1 ? `${tag}=${value}` : `${value ? '+' : '-'}${tag}`
const withWeight = ({ axes, weight }: Font): Font['axes'] =>
  weight === 400 || axes.some(([tag]) => tag === 'wght') ? axes : [...axes, ['wght', weight]]

export const FONT_WRITERS = {
  ghostty: (font: Font): string[] => [
    ...font.faces.map((face) => `font-family = "${face}"`),
    `font-size = ${font.size}`,
    ...font.features.map((feature) => `font-feature = ${signed(feature)}`),
    ...withWeight(font).map(([tag, value]) => `font-variation = ${tag}=${value}`),
  ],
  kitty: (font: Font): string[] => {
    const features = font.features.length > 0 ? [`features=${quoted(font.features.map(signed).join(' '))}`] : []
    const axes = withWeight(font).map(([tag, value]) => `${tag}=${value}`)
    return [
      ['font_family', `family=${quoted(font.faces[0]!)}`, ...axes, ...features].join(' '),
      `font_size ${font.size}`,
    ]
  },
  wezterm: (font: Font): string[] => {
    const weight = font.axes.find(([tag]) => tag === 'wght')?.[1] ?? font.weight
    const others = font.axes.filter(([tag]) => tag !== 'wght').map(([tag, value]) => `${tag}=${value}`)
    const faces = font.faces.map(
      (face) => `{ family = ${quoted(face)}${weight === 400 ? '' : `, weight = ${Math.round(weight)}`} }`,
    )
    return [
      `config.font = wezterm.font_with_fallback({ ${faces.join(', ')} })`,
      `config.font_size = ${font.size}`,
      ...(font.features.length > 0
        ? [
            `config.harfbuzz_features = { ${font.features.map(([tag, value]) => quoted(`${tag}=${value}`)).join(', ')} }`,
          ]
        : []),
      ...(others.length > 0 ? [`-- WezTerm cannot set these variable axes: ${others.join(', ')}`] : []),
    ]
  },
}

/** What the profile leaves unset is as Windows Terminal would have it. */
export function fontOf(profile: Profile): Font {
  const weight = profile['font.weight'] ?? 'normal'
  const faces = visible(profile['font.face'] ?? '')
    .split(',')
    .map((face) => face.trim().replace(/^(["'])(.*)\1$/, '$2'))
    .filter(Boolean)
  return {
    faces: faces.length > 0 ? faces : ['Cascadia Mono'],
    size: profile['font.size'] ?? 12,
    weight: typeof weight === 'number' ? weight : WEIGHTS[weight],
    features: Object.entries(profile['font.features'] ?? {}).map(([tag, value]) => [tag, Number(value)]),
    axes: Object.entries(profile['font.axes'] ?? {}),
  }
}
