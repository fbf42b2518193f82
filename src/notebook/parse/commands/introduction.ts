/** What the sentence before a block says that the block is. */

/** `effect` is a phrase such as "this prints:", which may introduce either the output or the command that prints it. */
export type Introduction = 'output' | 'effect' | 'fileContents' | 'commands' | 'unknown'

const anyOf = (...patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join('|'), 'gi')

/** The phrases that announce each kind of block. */
const CUES: readonly (readonly [Introduction, RegExp])[] = [
  [
    'output',
    anyOf(
      // "You should see"
      /\b(you|we)('ll| will| should| would| may| might| can| then| now| also)* (see|get|receive|observe)\b/,
      // "Example output:", as the whole sentence
      /^\W*((example|sample|expected|the|command|typical) )*(outputs?|results?|response|logs?|errors?( message)?)\W*$/,
      // "The output looks like"
      /\b(output|response|result)s? (is|are|will|should|would|looks?|shows?|like|similar|resembles?|of|from|contains?)\b/,
      // "the following error"
      /\b(following|this|similar|example|sample|expected|these) (\w+ )?(output|error|message|result|response|warning|log)s?\b/,
    ),
  ],
  [
    'effect',
    anyOf(
      // "which prints the version:", at the end of the sentence, with at most three words after the verb
      /\b(prints?|printed|outputs|returns?|displays?|produces?|yields?|responds? with|results? in|fails? with)( \w+){0,3}\W*$/,
      // "This will print"
      /\b(will|should|would) (print|output|return|display|show|produce|give|report)\b/,
    ),
  ],
  [
    'fileContents',
    anyOf(
      // "Add this to your config"
      /\b(add|append|put|paste|insert|place|save)\b.{0,60}\b(to|in|into|as)\b.{0,60}(\bfile\b|config|rc\b|profile|\w\.[a-z]{2,5}\b|\/etc\/)/,
      // "the following lines"
      /\b(following|these|this) (contents?|lines?|config\w*|settings?|entry|entries|structure|layout|format)\b/,
      // The name of a configuration file, such as `app.yaml` or `.bashrc`
      /\w\.(conf|cfg|cnf|ini|toml|ya?ml|json|env|service|properties)\b|\.(env|gitignore|\w+rc)\b/,
      // "The file should contain"
      /\bfile\b.{0,40}\b(contains?|containing|looks? like)\b/,
    ),
  ],
  // "Run" or "these commands", but not "the command will"
  ['commands', /\b(run|running|execute|executing|type|invoke|issue|commands?)\b(?! (is|will|should|output|prints))/gi],
]

/** A sentence with one of these words does not announce a file's contents, even if it names a file. */
const ASKS_TO_RUN = /\b(run|execute|commands?)\b/i
/** Only this many characters at the end of a paragraph are read. */
const MAX_INTRODUCTION_LENGTH = 300

/**
 * Says what kind of block a paragraph announces. Only its last sentence is read, and the cue that ends last wins. So
 * "The output is shown when you run:" announces commands.
 */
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
