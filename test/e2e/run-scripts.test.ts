/** `wtx run` gives a shell script the meaning that its own shell would. */
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { fence } from '../support/notebook.ts'
import { missing } from '../support/programs.ts'
import { startWtx } from '../support/wtx.ts'

async function runScript(text, ...flags) {
  const wtx = startWtx({ files: { 's.sh': text } })
  return { wtx, ...(await wtx.run('run', 's.sh', ...flags)) }
}

async function runIn(shell, code, ...flags) {
  const wtx = startWtx({ files: { 'a.md': `---\nshell: ${shell}\n---\n${fence(code)}` } })
  return { wtx, ...(await wtx.run('run', 'a.md', ...flags)) }
}

/** The "host" is a shell on this machine. */
const ON_HOST = ['--on', 'web1', '--via', 'env NAME={} sh']
const PLACES = [
  ['here', []],
  ['on a host', ON_HOST],
]

test("a command's output comes after its header", async () => {
  const numbers = Array.from({ length: 30 }, (_, index) => index + 1)
  const wtx = startWtx({ files: { 'inner.sh': numbers.map((each) => `echo ${each}\n`).join('') } })
  wtx.write('outer.sh', `${process.execPath} ${join(import.meta.dirname, '../../bin/wtx.cjs')} run inner.sh >log 2>&1`)
  await wtx.ok('run', 'outer.sh')
  expect(wtx.read('log')).toContain(
    numbers.map((each) => `[${each}] inner.sh:${each}\n$ echo ${each}\n${each}\n`).join(''),
  )
})

const FINDS_ITSELF = 'cd "$(dirname "${BASH_SOURCE[0]}")"\ntouch made\n'

test.each([
  ['CRLF line ends', FINDS_ITSELF.replaceAll('\n', '\r\n')],
  ['a byte-order mark', `\ufeff${FINDS_ITSELF}`],
  ['utf16le', Buffer.from(FINDS_ITSELF, 'utf16le')],
])('a script that bash must read for itself is refused for %s', async (cause, text) => {
  const { code, stderr } = await runScript(text)
  expect(code).toBe(1)
  expect(stderr).toMatch(new RegExp(`must run as it stands, but .*${cause}`))
})

/** Opens each descriptor in one command, and writes its number to it in a later one. */
const usingDescriptors = (numbers) =>
  [...numbers.map((each) => `exec ${each}>>log`), ...numbers.map((each) => `echo ${each} >&${each}`)].join('\n')

describe.each(PLACES)('descriptors %s', (_, flags) => {
  for (const [shell, numbers] of [
    ['bash', [3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 200]],
    ['zsh', [3, 5, 6, 7, 8, 9]],
    ['dash', [4, 5, 6, 7, 8, 9]],
  ]) {
    test.skipIf(missing(shell))(`those that ${shell} opens carry over`, async () => {
      const { wtx, code } = await runIn(shell, usingDescriptors(numbers), ...flags)
      expect(wtx.read('log')).toBe(`${numbers.join('\n')}\n`)
      expect(code).toBe(0)
    })
  }

  test('a file that leaves wtx none is refused', async () => {
    const { wtx, stderr } = await runIn('sh', usingDescriptors([3, 4, 5, 6, 7, 8, 9]), ...flags)
    expect(stderr).toContain('every descriptor from 3 to 9')
    expect(wtx.read('log')).toBeUndefined()
  })
})

const GOES_WRONG = 'cd /nonexistent; touch WRONG\n'

describe.each(PLACES)('the options on the #! line %s', (_, flags) => {
  test.each([
    ['#!/bin/bash -eu', GOES_WRONG],
    ['#!/bin/sh -e', GOES_WRONG],
    ['#!/usr/bin/env -S bash -euo pipefail', 'false | true; touch WRONG'],
  ])('%s applies', async (line, script) => {
    const { wtx, code, stderr } = await runScript(`${line}\ntouch first\n${script}`, ...flags)
    expect(stderr).toContain('s.sh:3: exit code 1')
    expect([code, wtx.read('first'), wtx.read('WRONG')]).toEqual([1, '', undefined])
  })

  test("-x traces the script's commands alone", async () => {
    const { stdout, stderr } = await runScript('#!/bin/bash -x\ntrue one', ...flags)
    expect(stdout + stderr).toContain('+ true one')
    expect(stdout + stderr).not.toContain('__wtx')
  })
})

test('a script that runs as one command has the options of its #! line', async () => {
  const { wtx, code } = await runScript(`#!/bin/bash -e\necho "$BASH_SOURCE"\n${GOES_WRONG}`)
  expect([code, wtx.read('WRONG')]).toEqual([1, undefined])
})

