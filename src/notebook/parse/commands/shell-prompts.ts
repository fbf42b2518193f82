/** The prompts that documents put before shell commands. Each pattern takes the prompt and one space after it. */

/** The name of a virtual environment, which may come before a prompt: `(venv) `. */
const ENVIRONMENT = String.raw`(?:\([\w./: -]+\) ?)?`
const NAME = String.raw`[\w.-]+`
const PATH = String.raw`[~/][^\s$#]*`
/** The name of a git branch, which may follow the directory: ` (main)`. */
const BRANCH = String.raw`(?: \([\w./*|-]+\))?`

const PROMPT_FORMS = [
  // `$` and `$>`
  String.raw`\$>?`,
  // `me@box$`, `me@box:~/src#` and `me@box:/tmp $`
  String.raw`${NAME}@${NAME}(?::\S*?)?[$#%]`,
  String.raw`${NAME}@${NAME}: ?${PATH}${BRANCH} ?[$#%>]`,
  // `me@box ~ $` and `me@mac src %`
  String.raw`${NAME}@${NAME} (?:[^\s$#%]+${BRANCH} ?)?[$#%]`,
  // `[root@box etc]#` and `[box]$`
  String.raw`\[${NAME}@[^\]]+\] ?[$#%]`,
  String.raw`\[[\w~/][^\]]*\] ?\$`,
  // `sh-5.1$` and `bash-5.2#`
  String.raw`-?(?:ba|z|k|da)?sh(?:-[\d.]+)?[$#]`,
  // `box$`, `box:~#` and macOS's `box:src me$`
  String.raw`[A-Za-z][\w.-]*(?::[^\s$]+(?: ${NAME})?)?\$`,
  String.raw`${NAME}:${PATH} ?#`,
  // `~/src $`, and busybox's `/ #`
  String.raw`${PATH}${BRANCH} ?\$`,
  String.raw`[~/] ?#`,
  // `shell>`, as the manual of MySQL has it
  String.raw`(?:shell|bash|sh|zsh|prompt|unix|linux)>`,
]

/** Rules out `me@db:5432=#` and `me@db:5432-#`, which are psql's prompts, although they have the shape of root's. */
const NOT_PSQL = String.raw`(?<![-=(][*!?]?[#>])`

/**
 * Matches a prompt that leaves no doubt, since no command and hardly any output starts this way. One is enough to make
 * a block a transcript, which shows commands with their output.
 */
export const SHELL_PROMPT = new RegExp(
  String.raw`^\s*${ENVIRONMENT}(?:${PROMPT_FORMS.join('|')})${NOT_PSQL}(?:[ \t\u00a0]|$)`,
)

/** Matches root's bare `# `, which may just as well start a comment. */
export const ROOT_PROMPT = /^\s*# /

/** The `> ` before the later lines of a command, or zsh's `quote> `, `for> ` and their like. */
export const CONTINUATION_PROMPT = /^(?:(?:d?quote|heredoc|pipe|for|while|cmdand)?>)(?: |$)/

/**
 * The doubtful prompts. Output has lines that start like these too, so each counts as a prompt only in a block whose
 * first command has it.
 */
const OPENING_PROMPTS = [
  // zsh's `% `, which gains the directory after `cd`: `/tmp % `
  /^\s*(?:[~/][\w./-]* )?%(?: |$)/,
  // oh-my-zsh shows the directory and the branch after its arrow.
  /^➜ {2}\S+ (?:git:\(\S+\) (?:✗ )?)?/,
  /^\s*[❯›»λ➜➤▶►→⟩](?: |$)/,
  /^\s*>(?: |$)/,
  // `box# `, `box% ` and busybox's `/app # `
  /^[a-z][\w.-]*[#%](?: |$)/,
  /^[~/][\w./-]* #(?: |$)/,
]

/** Returns the pattern of the doubtful prompt that starts a line. It does not check that a command follows it. */
export function openingPromptOf(line: string): RegExp | undefined {
  return OPENING_PROMPTS.find((prompt) => prompt.test(line))
}
