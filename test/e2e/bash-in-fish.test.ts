// A bash block must do in a fish pane what it does in a bash pane.
import { readdirSync } from 'node:fs'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { openPane } from '../support/pane-run.ts'
import { missing } from '../support/programs.ts'

const RESERVED = ['version', 'hostname', 'status', 'history', 'umask', 'argv', 'pipestatus', 'last_pid', 'fish_pid']

const BLOCKS = {
  'names that fish reserves': [
    ...RESERVED.map((name) => `${name}=my-${name}`),
    `echo "${RESERVED.map((name) => `$${name}`).join(' ')}" >> log`,
    'echo "app-${version}.tgz" >> log',
    'version=2 printenv version >> log',
    'unset version',
    'echo "[$version]" >> log',
  ],
  'unquoted values': [
    'OPTS="-a -b" NONE=',
    "printf '[%s]' $OPTS $NONE x$NONE $(echo c d) >> log",
    '/usr/bin/printf [%s] $OPTS >> log',
    'show() { SEEN=$#; }',
    'show $OPTS',
    'echo "$SEEN $OPTS[1]" >> log',
  ],
  'escapes, tildes and builtins': [
    'echo a\\tb "\\`" %self >> log',
    'export DIR=~/x',
    'test "$DIR" == "$HOME/x" && echo same >> log || echo other >> log',
    'echo -s a b >> log',
    'command -v cd >> log',
    'printf -v WORD %s w',
    'echo "$WORD $UID" >> log',
    'touch f2 f10',
    'echo f* >> log',
  ],
  'words that are not plain': [
    'export TARGET=old',
    'TARGET=new echo "out/$TARGET" "$TARGETé" >> log',
    'echo {a,b}/{x,y} foo$ a[1 >> log',
    'echo foo | grep -v "^$" | sed "s/o$/X/" >> log',
    'ls none |& wc -l >> log',
    '>> log echo first',
  ],
  'IFS, arguments, arrays and attributes': [
    'C=a,b IFS=,',
    'for h in $C; do echo "$h" >> log; done',
    'unset IFS',
    'set -- p "q r" s',
    'shift',
    'count() { echo $# >> log; }',
    'count',
    'U=077; umask $U; cd .',
    'arr=(x y)',
    'declare -i n=2',
    'n+=1',
    'echo "$arr $n" >> log',
    'export n=2+3 arr=z',
    'echo "$1 $# $n ${arr[*]}" >> log',
    'unset arr',
    'set -a; A=1; set +a; B=2',
    'echo "[$arr] $A $B" >> log',
    '[[ ab =~ a(.) ]]',
    'echo "${BASH_REMATCH[1]}" >> log',
  ],
  'values that end in a newline': [
    'OLDIFS=$IFS',
    'IFS=,',
    'IFS=$OLDIFS',
    "printf '[%s]' $(echo a; echo b) >> log",
    "NL=$'\\n'",
    `printf '%s' "a\${NL}b" "a$NL" >> log`,
  ],
  'options, aliases and the umask': [
    'version=1.2 MASK=027 DIR=.',
    'alias v="echo $version"',
    'v 3 >> log',
    'shopt -s nullglob',
    'echo *.none end >> log',
    'umask $MASK',
    'umask >> log',
    'cd $DIR || exit 1',
    'set -uo pipefail',
    'false | true || echo failed >> log',
  ],
  'directories and jobs': [
    'D=sub PAUSE=0.5',
    'mkdir $D',
    'pushd $D',
    'popd',
    'cd sub',
    'cd $OLDPWD',
    'sleep $PAUSE && echo job >> log &',
    'wait',
    'echo after >> log',
  ],
}

