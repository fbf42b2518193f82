/** Text as people save it: finds the encoding of some bytes, and refuses them when that cannot be told for sure. */
import { isUtf8 } from 'node:buffer'
import { createRequire } from 'node:module'
import type Iconv from 'iconv-lite'
import { Failure } from './errors.ts'

type Encoding = 'utf8' | 'utf16le' | 'utf16be' | 'utf32le' | 'utf32be' | 'windows1252'

/** How a text is stored as bytes. */
export interface TextForm {
  readonly encoding: Encoding
  /** Whether the bytes start with a byte-order mark (BOM). */
  readonly bom: boolean
}

export interface DecodedText extends TextForm {
  /** The text has no BOM, and its line endings are unchanged. */
  readonly text: string
}

/** The BOM of UTF-32LE starts with that of UTF-16LE, so it must be tried first. */
const BOMS: readonly { readonly bytes: Buffer; readonly encoding: Encoding }[] = [
  { bytes: Buffer.from('efbbbf', 'hex'), encoding: 'utf8' },
  { bytes: Buffer.from('fffe0000', 'hex'), encoding: 'utf32le' },
  { bytes: Buffer.from('0000feff', 'hex'), encoding: 'utf32be' },
  { bytes: Buffer.from('fffe', 'hex'), encoding: 'utf16le' },
  { bytes: Buffer.from('feff', 'hex'), encoding: 'utf16be' },
]

const UTF16_SAMPLE_BYTES = 4096
/**
 * Bytes are taken for UTF-16 only if the zeros at even offsets, or those at odd ones, exceed this share of the sample.
 */
const MIN_ZERO_SHARE = 1 / 8
/** Those zeros must also be over this many times as many as the zeros at the other offsets. */
const MIN_ZERO_RATIO = 8

// The patterns below are for bytes that have been read as Latin-1, so each character in them stands for one byte.
const NON_ASCII_BYTE = /[\x80-\xff]/
const UTF8_CHARACTER = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g
/** The accented letters of Windows-1252 that end words, except those whose bytes start common UTF-8 characters. */
const FINAL_LETTER = /[\xc6-\xcd\xd2-\xdf\xe0\xe1\xe8-\xed]/
/** What may follow a word in Windows-1252: … ‘ ’ “ ” – — ™ « ® » and the no-break space. */
const PUNCTUATION = /[\x85\x91-\x94\x96\x97\x99\xab\xae\xbb\xa0]/
/** Some Windows-1252 is valid UTF-8 by chance, such as the last two bytes of `„groß“`. */
const WESTERN_WORD_END = new RegExp(`^${FINAL_LETTER.source}${PUNCTUATION.source}+$`)
/** Western text has its accents in ones and twos. A longer run is a word of Cyrillic, Greek or CJK, in some code page. */
const LONG_NON_ASCII_RUN = /[\x80-\xff]{4,}/g
/** A run of so few different bytes is a drawn line, such as `————`, and not a word. */
const MAX_DISTINCT_BYTES_IN_DRAWN_LINE = 2

/** iconv-lite is large, and most people never have a file that needs it, so it is loaded on first use. */
const loadIconv = (): typeof Iconv => createRequire(`${import.meta.dirname}/`)('iconv-lite') as typeof Iconv

/** In UTF-16, one of the two bytes of every ASCII character is zero. Which of them it is gives the byte order. */
function detectUtf16(bytes: Buffer): Encoding | undefined {
  const sample = bytes.subarray(0, UTF16_SAMPLE_BYTES)
  if (bytes.length % 2 !== 0 || !sample.includes(0)) return undefined
  const evenZeros = sample.filter((byte, index) => byte === 0 && index % 2 === 0).length
  const oddZeros = sample.filter((byte, index) => byte === 0 && index % 2 === 1).length
  const minZeros = sample.length * MIN_ZERO_SHARE
  if (oddZeros > minZeros && oddZeros > evenZeros * MIN_ZERO_RATIO) return 'utf16le'
  if (evenZeros > minZeros && evenZeros > oddZeros * MIN_ZERO_RATIO) return 'utf16be'
  return undefined
}

