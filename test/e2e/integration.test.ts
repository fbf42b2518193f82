/**
 * The differential test of the shell integration. The same lines are typed into a shell without it, typed into one with
 * it, and sent to one as the notebook sends them. The lines print what the shell observes. The screens must agree.
 */
import { describe, expect, test } from 'vitest'
import { missing } from '../support/programs.ts'
import { openShell, PROMPT } from '../support/shell.ts'

/** Lines that leave state behind, each followed by one that prints it. */
const OBSERVATIONS = {
  bash: [
    'echo "first: $?"',
    'mkdir backup',
    'echo "$_"',
    "true 'a!b' last",
    "echo 'a!b' $_ $-",
    '(exit 3) | false | (exit 5)',
    "echo $? ${PIPESTATUS[*]} 'a!b'",
    '[[ abc =~ a(b) ]]; REPLY=mine; OPTIND=4; RANDOM=7; cd backup',
    'echo ${BASH_REMATCH[*]} $REPLY $OPTIND $RANDOM $OLDPWD $LINENO; cd',
    '{ cat & job=$!; disown; kill -KILL $job; } 2>/dev/null',
    'echo $(( job == $! )) $# $0 $SHLVL $BASH_SUBSHELL',
    'echo ${histchars-unset} ${COMP_POINT-unset}',
    'echo $- $SHELLOPTS $BASHOPTS; trap -p INT EXIT ERR CHLD; jobs; alias',
    'compgen -v | grep -Ev "^(__wtx_|PS0$|PROMPT_COMMAND$|WTX_PROMPT$)" | xargs',
    'compgen -e | grep -Ev "^(_|PS0|PROMPT_COMMAND|WTX_PROMPT)$" | xargs',
    'history 3',
  ],
  zsh: [
    'echo "first: $?"',
    'mkdir backup',
    'echo "$_"',
    '(exit 3) | false | (exit 5)',
    'echo $? $pipestatus',
    '[[ abc =~ "a(b)" ]]; REPLY=mine; reply=(a b); OPTIND=4; RANDOM=7; cd backup',
    'echo $MATCH $match $REPLY $reply $OPTIND $RANDOM $OLDPWD; cd',
    'true &! job=$!',
    'echo $(( job == $! )) $# $0 $SHLVL $histchars ${ZDOTDIR-unset}',
    'echo $- $(setopt); trap; jobs; alias; sched',
    'set +m "*" | grep -Ev "^(__wtx_|WTX_PROMPT$|pre(cmd|exec)_functions$)" | sort | xargs',
    'env | cut -d= -f1 | grep -v WTX_PROMPT | sort | xargs',
    'fc -ln -3',
  ],
  fish: [
    'echo "first: $status"',
    'sh -c "exit 3" | false | sh -c "exit 5"',
    'echo $status $pipestatus',
    'set name mine; set mode mine; mkdir backup; cd backup',
    'echo $name $mode $dirprev $_; cd',
    'sleep 60 & disown; set job $last_pid; kill $job',
    'test $job = $last_pid; echo $status $SHLVL $argv; jobs',
    'set --names | string match -rv "^(__wtx_|__fish|WTX_PROMPT)" | xargs',
    'builtin history --max 3',
  ],
}

/** A stand-in for bash-preexec, starship and atuin: the prompt arms a DEBUG trap, which reports the next command. */
const ARMED_TRAP = `
  arm() { armed=yes; }
  report() { if [[ $armed ]]; then armed=; echo "about to run: $BASH_COMMAND" >/dev/tty; fi; }
  armed=; trap 'report "$_"' DEBUG; PROMPT_COMMAND=arm`

/** A stand-in for liquidprompt: it also sets the prompt anew each time, and knows its own hook by name. */
const THEME_WITH_TRAP = `
  theme() { PS1="[$? \${PIPESTATUS[*]}] ${PROMPT} "; }
  report() {
    if [[ $armed ]]; then armed=; echo "about to run: $BASH_COMMAND" >/dev/tty; fi
    if [[ $BASH_COMMAND == "$PROMPT_COMMAND" ]]; then armed=yes; fi
  }
  armed=; trap 'report "$_"' DEBUG; PROMPT_COMMAND=theme`

