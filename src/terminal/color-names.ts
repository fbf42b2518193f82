/** X11's names for colours, which a program may use when it sets the terminal's colours by OSC 4, 10, 11 and 12. */
import cssColors from 'color-name'
import { fromChannels, toXColor } from '../text/palette.ts'

/** CSS took its names from X11, but gives these another colour. */
const X11_DIFFERENCES: Readonly<Record<string, readonly number[]>> = {
  gray: [190, 190, 190],
  grey: [190, 190, 190],
  green: [0, 255, 0],
  maroon: [176, 48, 96],
  purple: [160, 32, 240],
}
const NAMED_COLORS = new Map<string, readonly number[]>(Object.entries({ ...cssColors, ...X11_DIFFERENCES }))

/** X11 has a grey for each percentage, from `gray0` to `gray100`. */
const PERCENT_GREY = /^gr[ae]y(\d\d?|100)$/
/** A channel, which is the amount of red, green or blue, goes from 0 to 255. */
const CHANNEL_PER_PERCENT = 2.55

function channelsOfName(name: string): readonly number[] | undefined {
  const percent = PERCENT_GREY.exec(name)?.[1]
  if (percent === undefined) return NAMED_COLORS.get(name)
  const level = Math.round(Number(percent) * CHANNEL_PER_PERCENT)
  return [level, level, level]
}

/** Rewrites each name in a payload, such as `1;Dark Red`, in the form `rgb:…`. */
export function replaceColorNames(payload: string): string {
  return payload.replace(/[^;]+/g, (field) => {
    const channels = channelsOfName(field.toLowerCase().replaceAll(' ', ''))
    return channels ? toXColor(fromChannels(channels)) : field
  })
}
