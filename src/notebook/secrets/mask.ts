/** Replaces the secrets that wtx knows of in text that is about to be stored. */
import { quoteWord } from '../../base/shell-words.ts'

const MASK = '********'

const CONTROL_SEQUENCE = /\x1b\[[0-?]*[ -/]*[@-~]/
export const LINK_OR_TITLE = /\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)/
/** What can stand inside a printed secret without being part of it: a change of colour, or a break between rows. */
const INTERRUPTION = new RegExp(`(${CONTROL_SEQUENCE.source}|${LINK_OR_TITLE.source}|[\\r\\n]+)`)
const LINK_START = '\x1b]8;'
const LINE_ENDS = /[\r\n]/g
/**
 * Where a secret has been cut in two, a piece that is shorter than this is not masked. It gives nothing away, and would
 * often match by chance.
 */
const MIN_CUT_SECRET_LENGTH = 4

/**
 * A loose match is one that skips the `ignored` characters. It is needed because shells put backslashes before
 * punctuation, each in its own way, and a screen shows a tab as spaces.
 */
const LOOSE_MATCHES = [
  { forSpellingsWith: /[^\w.-]/, ignored: '\\' },
  { forSpellingsWith: /\t/, ignored: '\\\t ' },
]
/** With fewer characters than this left to compare, a loose match would be one by chance. */
const MIN_LOOSE_MATCH_LENGTH = 3

function withoutCharacters(ignored: string, text: string): string {
  return [...ignored].reduce((rest, character) => rest.replaceAll(character, ''), text)
}

/** The start and end of each place where a text has one of the spellings, if some characters do not count in either. */
function* findIgnoring(ignored: string, spellings: readonly string[], text: string): Generator<[number, number]> {
  if (spellings.length === 0) return
  const rest = withoutCharacters(ignored, text)
  let offsets: number[] | undefined
  for (const wanted of spellings.map((spelling) => withoutCharacters(ignored, spelling))) {
    if (wanted.length < MIN_LOOSE_MATCH_LENGTH) continue
    for (let start = rest.indexOf(wanted); start >= 0; start = rest.indexOf(wanted, start + wanted.length)) {
      // For each character of `rest`, this is its offset in `text`.
      offsets ??= text.split('').flatMap((character, offset) => (ignored.includes(character) ? [] : offset))
      yield [offsets[start]!, offsets[start + wanted.length - 1]! + 1]
    }
  }
}

/** The ways in which programs often print a value: as it is, in a JSON string, in an address, or quoted for a shell. */
function spellingsOf(value: string): string[] {
  const inJson = JSON.stringify(value).slice(1, -1)
  const inAddress = encodeURIComponent(Buffer.from(value).toString())
  const quoted = [value.replaceAll("'", "'\\''"), value.replaceAll("'", "''"), quoteWord(value).replace(/^'|'$/g, '')]
  return [value.trim(), inJson, inAddress, ...quoted].map((spelling) => spelling.replace(LINE_ENDS, ''))
}

/** A set of secrets, each in all its spellings, that can be replaced with asterisks in any text. */
export class SecretMask {
  private readonly spellings = new Set<string>()

  constructor(values: Iterable<string> = []) {
    for (const value of values) this.add(value)
  }

  get isEmpty(): boolean {
    return this.spellings.size === 0
  }

  add(value: string): void {
    if (value.trim() === '') return
    for (const spelling of spellingsOf(value)) this.spellings.add(spelling)
  }

  /** Returns every spelling of every secret, for the daemon that takes over. It must never be written to a file. */
  describe(): string[] {
    return [...this.spellings]
  }

  /** Adds the spellings that an earlier daemon's `describe` returned. */
  restore(spellings: readonly string[]): void {
    for (const spelling of spellings) this.spellings.add(spelling)
  }

  isIn(text: string): boolean {
    return this.apply(text) !== text
  }

  /** Masks every secret, even one that is coloured in parts or broken over two rows. Colours and line ends stay. */
  apply(text: string): string {
    if (this.isEmpty) return text
    // Splitting at a captured pattern puts the stretches of plain text at the even indexes.
    const runs = text.split(INTERRUPTION)
    const isSecret = this.findSecrets(runs.filter((_, index) => index % 2 === 0).join(''))
    let offset = 0
    const masked = runs.map((run, index) => {
      if (index % 2 === 1) return this.maskLink(run)
      offset += run.length
      return isSecret ? maskRun(run, isSecret, offset - run.length) : run
    })
    return masked.join('')
  }

  /** As `apply`, for a text whose middle has been replaced by the note `gap`. A secret may have been cut there. */
  applyAround(gap: string, text: string): string {
    const gapAt = text.indexOf(gap)
    if (gapAt < 0) return this.apply(text)
    let before = this.apply(text.slice(0, gapAt))
    let after = this.apply(text.slice(gapAt + gap.length))
    for (const spelling of this.spellings) {
      for (let length = spelling.length - 1; length >= MIN_CUT_SECRET_LENGTH; length--) {
        if (before.endsWith(spelling.slice(0, length))) before = before.slice(0, -length) + MASK
        if (after.startsWith(spelling.slice(-length))) after = MASK + after.slice(length)
      }
    }
    return before + gap + after
  }

  /** Flags each character that belongs to a secret, so that secrets which overlap are all covered. */
  private findSecrets(plain: string): Uint8Array | undefined {
    let isSecret: Uint8Array | undefined
    for (const spelling of this.spellings) {
      for (let start = plain.indexOf(spelling); start >= 0; start = plain.indexOf(spelling, start + spelling.length)) {
        isSecret ??= new Uint8Array(plain.length)
        isSecret.fill(1, start, start + spelling.length)
      }
    }
    for (const { forSpellingsWith, ignored } of LOOSE_MATCHES) {
      const spellings = [...this.spellings].filter((spelling) => forSpellingsWith.test(spelling))
      for (const [start, end] of findIgnoring(ignored, spellings, plain)) {
        isSecret ??= new Uint8Array(plain.length)
        isSecret.fill(1, start, end)
      }
    }
    return isSecret
  }

  /** Masks the secrets in the address of an OSC 8 hyperlink. Any other sequence is returned as it is. */
  private maskLink(sequence: string): string {
    if (!sequence.startsWith(LINK_START)) return sequence
    const target = sequence.slice(LINK_START.length)
    return LINK_START + [...this.spellings].reduce((text, spelling) => text.replaceAll(spelling, MASK), target)
  }
}

/** Replaces each secret in a stretch of plain text with the mask. The stretch starts at `offset` in `isSecret`. */
function maskRun(run: string, isSecret: Uint8Array, offset: number): string {
  if (!isSecret.subarray(offset, offset + run.length).includes(1)) return run
  let masked = ''
  for (let index = 0; index < run.length; index++) {
    const startsSecret = index === 0 || !isSecret[offset + index - 1]
    if (!isSecret[offset + index]) masked += run[index]
    else if (startsSecret) masked += MASK
  }
  return masked
}
