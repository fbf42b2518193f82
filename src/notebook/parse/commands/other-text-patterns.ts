/** The patterns of lines that are clearly not shell commands. line-evidence.ts applies them to trimmed lines. */

const anyOf = (...patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join('|'), 'u')

/** What kubectl says that it has done to a resource. */
const KUBECTL_OUTCOME =
  /(created|configured|unchanged|deleted|patched|labeled|scaled|exposed|annotated|edited|restarted|(un)?cordoned|drained|evicted|condition met)\b/
/** `pod/web` or `service "web"` */
const KUBECTL_RESOURCE = /([\w.-]+\/[\w.:-]+|[\w.-]+ "[\w.:-]+")/

/** What programs print. */
export const OUTPUT = anyOf(
  // A line that starts with an arrow, a box-drawing character, a bullet or an emoji: `├── src` or `✔ done`
  /^[\u2190-\u21ff\u2500-\u27bf•·…\p{Extended_Pictographic}]/u,
  // A table or a file tree in ASCII: `| a | b |`, `+-- src`, or the lone `.` at a tree's root
  /^(\||[`+\\]--|\.$)/,
  // A rule, or a mark for lines that were left out: `-----` or `...`
  /^([-=+*_~]{3,}|\.\.\.)/,
  // An arrow or a bullet before a message: `==> Downloading`, `<- reply` or `* item`
  /^(=+>|-+>|<[-=]|[-+*] \S)/,
  // The head of a record, as psql prints it after `\x`: `-[ RECORD 1 ]`
  /^-\[ RECORD \d+ \]/,
  // A quotation, such as `> some words`. If it ran, it would empty the file `some`.
  /^>>? \S+ +(?![#&|;<>]|\d>)\S/,
  // One side of a change, such as `<< name "old"`. A shell would take it for the start of a here-document.
  /^<<? \S+ +(?![#&|;<>]|\d>)[^\w\s]/,

  // A log line that starts with a date or a time: `2024-05-01`, `12:30:00`, `I0501 12:30` or `May  1 `
  /^\[?(\d{4}[-/]\d\d[-/]\d\d|\d\d?:\d\d:\d\d|[IWEF]\d{4} \d|[A-Z][a-z]{2},? +\d\d? )/,
  // A log line that starts with a level: `INFO ready` or `[ERROR]`, but not the assignment `DEBUG=1`
  /^\[?(TRACE|DEBUG|INFO|NOTICE|WARN|WARNING|ERROR|FATAL|PASS|FAIL|OK)\b(?![=_])/,
  // A log line of npm, or one that is made of pairs: `npm WARN old` or `level=info msg=ready`
  /^(npm (WARN|ERR!|notice|warn|error) |time="|level=\w+ |ts=\d)/,
  // A log line that starts with a tag: `[main] started`
  /^\[[^\s\]$"][^\]]*\](\s|:)/,
  // A line of the kernel's log: `[    1.234567]`
  /^\[ *\d+\.\d+\]/,
  // A line of a stack trace: `at main (app.js:3:1)`
  /^at \S+ ?\(.*[:)]/,

  // A file, as `ls -l` lists it: `drwxr-xr-x`
  /^[-dlcb][-r][-w][-xsS][-r][-w][-xsS][-r][-w][-xtT]/,
  // The first line of `ls -l`: `total 48K`
  /^total \d+[KMG]?$/,
  // A secret key, as gpg lists it: `sec   rsa4096` or `ssb>  rsa4096`
  /^(sec|ssb)[>#]? /,
  // A first word that is a number, a size, a version, an IP address or a hash: `42`, `1.5GiB`, `v1.2.3` or `10.0.0.1`
  /^(v?\d[\d.,:%/]*[kKMGB]?i?B?|[\da-f]{12,})(\s|$)/,
  // A web address, or the first line of an HTTP message: `https://example.com`, `HTTP/1.1 200` or `GET /users`
  /^([a-z][a-z\d+]*:\/\/|HTTP\/\d|(GET|POST|PUT|PATCH|DELETE|HEAD) \S*\/)/,
  // A report of kubectl: `pod/web created` or `service "web" deleted`
  new RegExp(`^${KUBECTL_RESOURCE.source} ${KUBECTL_OUTCOME.source}`),
  // A program's version: `git version 2.43.0`
  /^[\w.-]+,? [Vv]ersion:? "?[a-z]*\d+\.\d/,
  // A report of `mv -v`, `rm -v` or their like: `removed 'a.txt'`
  /^(renamed|copied|removed( directory)?|created directory|(changed )?(mode|ownership|group) of) ['‘]/,
)

/** What files of data or configuration hold. */
export const DATA = anyOf(
  // A key of one word, as in YAML, a header or an error message: `image: nginx`
  /^[\w@./-][\w@./()-]*:(\s|$)/,
  // A capitalised key of two to five words: `Last login: Monday`
  /^[A-Z][\w-]*( [\w()/-]+){1,4} ?:(\s|$)/,
  // A key or an item of JSON: `"name":` or `"red",`
  /^["'][^"']*["'] ?[:,]/,
  // The start of an object or an array of JSON: `{ "name"`, `["a",`, `{}` or `[]`
  /^(\{ ?["']|\[ ?[{"]\S*[:,]|\{\}|\[\])/,
  // A line of JSON that has only brackets: `[` or `}],`
  /^[[\]}][\])},;]*$/,
  // The head of a section in TOML or INI: `[server]` or `[[bin]]`
  /^\[\[?\w[\w ."-]*\]\]?$/,
  // A setting with spaces around its sign, which a shell's assignment cannot have: `port = 80` or `CC := gcc`
  /^[\w.-]+(\[[^\]]*\])? +[:+]?= /,
  // A tag of XML or HTML: `<project>` or `<?xml`
  /^<[/?!]?[A-Za-z]/,
  // A tag of a site's template language: `{% raw %}` or `{{< note >}}`
  /^(\{%.*%\}|\{\{[<%].*\}\})$/,
  // A line of an interactive rebase: `pick 1a2b3c4`
  /^(pick|fixup|squash|reword) [\da-f]{7}/,
  // A line of a crontab: `0 3 * * * backup` or `@daily backup`
  /^((\*|\*\/\d+|[\d,-]+) +){4}\S+ +\S|^@(reboot|daily|hourly|weekly)\b/,
  // A line of a Dockerfile: `FROM debian`
  /^(FROM|RUN|COPY|ADD|CMD|ENTRYPOINT|WORKDIR|ENV|EXPOSE|ARG|USER|VOLUME|LABEL) \S/,
  // A line of apt's list of sources: `deb https://deb.debian.org/debian stable main`
  /^deb(-src)? (\[|https?:)/,
)

/**
 * Code in other languages. It is matched against a masked line, which has underscores in place of its quoted strings
 * and placeholders. So a `_` in a pattern stands for one of those.
 */
export const CODE = anyOf(
  // A comment or a decorator: `// why`, `/* why`, `-- why` or `@Override`
  /^(\/\/|\/\*|\*\/|-- |@[A-Za-z]\w*(\(|$))/,
  // The declaration of a variable: `const a = 1`, `let mut a: u8 = 1` or `const { a } = b`
  /^(const|var|let|val)( mut)? ([\w$]+(: \S+)?|[{[].*[}\]]) = /,
  // An import: `import os`, `import { a }`, `import 'a'` or `from os import path`
  /^import ([{*]|_|[\w.]+(;|$|,| as | from ))|^from [\w.]+ import /,
  // An export of JavaScript: `export default`
  /^export (default|const|function|class|async|interface|type|\{)(\s|$)/,
  // The head of a function: `function f(a)` or `def f()`. A shell can have `function f()`, so that does not match.
  /^(async )?(function\*? ?[\w$]*|def \w+|func \w+|fn \w+) ?\((?!\))|^(def|func|fn) \w+\(\)/,
  // Other declarations: `class App`, `public void f`, `package main`, `use std::io` or `require 'json'`
  /^(class [A-Z]\w*|public \w+ |private \w+ |package [\w.]+;?$|use \w+::|require[ (]_)/,
  // A condition or a loop in the style of C: `if (ready) {`
  /^(if|for|while|switch) \([^(].*\) ?\{$/,
  // A call: `console.log(x)`. A shell function's head, `name()` or `name() {`, does not match.
  /^(await |new |return )?[\w$][\w$.:]*\((?!\) ?([{(]|$))/,
  // A call of a method with no arguments: `app.start()`
  /^[\w$]+\.[\w$.]+\(\);?$/,
  // SQL in lower case: `select a from b`. The shell's own `select x in` does not match.
  /^(select (?!\w+ in ).*( from |;$)|(insert into|delete from|(create|alter|drop) (table|database|user|role|index)|grant \w+ on) )/,
  // SQL in capitals: `SELECT *`
  /^(SELECT|INSERT|UPDATE|DELETE|CREATE|ALTER|DROP|GRANT|FLUSH|SHOW) [A-Z*a-z]/,
)

/** What the square brackets of a synopsis may start with. */
const OPTIONAL_PARTS = [
  /-{1,2}[A-Za-z]/, // A flag: `[-v]` or `[--all]`
  /_+[\].]/, // A masked placeholder or string: `[<file>]` or `[<file>...]`
  /(?:[a-z]+[ -])?(options?|flags?|args?|arguments?|command|opts)\b/, // `[OPTIONS]` or `[global flags]`
]

/** A synopsis such as `tool [OPTIONS] FILE...`, which describes a command. It is matched against a masked line. */
export const USAGE = new RegExp(String.raw`\s\[(${OPTIONAL_PARTS.map(({ source }) => source).join('|')})[^\]]*\]?`, 'i')