/** A stand-in for powerlevel10k and syntax highlighters: it reorders the hooks, and wraps the editor's late. */
const LATE_ZSH_THEME = `
  theme() {
    PS1="[$? $pipestatus] ${PROMPT} "
    precmd_functions=(\${precmd_functions:#theme} theme)
    (( ++prompts == 2 )) && add-zle-hook-widget line-init count
    (( prompts == 4 )) && add-zle-hook-widget line-init count
    true
  }
  count() { return 1 }
  autoload add-zle-hook-widget; zmodload zsh/zle; precmd_functions=(theme)`

const replaceWithFunctions = (names, define) => names.split(' ').map(define).join('\n')

/** Each case is a name, the start-up file, and the lines. Without lines, it takes the shell's OBSERVATIONS. */
const CASES = {
  bash: [
    ['nothing special', ''],
    ['no traps of its own', '', ['trap -p', 'source /dev/null', 'echo "[${PROMPT_COMMAND-}]"']],
    ['strict and unusual options', 'set -uaC -o vi; shopt -s nocasematch extglob failglob; IFS=:'],
    ['prompts that expand no variables', 'shopt -u promptvars'],
    ['a trap that the prompt arms', ARMED_TRAP],
    ['a trap that functions inherit', `set -T; ${ARMED_TRAP}`, ['true', 'false', 'echo one']],
    ['a theme with a trap', THEME_WITH_TRAP],
    ['a trap that the prompt sets', `PROMPT_COMMAND='trap "echo \\$BASH_COMMAND; trap - DEBUG" DEBUG'`, ['true', ':']],
    ['a trap that sees everything', '', [`trap 'echo "saw $BASH_COMMAND" >>log' DEBUG`, 'true', '', 'cat log']],
    [
      'hooks in an array',
      `PROMPT_COMMAND=('echo "a $? \${_##*.bashrc}"' 'echo "b \${PIPESTATUS[*]}"')`,
      ['false | true x', 'true'],
    ],
    ['an exported prompt', 'export PS1', ['dash -i +m <<<true', 'compgen -e PS']],
    [
      'aliases',
      `alias local='cd /usr/local' printf=no builtin=no return=no export=no unset=no bind=no trap=no [[=no`,
      ['false', "echo $? $PWD 'a!b'"],
    ],
    [
      'functions named after builtins',
      replaceWithFunctions(
        'local printf return export unset bind trap set shopt type eval :',
        (name) => `${name}() { echo "my ${name}"; }`,
      ),
      ['false', "echo $? 'a!b'"],
    ],
    ['set -e', 'set -e; [ -f none ] && source none; true', ['[ -f none ] && source none', 'echo $?']],
    ['an ERR trap', "trap 'echo trapped $?' ERR", ['false', 'true', 'false && true']],
    ['set -x', 'set -u', ['set -x', 'source /dev/null', "echo $_ 'a!b'", 'set +x']],
    ['redirected output', '', ['exec 3>&1 >log', 'echo one', 'exec >&3; od -c log']],
    ['a stopped job', '', ["sh -c 'kill -STOP $$'", 'exit', 'jobs', 'fg']],
    ['a theme with a trap that is read again', THEME_WITH_TRAP, ['source ~/.bashrc', 'true', 'false']],
    [
      'a theme that appends itself again',
      `theme() { PS1='${PROMPT} '; }; PROMPT_COMMAND+=(theme)`,
      ['. ~/.bashrc', 'true'],
    ],
    ['POSIX mode', 'set -o posix', ['false', "echo $? 'a!b'"]],
    ['ignorespace', 'HISTCONTROL=ignorespace', ['echo kept', ' echo secret', 'history']],
  ],
  zsh: [
    ['nothing special', ''],
    [
      'strict and unusual options',
      'setopt nounset warncreateglobal warnnestedvar allexport noclobber shwordsplit rcquotes localoptions; bindkey -v',
    ],
    ['ksh arrays', 'setopt ksharrays; a() { echo a }; b() { echo b }; precmd_functions+=(a b)', ['true', 'false']],
    [
      'line hooks that depend on options',
      `setopt extendedglob; mine() { [[ -o extendedglob ]] && echo $WIDGET >>log }
       zle -N zle-line-init mine; zle -N zle-line-finish mine`,
      ['true', 'cat log'],
    ],
    ['a theme that loads late', LATE_ZSH_THEME],
    [
      'aliases',
      'alias local=no printf=no builtin=no zle=no setopt=no unsetopt=no; alias -g DEBUG=no EXIT=no',
      ['false', 'echo $? $options[interactivecomments]'],
    ],
    [
      'functions named after builtins',
      replaceWithFunctions(
        'export zle bindkey trap setopt unsetopt whence local sched',
        (name) => `function ${name} { echo "my ${name}" }`,
      ),
      ['false', 'echo $?'],
    ],
    ['set -e', '', ['set -e', '[ -f none ] && source none', 'set +e']],
    ['a ZERR trap', 'TRAPZERR() { echo trapped }', ['false', 'source ~/.zshrc; false', 'echo $_ $pipestatus']],
    [
      'a DEBUG trap',
      'unfunction zle-line-init zle-line-finish; zle -D zle-line-init zle-line-finish',
      [`trap 'echo "saw $ZSH_DEBUG_CMD" >>log' DEBUG`, 'true', 'cat log'],
    ],
    ['set -x', '', ['set -x', 'true', 'false', 'set +x']],
    ['redirected output', '', ['exec 3>&1 >log', 'echo one', 'exec >&3; od -c log']],
    ['HIST_IGNORE_SPACE', 'setopt hist_ignore_space', ['echo kept', ' echo secret', 'true', 'fc -ln 1']],
  ],
  fish: [
    ['nothing special', 'set -g name global'],
    ['vi keys', 'fish_vi_key_bindings; function fish_mode_prompt; end'],
    [
      'a theme',
      `function fish_prompt; echo "[$status $pipestatus]"; echo; echo '${PROMPT} '; end`,
      ['false | true', 'false'],
    ],
    [
      'a prompt that is copied and wrapped, as by a virtual environment',
      '',
      [
        'functions -c fish_prompt old; function fish_prompt; printf "(env) "; old; end',
        'true',
        'functions -e fish_prompt; functions -c old fish_prompt',
        'true',
      ],
    ],
    [
      'functions named after builtins',
      replaceWithFunctions('jobs math', (name) => `function ${name}; echo "my ${name}" >>log; end`),
      ['false', 'echo $status; cat log'],
    ],
    ['a leading space', '', ['echo kept', ' echo secret', 'true', 'builtin history']],
  ],
}