test('a script whose #! line cannot be applied is refused', async () => {
  const { wtx, stderr } = await runScript('#!/usr/bin/env -S LANG=C bash\ntouch made')
  expect(stderr).toContain('s.sh:1: wtx cannot apply "LANG=C"')
  expect(wtx.read('made')).toBeUndefined()
})

describe.each(PLACES)('an EXIT trap %s', (_, flags) => {
  test('fails the run and its report with its exit code', async () => {
    const script = 'trap "echo cleanup failed; exit 7" EXIT\necho b'
    const { wtx, code, stdout, stderr } = await runScript(script, '--report', 'r.json', ...flags)
    expect(code).toBe(7)
    expect(stdout).toContain('cleanup failed')
    expect(stderr).toContain("✗ s.sh:1: the shell's EXIT trap exited with code 7")
    expect(stderr).not.toContain('✓')
    expect(JSON.parse(wtx.read('r.json')).steps).toMatchObject([
      { state: 'ok' },
      { state: 'ok', output: 'b\n' },
      { state: 'failed', line: 1, exitCode: 7, output: 'cleanup failed\n' },
    ])
  })

  test('sees the exit code of the command that failed', async () => {
    const { wtx, code, stderr } = await runScript("trap 'echo $? > seen' EXIT\n(exit 3)", ...flags)
    expect([code, wtx.read('seen')]).toEqual([3, '3\n'])
    expect(stderr).not.toContain('EXIT trap')
  })

  test.for([
    ['bash', 'set -e\ntrap "echo cleanup; exit 0" EXIT\nsh -c "exit 42"'],
    ['bash', 'set -e\ntrap "echo cleanup; rm /nonexistent" EXIT\nsh -c "exit 42"'],
    ['bash', 'die() { exit 42; }\nmain() { trap "echo cleanup; exit 0" EXIT; die; }\nmain'],
    ['dash', 'set -e\ntrap "echo cleanup; exit 0" INT 0\nsh -c "exit 42"'],
    ['zsh', 'set -e\ntrap "echo cleanup; exit 0" EXIT\nsh -c "exit 42"'],
  ])('leaves a failed command its own code in %s: %j', async ([shell, script], { skip }) => {
    skip(missing(shell))
    const { wtx, code, stdout } = await runIn(shell, script, '--report', 'r.json', ...flags)
    expect(code).toBe(42)
    expect(stdout).toContain('cleanup')
    expect(JSON.parse(wtx.read('r.json')).steps.at(-1)).toMatchObject({ state: 'failed', exitCode: 42 })
  })

  test('that is built from the earlier one runs as it was written', async () => {
    const script = `trap 'touch ran' EXIT\neval "set -- $(trap -p EXIT)"\ntrap "false && $3" EXIT`
    const { wtx, code } = await runScript(script, ...flags)
    expect([code, wtx.read('ran')]).toEqual([0, undefined])
  })

  test.for([
    ['bash', 'trap -p EXIT >seen'],
    ['bash', 'show() { trap >seen; }\ntrap "echo bye" EXIT\nshow'],
    ['bash', `printf 'show() { tra%s -p; }' p >lib\n. ./lib\ntrue\nshow >seen`],
    ['dash', 'trap >seen'],
    ['dash', 'later() { trap "echo bye" EXIT; }\ntrap >/dev/null\nlater\ntrap >seen'],
    ['zsh', 'trap >seen'],
  ])('is read back unchanged in %s: %j', async ([shell, script], { skip }) => {
    skip(missing(shell))
    const { wtx } = await runIn(shell, `trap 'echo bye' EXIT\n${script}`, ...flags)
    expect(wtx.read('seen')).toBe("trap -- 'echo bye' EXIT\n")
  })

  test('that was reset does not come back when dash lists its traps', async ({ skip }) => {
    skip(missing('dash'))
    const { wtx } = await runIn('dash', 'trap "touch ran" EXIT\ntrap - INT EXIT\ntrap >seen', ...flags)
    expect([wtx.read('seen'), wtx.read('ran')]).toEqual(['', undefined])
  })

  test.for([
    ['bash', 'set -e\neval \'trap "exit 0" EXIT\'\nsh -c "exit 42"'],
    ['dash', 'set -e\ntrap "exit 0" EXIT\ntrap >/dev/null\nsh -c "exit 42"\necho later'],
  ])('that is not watched gives no false success in %s', async ([shell, script], { skip }) => {
    skip(missing(shell))
    const { wtx, code, stdout, stderr } = await runIn(shell, script, '--report', 'r.json', ...flags)
    expect(code).toBe(1)
    expect(stdout + stderr).toContain('an EXIT trap may have hidden a failure')
    expect(JSON.parse(wtx.read('r.json')).steps).toContainEqual(expect.objectContaining({ state: 'stopped' }))
  })

  test('that only tidies up lets a sourced function exit with 0', async () => {
    const script = "echo 'main() { exit 0; }' >lib\ntrap 'rm lib' EXIT\nsource ./lib\nmain"
    expect((await runScript(script, ...flags)).code).toBe(0)
  })

  test('that is not watched lets a command exit with 0', async () => {
    expect((await runScript('trap : EXIT\ntrap -p\nexit 0', ...flags)).code).toBe(0)
  })

  test('of a subshell does not fail a command that ends the shell', async () => {
    expect((await runScript('(trap : EXIT; exit 3) || exit 0', ...flags)).code).toBe(0)
  })

  test('fails nothing unless it exits', async () => {
    expect((await runScript('trap false EXIT\ntrue', ...flags)).code).toBe(0)
  })
})

