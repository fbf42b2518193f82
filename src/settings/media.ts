/**
 * Icons, images and sounds.
 * wtx can draw only an icon that is a character, but it checks that the other files exist.
 */
import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Environment } from '../base/xdg.ts'
import { visible } from '../text/visible.ts'
import { clustersOf } from '../text/width.ts'
import type { LocatedJson } from './json.ts'
import { expandPath } from './programs.ts'

/** The most UTF-16 code units that an icon may have. An emoji that joins several people needs about half of them. */
const MAX_GLYPH_LENGTH = 32

/** This many code units of a value are enough to tell whether it has more than one character. */
const GLYPH_TEST_LENGTH = 64

/** Icons in the private-use area are meant for a Windows font, which the host terminal will not have. */
const PRIVATE_USE_OR_SPACE = /[\p{Co}\s]/u

/** These values, and the empty one, are keywords and not paths. */
const KEYWORD = /^(none|desktopWallpaper|)$/i

/** Matches `https:` or `ms-appx:`. It needs two characters, so that the drive in `C:\icon.png` is no scheme. */
const URL_SCHEME = /^[a-z][\w+-]+:/i

const ENCODED_SLASH = /%2f/gi
const PERCENT_THAT_ENCODES_NOTHING = /%(?![\da-f]{2})/gi

/** Returns the icon if wtx can draw it, which is if it is one printable character or emoji. */
export function glyphOf(icon: unknown): string | undefined {
  if (typeof icon !== 'string' || icon.length > MAX_GLYPH_LENGTH) return undefined
  const hasControlCharacter = visible(icon) !== icon
  if (hasControlCharacter || PRIVATE_USE_OR_SPACE.test(icon)) return undefined
  return isOneCharacter(icon) ? icon : undefined
}

/** The local file that a value names, if it names one. A relative path starts beside `settingsFile`. */
export function mediaPath(value: string, settingsFile: string, env: Environment): string | undefined {
  if (KEYWORD.test(value) || isOneCharacter(value.slice(0, GLYPH_TEST_LENGTH))) return undefined
  const folder = dirname(settingsFile)
  const isUrl = URL_SCHEME.test(value) && URL.canParse(value)
  if (!isUrl) return resolve(folder, expandPath(value, env))

  const url = new URL(value)
  if (url.protocol === 'file:' && !url.host) return pathOfFileUrl(url)
  if (isWindowsResource(url)) return undefined
  // Nothing is ever downloaded. Any other URL stands for the file of the same name beside the settings file.
  const fileName = url.pathname.split('/').at(-1)!
  return resolve(folder, fileName)
}

/**
 * Adds a "no effect" note, which is milder than a warning, for each file that does not exist. wtx would not use the
 * file anyway. The value is one path, or a list of paths.
 */
export function noteMissingMedia(json: LocatedJson, env: Environment): void {
  const items = json.type === 'array' ? json.items : [json]
  for (const item of items) {
    if (typeof item.value !== 'string') continue
    const path = mediaPath(item.value, item.file, env)
    if (path && !existsSync(path)) item.noteNoEffect(`"${item.key}": there is no file ${item.value}`)
  }
}

/** Whether the text is one grapheme cluster, which is what a reader sees as one character. */
function isOneCharacter(text: string): boolean {
  return clustersOf(text).length === 1
}

/** Node's `fileURLToPath` throws for an encoded slash and for a stray `%`, so those are mended first. */
function pathOfFileUrl({ href }: URL): string {
  return fileURLToPath(href.replace(ENCODED_SLASH, '/').replace(PERCENT_THAT_ENCODES_NOTHING, '%25'))
}

/** Whether the URL is one of Windows Terminal's own, such as `ms-appx:///ProfileIcons/pwsh.png`. */
function isWindowsResource({ protocol, host }: URL): boolean {
  const isInAnotherPackage = protocol === 'ms-appx:' && host !== ''
  return protocol.startsWith('ms-') && !isInAnotherPackage
}
