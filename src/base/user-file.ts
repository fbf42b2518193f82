/** Files as people save them: read whatever the encoding, and written back the same way. */
import { isUtf8 } from 'node:buffer'
import { closeSync, constants, fstatSync, openSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { createRequire } from 'node:module'
import type Iconv from 'iconv-lite'
import { accessOf, writeAtomically } from './atomic-write.ts'
import { causeOf, Failure } from './errors.ts'

/** Loaded only for a file that is not UTF-8. It is large, and most people never have one. */
const iconv = (): typeof Iconv => createRequire(`${import.meta.dirname}/`)('iconv-lite') as typeof Iconv

type Encoding = 'utf8' | 'utf16le' | 'utf16be' | 'utf32le' | 'utf32be' | 'windows1252'

export interface DecodedText {
  /** Without its byte-order mark, and with its own line endings. */
  readonly text: string
  readonly encoding: Encoding
  readonly bom: boolean
}

export interface UserFile extends DecodedText {
  readonly path: string
  /** As it was on disk when it was read. */
  readonly stamp: string
}

const MARKS: readonly (readonly [string, Encoding])[] = [
  ['efbbbf', 'utf8'],
  ['fffe0000', 'utf32le'],
  ['0000feff', 'utf32be'],
  ['fffe', 'utf16le'],
  ['feff', 'utf16be'],
]

/** UTF-16 with no mark shows in the zero halves of its ASCII. What is neither that nor UTF-8 is Windows-1252. */
function guessEncoding(bytes: Buffer): Encoding {
  const sample = bytes.subarray(0, 4096)
  const zeros = (side: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === side).length
  if (sample.includes(0) && bytes.length % 2 === 0) {
    if (zeros(1) > sample.length / 8 && zeros(0) * 8 < zeros(1)) return 'utf16le'
    if (zeros(0) > sample.length / 8 && zeros(1) * 8 < zeros(0)) return 'utf16be'
  }
  return isUtf8(bytes) ? 'utf8' : 'windows1252'
}

/** `name` is for the message that refuses a binary file. */
export function decodeText(bytes: Buffer, name: string): DecodedText {
  const start = bytes.toString('hex', 0, 4)
  const [mark = '', encoding = guessEncoding(bytes)] = MARKS.find(([hex]) => start.startsWith(hex)) ?? []
  const body = bytes.subarray(mark.length / 2)
  const text = encoding === 'utf8' ? body.toString() : iconv().decode(body, encoding, { stripBOM: false })
  if (text.includes('\0')) throw new Failure(`${name} is a binary file, not text`)
  if (encoding === 'windows1252' || (encoding === 'utf8' && mark && !isUtf8(body))) refuseAmbiguity(bytes, name)
  return { text, encoding, bom: mark !== '' }
}

/** Western text has its accents in ones and twos. Whole words of high bytes are Cyrillic, Greek or CJK, in some code page. */
const looksForeign = (line: string): boolean =>
  (line.match(/[\x80-\xff]{4,}/g) ?? []).some((run) => new Set(run).size > 2)

/** Refuses a file that Windows-1252 would misread: one that is partly in UTF-8, or in another code page. */
function refuseAmbiguity(bytes: Buffer, name: string): void {
  const lines = bytes.toString('latin1').split('\n')
  const valid = (line: string): boolean => isUtf8(Buffer.from(line, 'latin1'))
  const inUtf8 = lines.findIndex((line) => line.startsWith('\xef\xbb\xbf') || (/[\x80-\xff]/.test(line) && valid(line)))
  const at = lines.findIndex((line) => !valid(line) && (inUtf8 >= 0 || looksForeign(line)))
  if (at < 0) return
  const evidence = inUtf8 === at ? 'it is marked so' : `line ${inUtf8 + 1} is`
  const doubt = inUtf8 < 0 ? 'and its code page cannot be told' : `although ${evidence}`
  throw new Failure(`${name}:${at + 1}: this line is not UTF-8, ${doubt}; save the file as UTF-8`)
}

/** Changes whenever the file is written or replaced. Empty if there is none. */
export function stampOf(path: string): string {
  try {
    const { ino, size, mtimeNs } = statSync(path, { bigint: true })
    return `${ino}:${size}:${mtimeNs}`
  } catch {
    return ''
  }
}

export function readUserFile(path: string, megabytes: number): UserFile {
  let descriptor: number | undefined
  try {
    const stamp = stampOf(path)
    // Opening a named pipe would otherwise wait for its writer.
    descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK)
    const status = fstatSync(descriptor)
    if (!status.isFile()) throw new Failure(`${path} is ${status.isDirectory() ? 'a folder' : 'not a regular file'}`)
    if (status.size > megabytes * 2 ** 20) throw new Failure(`${path} is too large: the limit is ${megabytes} MB`)
    return { path, stamp, ...decodeText(readFileSync(descriptor), path) }
  } catch (error) {
    throw error instanceof Failure ? error : new Failure(`cannot read ${path}: ${causeOf(error)}`)
  } finally {
    if (descriptor !== undefined) closeSync(descriptor)
  }
}

/**
 * Replaces the file's text, keeping its encoding, mode, owner and any link to it.
 * Refuses if it changed since it was read, or if a byte that was not edited would change.
 */
export function saveUserFile({ path, stamp, encoding, bom, text: before }: UserFile, text: string): void {
  const refuseIfChanged = (): void => {
    if (stampOf(path) !== stamp) throw new Failure(`${path} changed on disk, so the edit was not saved`)
  }
  const encode = (each: string): Buffer => iconv().encode(each, encoding, { addBOM: bom })
  refuseIfChanged()
  if (!encode(before).equals(readFileSync(path)))
    throw new Failure(`${path} has bytes that are not ${encoding}, which a save would change`)
  const bytes = encode(text)
  if (iconv().decode(bytes, encoding) !== text)
    throw new Failure(`${path} is in ${encoding}, which cannot hold this text`)
  const access = accessOf(path)
  if (!(access.mode & 0o222)) throw new Failure(`${path} is read-only`)
  // Flushing takes long enough for another program to save meanwhile.
  writeAtomically(realpathSync(path), bytes, { ...access, lastCheck: refuseIfChanged })
}
