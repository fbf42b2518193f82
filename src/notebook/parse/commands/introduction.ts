/** What the sentence before a block says that the block is. */

/** `effect` is a phrase such as "this prints:", which may introduce either the output or the command that prints it. */
export type Introduction = 'output' | 'effect' | 'fileContents' | 'commands' | 'unknown'

const anyOf = (...patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join('|'), 'gi')

const CUES: readonly (readonly [Introduction, RegExp])[] = [
  [
    'output',
    anyOf(
      /\b(you|we)('ll| will| should| would| may| might| can| then| now| also)* (see|get|receive|observe)\b/,
      /^\W*((example|sample|expected|the|command|typical) )*(outputs?|results?|response|logs?|errors?( message)?)\W*$/,
      /\b(output|response|result)s? (is|are|will|should|would|looks?|shows?|like|similar|resembles?|of|from|contains?)\b/,
      /\b(following|this|similar|example|sample|expected|these) (\w+ )?(output|error|message|result|response|warning|log)s?\b/,
    ),
  ],
  [
    'effect',
    anyOf(
      /\b(prints?|printed|outputs|returns?|displays?|produces?|yields?|responds? with|results? in|fails? with)( \w+){0,3}\W*$/,
      /\b(will|should|would) (print|output|return|display|show|produce|give|report)\b/,
    ),
  ],
  [
    'fileContents',
    anyOf(
      /\b(add|append|put|paste|insert|place|save)\b.{0,60}\b(to|in|into|as)\b.{0,60}(\bfile\b|config|rc\b|profile|\w\.[a-z]{2,5}\b|\/etc\/)/,
      /\b(following|these|this) (contents?|lines?|config\w*|settings?|entry|entries|structure|layout|format)\b/,
      /\w\.(conf|cfg|cnf|ini|toml|ya?ml|json|env|service|properties)\b|\.(env|gitignore|\w+rc)\b/,
      /\bfile\b.{0,40}\b(contains?|containing|looks? like)\b/,
    ),
  ],
  ['commands', /\b(run|running|execute|executing|type|invoke|issue|commands?)\b(?! (is|will|should|output|prints))/gi],
]

const ASKS_TO_RUN = /\b(run|execute|commands?)\b/i
const MAX_INTRODUCTION_LENGTH = 300

/** The last cue of the last sentence decides, so "To see the output, run:" announces commands. */
export function readIntroduction(paragraph: string): Introduction {
  const sentence = paragraph
    .slice(-MAX_INTRODUCTION_LENGTH)
    .replace(/\s+/g, ' ')
    .split(/(?<=[.!?]) (?=[A-Z])/)
    .at(-1)!
  let latest: { introduction: Introduction; end: number } = { introduction: 'unknown', end: -1 }
  for (const [introduction, cue] of CUES) {
    for (const { 0: found, index } of sentence.matchAll(cue)) {
      const end = index + found.length
      // In "run this to change app.conf:" the file is only what the command works on.
      const isOutranked = introduction === 'fileContents' && ASKS_TO_RUN.test(sentence)
      if (end > latest.end && !isOutranked) latest = { introduction, end }
    }
  }
  return latest.introduction
}
