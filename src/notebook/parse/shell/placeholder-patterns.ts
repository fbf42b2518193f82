/**
 * What a placeholder looks like. That is a gap in a command for the user to fill, such as `<bucket>` or `{{region}}`.
 * Whether a match is one depends on where it stands: see placeholders.ts.
 */

/** A letter of any script, a digit or an underscore, for use inside a character class. */
const WORD_CHARACTERS = String.raw`\p{L}\p{M}\p{N}_`
/**
 * The first word of a name: `host:port`, `größe`, `1st`, `yes|no` or `user's`. It must have a letter, since a bare
 * number in angle brackets is a file descriptor, or the priority of a log line.
 */
const FIRST_WORD = String.raw`\d*\p{L}[${WORD_CHARACTERS}./@:-]*(?:\|[${WORD_CHARACTERS}./@:-]+)*(?:'s(?= ))?`
/** `"namespace"`, or the same in backticks. */
const QUOTED_WORD = String.raw`"[\w.-]+"|\x60[\w.-]+\x60`
/** A later word may be a number or have brackets, as in `<token (from step 2)>`, but may not be a flag. */
const LATER_WORD = String.raw`,? (?:\(?[\p{L}\d][${WORD_CHARACTERS}./@:-]*(?:'s(?= ))?\)?|${QUOTED_WORD})`
const MAX_LATER_WORDS = 20
/** The `>` that ends a placeholder. If a word or `&` follows at once, as in `sort <in>out`, it is a redirection. */
const CLOSING_BRACKET = String.raw`>(?![A-Za-z\d>&])`
/** Matches where no word, `<`, `$` or backslash comes just before. The letter of an escape such as `\t` is no word. */
const NOT_AFTER_WORD = String.raw`(?:(?<![<\w$\\])|(?<=\\[abefnrtv]))`
/** `<your-bucket>` or `<value of the label>`, but not `<<EOF>x` or grep's `\<`. */
const SEPARATE = String.raw`${NOT_AFTER_WORD}<(?<name>${FIRST_WORD}(?:${LATER_WORD}){0,${MAX_LATER_WORDS}})${CLOSING_BRACKET}`
/** `v<version>`, which is joined to the word before it. */
const JOINED = String.raw`(?<=[A-Za-z_])<(?<joinedName>[A-Za-z][\w-]*)${CLOSING_BRACKET}`
const IN_ANGLES = new RegExp(`${SEPARATE}|${JOINED}`, 'gu')
/** `{{region}}`, but not the `${{ x }}` of GitHub Actions. */
const IN_BRACES = /(?<![${])\{\{ ?(?<name>[\p{L}_][\p{L}\p{M}\p{N}_-]*) ?\}\}/gu

const GO_TEMPLATE_KEYWORDS = 'end|else|nil|range|if|with|json|printf?|println|index|len|template|define|table'
/** `{{.ID}}` or `{{range`. In a command that has one of these, all braces belong to the template. */
const GO_TEMPLATE = new RegExp(String.raw`\{\{-? ?([.$]|(${GO_TEMPLATE_KEYWORDS})\b)`)

/**
 * The names in `<none>`, `<pending>` and their like, which programs print. `grep '<none>'` looks for that very text.
 */
const PRINTED_VALUE = /^(none|nil|null|unknown|pending|unset|empty|missing|invalid|defunct|no value|stdin|stdout)$/
/** A key to press. `<key>`, `<space>` and `<end>` in lower case are ordinary names. */
const KEY_NAME = /^(tab|enter|return|esc|escape|cr|backspace|(ctrl|alt|shift)[-+ ]\w+)$/i

export interface PlaceholderMatch {
  readonly name: string
  readonly start: number
  readonly end: number
  /** The forms are `<name>`, `v<name>` and `{{name}}`. */
  readonly form: 'angles' | 'joinedAngles' | 'braces'
}

/** Everything in a text that has the shape of a placeholder, in order. */
export function placeholderMatches(text: string): PlaceholderMatch[] {
  const matches: PlaceholderMatch[] = []
  for (const { 0: whole, index: start, groups } of text.includes('<') ? text.matchAll(IN_ANGLES) : []) {
    const name = groups!.name ?? groups!.joinedName!
    matches.push({ name, start, end: start + whole.length, form: groups!.name ? 'angles' : 'joinedAngles' })
  }
  const mayHaveBraces = text.includes('{{') && !GO_TEMPLATE.test(text)
  for (const { 0: whole, index: start, groups } of mayHaveBraces ? text.matchAll(IN_BRACES) : []) {
    matches.push({ name: groups!.name!, start, end: start + whole.length, form: 'braces' })
  }
  return matches.sort((a, b) => a.start - b.start)
}

/** Whether a match stands for itself, as `<none>` and `<TAB>` do. */
export const isLiteralText = ({ name, form }: PlaceholderMatch): boolean =>
  form !== 'braces' && (PRINTED_VALUE.test(name) || KEY_NAME.test(name))

/** A text of the same length, with underscores in the place of each possible placeholder. */
export function maskPlaceholders(text: string): string {
  let masked = ''
  for (const { start, end } of placeholderMatches(text)) {
    masked += text.slice(masked.length, start) + '_'.repeat(end - start)
  }
  return masked + text.slice(masked.length)
}