async function transcript(shell, options, how, lines) {
  const session = await openShell(shell, options)
  for (const line of lines) await session[how](line)
  return session.text()
}

async function expectNoDifference(shell, options, lines) {
  const plain = await transcript(shell, { ...options, integrated: false }, 'type', lines)
  expect(await transcript(shell, options, 'type', lines), 'typed').toBe(plain)
  expect(await transcript(shell, options, 'send', lines), 'sent').toBe(plain)
}

for (const [shell, cases] of Object.entries(CASES)) {
  describe.skipIf(missing(shell))(`${shell} behaves as it does without the integration`, () => {
    for (const [name, setup, lines = OBSERVATIONS[shell]] of cases) {
      test(`with ${name}`, () => expectNoDifference(shell, { setup }, lines))
    }
  })
}

describe('the start-up options mean what they do without the integration', () => {
  const files = {
    '.bash_profile': `PS1='${PROMPT} '; declare read_by=profile`,
    '.zprofile': 'read_by=profile',
  }
  const bashLines = [
    'shopt login_shell; echo $read_by $- $SHELLOPTS $BASHOPTS',
    'echo $HISTFILE $HISTSIZE $MAILCHECK $ENV ${POSIXLY_CORRECT-unset} ${!WTX_S*} ${!WTX_U*}',
  ]
  const env = { PS1: `${PROMPT} `, ENV: '~/for-sh' }

  test.each(['-l', '--login -i', '--noprofile --login', '--norc'])('bash %s', (options) =>
    expectNoDifference('bash', { args: options.split(' '), files, env }, bashLines),
  )

  test.skipIf(missing('zsh')).each(['-l', '-f'])('zsh %s', (option) =>
    expectNoDifference('zsh', { args: [option], files, env }, ['echo $read_by $- $(setopt)']),
  )
})
