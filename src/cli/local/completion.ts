/** Completion. The shells' scripts only pass the words on, and the candidates come from the commands' records. */
import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import type { Completion, Flags } from '../../actions/syntax.ts'
import { WTX_ARGV } from '../../protocol/installation.ts'
import { socketPath } from '../../protocol/places.ts'
import { oneOf } from '../../settings/value-types.ts'
import { visible } from '../../text/visible.ts'
import { GLOBAL_FLAGS, leadingOptions, spellingsOf } from '../global-flags.ts'
import { defineCommand, type Invocation } from './define.ts'
import { readDocument } from './notebooks.ts'
import { settingsFor } from './settings.ts'

/** A first line of `:file` or `:directory` leaves the work to the shell. */
const SCRIPTS = {
  bash: String.raw`_wtx_quote() {
  case $word in
    \'*) printf '%s\n' "$1" | sed "s/'/'\\\\''/g" ;;
    \"*) printf '%s\n' "$1" | sed 's/[\\"$${'`'}]/\\&/g' ;;
    *) printf %q "$1" ;;
  esac
}
_wtx() {
  local IFS=$'\n' word="@{COMP_WORDS[COMP_CWORD]}" found candidate
  found=($(wtx completion bash -- "@{COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null))
  COMPREPLY=()
  case @{found[0]-} in
    :file) compopt -o filenames 2>/dev/null; COMPREPLY=($(compgen -f -- "$word")) ;;
    :directory) compopt -o filenames 2>/dev/null; COMPREPLY=($(compgen -d -- "$word")) ;;
    *) for candidate in "@{found[@]}"; do COMPREPLY+=("$(_wtx_quote "$candidate")"); done ;;
  esac
}
complete -F _wtx wtx
`,
  zsh: String.raw`#compdef wtx
_wtx() {
  local -a found
  found=(@{(f)"$(wtx completion zsh -- "@{(@)words[2,CURRENT]}" 2>/dev/null)"})
  case $found[1] in
    :file) _files ;;
    :directory) _files -/ ;;
    *) compadd -a found ;;
  esac
}
if [[ $funcstack[1] == _wtx ]]; then _wtx "$@"; elif (( $+functions[compdef] )); then compdef _wtx wtx; fi
`,
  fish: String.raw`function __wtx_complete
    set -l word (commandline -ct)
    set -l found (wtx completion fish -- (commandline -opc)[2..] "$word" 2>/dev/null)
    switch "$found[1]"
        case :file
            __fish_complete_path "$word"
        case :directory
            __fish_complete_directories "$word"
        case '*'
            string join \n -- $found
    end
end
complete -c wtx -f -a '(__wtx_complete)'
`,
}

const SHELLS = ['bash', 'zsh', 'fish'] as const

function askDaemon<T>({ env }: Invocation, ...args: string[]): T[] {
  if (!existsSync(socketPath(env))) return []
  return JSON.parse(
    execFileSync(WTX_ARGV[0], [WTX_ARGV[1], ...args, '--json'], {
      env,
      encoding: 'utf8',
      timeout: 3000,
      stdio: ['ignore', 'pipe', 'ignore'],
    }),
  ) as T[]
}

async function candidatesOf(kind: Completion, shell: Invocation, words: readonly string[]): Promise<string[]> {
  switch (kind) {
    case 'file':
    case 'directory':
      return [`:${kind}`]
    case 'command':
      return Object.values(shell.commands)
        .flat()
        .map(({ names }) => names[0])
    case 'action':
      return shell.catalog.actions.filter(({ noEffect }) => !noEffect).map(({ name }) => name)
    case 'profile':
      return settingsFor(shell)
        .profiles.filter(({ hidden }) => !hidden)
        .map(({ name }) => name)
    case 'scheme':
      return [...settingsFor(shell).schemes.keys()]
    case 'session':
      return askDaemon<{ name: string }>(shell, 'list-sessions').map(({ name }) => name)
    case 'block':
    case 'section': {
      const named =
        words[0] === 'run'
          ? words.slice(1).find((word) => existsSync(word))
          : askDaemon<{ file?: string }>(shell, 'list-panes').find(({ file }) => file?.startsWith('/'))?.file
      const { blocks = [], headings = [] } = named ? (await readDocument(named, shell)).document : {}
      return kind === 'section'
        ? headings.map(({ title }) => title)
        : blocks.filter(({ runnable }) => runnable).map(({ name }) => name)
    }
  }
}

/** The last word is the one being typed. */
async function complete(shell: Invocation, typed: readonly string[]): Promise<string[]> {
  const all = typed.map((word) => word.replace(/\\(.)|['"]/g, '$1'))
  const current = all.pop() ?? ''
  const start = all.lastIndexOf(';') + 1 || leadingOptions(all).length
  const words = all.slice(start)
  const commands = Object.values(shell.commands).flat()
  const syntax = commands.find(({ names }) => names.includes(words[0] ?? ''))
  const flags: Flags = syntax ? (syntax.flags ?? {}) : { ...commands[0]!.flags, ...GLOBAL_FLAGS }
  const before = all.at(-1) ?? ''
  const flag = Object.entries(flags).find(
    ([name, each]) =>
      each.value && before.startsWith('-') && spellingsOf(name, each).includes(before.replace(/^--?/, '')),
  )?.[1]
  const wanted = (): Flags[string]['completes'] => {
    if (flag) return flag.completes
    if (current.startsWith('-')) return Object.keys(flags).map((name) => `--${name}`)
    if (words.length === 0) return 'command'
    return syntax?.completes ?? (syntax?.trailing ? 'file' : [])
  }
  const kind = wanted()
  const candidates = typeof kind === 'string' ? await candidatesOf(kind, shell, words) : (kind ?? [])
  return candidates.filter(
    (candidate) =>
      /^:(file|directory)$/.test(candidate) || (candidate.startsWith(current) && visible(candidate) === candidate),
  )
}

export const completionCommand = defineCommand({
  names: ['completion'],
  doc: 'Print the completion script for bash, zsh or fish. With words after --, print what can complete the last.',
  operands: 'SHELL [WORD...]',
  completes: SHELLS,
  standsAlone: true,
  examples: ['completion bash >> ~/.bashrc', 'completion fish > ~/.config/fish/completions/wtx.fish'],
  async run(shell, _, [name, ...words]) {
    const script = SCRIPTS[oneOf(SHELLS).parse(name)]
    shell.print(
      words.length === 0
        ? script.replaceAll('@{', '${')
        : (await complete(shell, words)).map((candidate) => `${candidate}\n`).join(''),
    )
  },
})
