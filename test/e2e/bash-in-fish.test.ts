// A bash block must do in a fish pane what it does in a bash pane.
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
    'printf -v WORD %s w',
    'echo "$WORD $UID" >> log',
    'touch f2 f10',
    'echo f* >> log',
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

  test('the export of a reserved name is refused', async () => {
    const pane = openPane(['fish'])
    const run = await pane.run('export version=1\ntouch next')
    expect(run.exitCode).toBe(1)
    expect(pane.read('next')).toBeUndefined()
  })

  test('a login that goes through bash is followed', async () => {
    const pane = openPane(['fish'], { files: { 'bin/ssh': '#!/bin/sh\nFAR=$1 exec bash' } })
    const run = await pane.run('HOST=db1\nssh $HOST\necho "$FAR" >> log\nexit\necho "[$FAR]" >> log')
    expect(run.states()).toEqual(['ok', 'ok', 'ok', 'ok', 'ok'])
    expect(pane.read('log')).toBe('db1\n[]\n')
  })
})