/** Finds the encoding of bytes that have no BOM. */
function guessEncoding(bytes: Buffer): Encoding {
  return detectUtf16(bytes) ?? (isUtf8(bytes) ? 'utf8' : 'windows1252')
}

function isValidUtf8(lineBytes: string): boolean {
  return !NON_ASCII_BYTE.test(lineBytes) || isUtf8(Buffer.from(lineBytes, 'latin1'))
}

/** Whether some character of the line, other than ASCII, was written in UTF-8. */
function hasUtf8Character(lineBytes: string): boolean {
  for (const [character] of lineBytes.matchAll(UTF8_CHARACTER)) {
    if (isValidUtf8(character) && !WESTERN_WORD_END.test(character)) return true
  }
  return false
}

function hasNonWesternWord(lineBytes: string): boolean {
  const runs = lineBytes.match(LONG_NON_ASCII_RUN) ?? []
  return runs.some((run) => new Set(run).size > MAX_DISTINCT_BYTES_IN_DRAWN_LINE)
}

/**
 * Says why bytes that are not all UTF-8 cannot be read as Windows-1252. Returns undefined if they can.
 * `doubt` is a phrase that follows "this line is not UTF-8,".
 */
function findAmbiguity(bytes: Buffer, { bom }: TextForm): { lineIndex: number; doubt: string } | undefined {
  const lines = bytes.toString('latin1').split('\n')
  const firstInvalid = lines.findIndex((line) => !isValidUtf8(line))
  const althoughLineIs = (index: number): string => `although line ${index + 1} is`
  if (bom)
    return { lineIndex: firstInvalid, doubt: firstInvalid === 0 ? 'although it is marked so' : althoughLineIs(0) }

  const firstUtf8 = lines.findIndex((line) => NON_ASCII_BYTE.test(line) && isValidUtf8(line))
  if (firstUtf8 >= 0) return { lineIndex: firstInvalid, doubt: althoughLineIs(firstUtf8) }

  // Other code pages are often partly valid UTF-8 by chance, so they are looked for before mixed lines are.
  const firstNonWestern = lines.findIndex(hasNonWesternWord)
  if (firstNonWestern >= 0) return { lineIndex: firstNonWestern, doubt: 'and its code page cannot be told' }

  const firstMixed = lines.findIndex(hasUtf8Character)
  return firstMixed >= 0 ? { lineIndex: firstMixed, doubt: 'although part of it is' } : undefined
}

/**
 * Decodes UTF-8, UTF-16, UTF-32 or Windows-1252. Throws a `Failure`, which calls the bytes `name`, if they are binary,
 * in another code page, or in a mix of encodings.
 */
export function decodeText(bytes: Buffer, name: string): DecodedText {
  const bom = BOMS.find((each) => each.bytes.equals(bytes.subarray(0, each.bytes.length)))
  const form: TextForm = { encoding: bom?.encoding ?? guessEncoding(bytes), bom: bom !== undefined }
  const body = bytes.subarray(bom?.bytes.length ?? 0)
  const text = form.encoding === 'utf8' ? body.toString() : loadIconv().decode(body, form.encoding, { stripBOM: false })
  if (text.includes('\0')) throw new Failure(`${name} is a binary file, not text`)

  const isDoubtful = form.encoding === 'windows1252' || (form.encoding === 'utf8' && form.bom && !isUtf8(body))
  const ambiguity = isDoubtful ? findAmbiguity(body, form) : undefined
  if (ambiguity) {
    const { lineIndex, doubt } = ambiguity
    throw new Failure(`${name}:${lineIndex + 1}: this line is not UTF-8, ${doubt}; save the file as UTF-8`)
  }
  return { text, ...form }
}

/** Returns the bytes for a text, or undefined if the encoding lacks one of its characters. */
export function encodeText(text: string, { encoding, bom }: TextForm): Buffer | undefined {
  const bytes = loadIconv().encode(text, encoding, { addBOM: bom })
  return loadIconv().decode(bytes, encoding) === text ? bytes : undefined
}
