/** Icons, images and sounds. wtx can draw only an icon that is text, but it checks the paths of the rest. */
import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Environment } from '../base/xdg.ts'
import { visible } from '../text/visible.ts'
import { clustersOf } from '../text/width.ts'
import type { Json } from './json.ts'
import { expandPath } from './programs.ts'

/** The icon, if it is one cluster that any font might have. Private-use characters belong to a Windows font. */
export function glyphOf(icon: unknown): string | undefined {
  if (typeof icon !== 'string' || icon.length > 32 || /[\p{Co}\s]/u.test(icon) || visible(icon) !== icon)
    return undefined
  return clustersOf(icon).length === 1 ? icon : undefined
}

/** The file that a value names, relative to the file that it is written in. Nothing is ever downloaded. */
export function mediaPath(written: string, file: string, env: Environment): string | undefined {
  if (/^(none|desktopWallpaper|)$/i.test(written) || clustersOf(written.slice(0, 64)).length === 1) return undefined
  const url = /^[a-z][\w+-]+:/i.test(written) && URL.canParse(written) ? new URL(written) : undefined
  if (!url) return resolve(dirname(file), expandPath(written, env))
  if (url.protocol === 'file:' && !url.host)
    return fileURLToPath(url.href.replace(/%2f/gi, '/').replace(/%(?![\da-f]{2})/gi, '%25'))
  if (url.protocol.startsWith('ms-') && !(url.protocol === 'ms-appx:' && url.host)) return undefined
  return resolve(dirname(file), url.pathname.split('/').at(-1)!)
}

export function checkMedia(at: Json | undefined, env: Environment): void {
  for (const item of at?.type === 'array' ? at.items : at ? [at] : []) {
    const path = typeof item.value === 'string' ? mediaPath(item.value, item.file, env) : undefined
    if (path && !existsSync(path)) item.warn(`"${item.key}": there is no file ${path}`)
  }
}