describe.skipIf(missing('fish'))('in fish', () => {
  test.each(Object.entries(BLOCKS))('%s mean what they do in bash', async (_, lines) => {
    const bash = openPane(['bash'])
    const fish = openPane(['fish'])
    const runs = await Promise.all([bash, fish].map((pane) => pane.run(lines.join('\n'))))
    expect(runs.map(({ exitCode }) => exitCode)).toEqual([0, 0])
    expect(fish.read('log')).toBe(bash.read('log'))
  })

  test('a command in bash sees a variable that fish has not exported', async () => {
    const pane = openPane(['fish'])
    await pane.type(`set word "it's"`)
    await pane.run('echo $word ${word} > log')
    expect(pane.read('log')).toBe("it's it's\n")
  })

  test('any value survives the bridge both ways', async () => {
    const unit = fc.constantFrom(...'\n\n\n\r\t \'"\\$=:*-(%aé🙂\x01\x1e')
    const values = ['', '\n', '-n', ...fc.sample(fc.string({ unit, maxLength: 8 }), { seed: 1, numRuns: 60 })]
    const forEach = (line) => values.map((_, index) => line(index)).join('\n')
    const files = {
      values: values.map((value) => `${value}\0`).join(''),
      'read.sh': `{\n${forEach((n) => `IFS= read -rd '' plain${n}; array${n}=("$plain${n}")`)}\n} < values`,
      'write.sh': forEach((n) => `printf '%s\\0' "$plain${n}" "$array${n}" "$local${n}"`),
      // fish does not export its `local` copies, so bash gets them only because the command names them.
      'trip.fish': [
        "wtx_bash -c '. ./read.sh'",
        forEach((n) => `set -g local${n} "$plain${n}"; printf '%s\\0' "$plain${n}" "$array${n}" >> in-fish`),
        'wtx_bash -c (string collect < write.sh) > in-bash',
        'touch done',
      ].join('\n'),
    }
    const pane = openPane(['fish'], { files })
    await pane.type('source trip.fish')
    await expect.poll(() => pane.read('done')).toBe('')
    const valuesIn = (name) => pane.read(name).split('\0').slice(0, -1)
    expect(valuesIn('in-fish')).toEqual(values.flatMap((value) => [value, value]))
    expect(valuesIn('in-bash')).toEqual(values.flatMap((value) => [value, value, value]))
  })

  test('the export of a reserved name is refused', async () => {
    const pane = openPane(['fish'])
    const run = await pane.run('export version=1\ntouch next')
    expect(run.exitCode).toBe(1)
    expect(pane.read('next')).toBeUndefined()
  })

  test.each([
    [
      'version=1.2',
      'mkdir "build-$version"',
      `trap 'rmdir "build-$version"; echo gone > log' EXIT`,
      'test -d build-1.2',
    ],
    [`tmp=$(mktemp -d -p .); trap 'rmdir "$tmp" && echo gone > log' EXIT`, 'test -d "$tmp"'],
  ])('an EXIT trap runs in bash when fish ends: %s', async (...lines) => {
    const pane = openPane(['fish'])
    expect((await pane.run(['set -euo pipefail', ...lines].join('\n'))).exitCode).toBe(0)
    expect(pane.read('log')).toBeUndefined()
    pane.terminal.write('exit\r')
    await expect.poll(() => pane.read('log')).toBe('gone\n')
    expect(readdirSync(pane.home).filter((name) => /^(build-|tmp\.)/.test(name))).toEqual([])
  })

  test('a command fails if its effect on the shell is lost', async () => {
    const files = { 'trap.sh': 'trap : TERM', 'open.sh': 'exec 7>f', 'limit.sh': 'ulimit -n 99', 'log.sh': 'exec >f' }
    const pane = openPane(['fish'], { files })
    for (const line of [...Object.keys(files).map((name) => `. ./${name}`), 'if true; then exit 0; fi']) {
      expect([line, (await pane.run(line)).exitCode]).toEqual([line, 1])
    }
    expect(pane.text()).toContain('run this notebook in bash')
  })

  test('an alias is refused after a sourced one that ends in a space', async () => {
    const pane = openPane(['fish'], { files: { 'a.sh': "alias run='env ' say='echo hi'" } })
    const run = await pane.run('. ./a.sh\nrun\nrun true\nrun say')
    expect(run.states()).toEqual(['ok', 'ok', 'ok', 'failed'])
    expect(pane.text()).toContain('cannot expand the alias say')
  })

  test('a read-only variable stays so', async () => {
    const run = await openPane(['fish']).run('readonly A=1\nexport A=2')
    expect(run.states()).toEqual(['ok', 'failed'])
  })

  test("a plain command sees fish's own functions", async () => {
    const pane = openPane(['fish'])
    await pane.type('function greet; echo $argv; end')
    await pane.run(`A=1 greet 'a b' "c" 2>&1 | cat > log && greet d >> log`)
    expect(pane.read('log')).toBe('a b c\nd\n')
  })

  test.each(['ssh $HOST', 'A=1 ssh "$HOST"'])('a login that goes through bash is followed: %s', async (login) => {
    const pane = openPane(['fish'], { files: { 'bin/ssh': '#!/bin/sh\nFAR=$1 exec bash' } })
    const run = await pane.run(`HOST=db1\n${login}\necho "$FAR" >> log\nexit\necho "[$FAR]" >> log`)
    expect(run.states()).toEqual(['ok', 'ok', 'ok', 'ok', 'ok'])
    expect(pane.read('log')).toBe('db1\n[]\n')
  })
})