test('a run in a pane says that the options of the #! line do not apply', async () => {
  const wtx = startWtx({ files: { 's.sh': '#!/bin/bash -eu\ntrue' } })
  await wtx.ok('open', 's.sh')
  const { stderr } = await wtx.run('run-block', '--all', '--wait')
  expect(stderr).toContain('s.sh:1: "-eu" on the #! line does not apply in a pane')
})

test('a report names the lines that did not look like commands', async () => {
  const code = 'echo one\nThis is the output that you should see now.\necho two'
  const { wtx } = await runIn('bash', code, '--report', 'r.md', '--report', 'r.json')
  const sentence = 'part of block 1 (line 4): 1 line, from line 6, did not look like shell commands'
  expect(wtx.read('r.md')).toContain(`- ${sentence}`)
  expect(JSON.parse(wtx.read('r.json')).leftOut).toEqual([sentence])
})

test.each(PLACES)('a failed --check of a command that ends the shell shows no ✓ %s', async (_, flags) => {
  const wtx = startWtx({ files: { 'a.md': '```console\n$ exec echo x\ny\n```\n' } })
  const { code, stderr } = await wtx.run('run', 'a.md', '--check', ...flags)
  expect(code).toBe(1)
  expect(stderr).not.toContain('✓')
})

test.skipIf(missing('zsh'))("zsh's set -x traces the commands alone, and they keep their state", async () => {
  const { stdout, stderr } = await runIn('zsh', 'set -x\nfalse | true\necho $pipestatus hi\necho $_')
  expect(stdout).toBe('1 0 hi\nhi\n')
  expect(stderr).not.toContain('__wtx')
})

test("-v on the #! line is refused, since it would print wtx's own code", async () => {
  expect((await runScript('#!/bin/bash -ev\ntrue')).stderr).toContain('s.sh:1: wtx cannot apply "-ev"')
})

test('--check says that an output is too long, if it was cut and does not match', async () => {
  const transcript = '$ seq 60000\n1\n...\n60000\n$ seq 60000\n1\n...\n30000\n...'
  const wtx = startWtx({ files: { 'a.md': fence(transcript) } })
  const { code, stderr } = await wtx.run('run', 'a.md', '--check')
  expect(code).toBe(1)
  expect(stderr).toContain('a.md:6: its output is too long to check')
  expect(stderr).not.toContain('as printed')
})

describe.each(PLACES)('set -a %s', (_, flags) => {
  for (const shell of ['bash', 'zsh', 'dash']) {
    test.skipIf(missing(shell))(`exports only the user's variables in ${shell}`, async () => {
      const lines = ['set -a', 'mine=1', "trap 'env >>log' EXIT", 'true | true', 'env >>log', 'set +a', 'pw=dummy123']
      lines.push('test -n "$pw"', 'env >>log', 'set -ae', 'last=1', 'false')
      const { wtx, code } = await runIn(shell, lines.join('\n'), ...flags)
      const found = wtx.read('log').match(/^(mine=1|last=1)$|__wtx_\w+|dummy123/gm)
      expect(found.sort()).toEqual(['last=1', 'mine=1', 'mine=1', 'mine=1'])
      expect(code).toBe(1)
    })
  }
})

test.each(PLACES)("-a on the #! line exports nothing of wtx's %s", async (_, flags) => {
  const { wtx } = await runScript('#!/bin/bash -a\nmine=1\nenv >log\n', ...flags)
  expect(wtx.read('log').match(/^mine=1$|__wtx_\w+/gm)).toEqual(['mine=1'])
})
