import fc from 'fast-check'
import { expect, test } from 'vitest'
import { hasOnlyPlainSyntax } from '../../../src/notebook/parse/shell/plain-syntax.ts'
import { shellLine } from '../../../src/notebook/run/shell-line.ts'
import { stepsOfBlock } from '../../support/pane-run.ts'

const lineInFish = (code) => shellLine(stepsOfBlock(code), 0, { name: 'fish', hasBashBridge: true }).text

test.each([
  'exec 3>f',
  'exec >log',
  'exec server $OPTS',
  'trap cleanup ERR',
  "trap 'echo $version' TERM",
  'N=9; ulimit -n $N',
  'echo $A; wait',
  'declare -n ref=x',
  'export -n A',
  "alias run='env '",
  'alias a=b "run=env "',
  'echo $SECONDS',
  'RANDOM=4',
  'enable -n echo',
  'touch f.$$\nrm f.$$',
])('fish refuses %j', (code) => {
  expect(() => lineInFish(code)).toThrow(/run this notebook in bash$/)
})

test.each([
  'exit $code',
  'exec $SHELL -l',
  'kill $pid; wait $pid',
  'ulimit -n $N',
  'trap cleanup EXIT INT',
  'trap - EXIT',
  '[ -d ~/café ] || exit 1',
  'git diff HEAD~1 -- "$DIR/a b" 2>&1 | grep \'^$\' >> log',
  'sleep 9 &',
  'ssh web1 || echo failed',
  '/bin/bash',
  './build --all',
])('fish runs %j itself', (code) => expect(lineInFish(code)).toBe(code))

test.each(['set -euo pipefail', 'T=f.$$', 'a $X & b & wait', '(trap "echo $A" INT; exec b)', 'rm $A || exit 1'])(
  'fish hands %j to bash',
  (code) => expect(lineInFish(code)).toMatch(/^wtx_bash -c /),
)

test.each(['a && b &', 'a >& f', 'a <> f', 'a >| f', 'ls ~"/x"', 'ls *', 'echo {}', 'HOME=/x ls ~', 'command -v :'])(
  '%j is not plain enough for fish',
  (code) => expect(lineInFish(code)).toMatch(/^wtx_bash -c /),
)

test('any text between single quotes is plain, and a brace after them is not', () => {
  const property = fc.property(fc.string({ unit: 'binary' }), (text) => {
    const quoted = `echo '${text.replace(/['<{]/g, '')}'`
    expect([quoted, `${quoted}{a,b}`].map(hasOnlyPlainSyntax)).toEqual([true, false])
  })
  fc.assert(property, { seed: 1 })
})

test.each(['./build', 'src/', '..', '~', '/usr', '"$DIR"', 'make && ../out'])(
  'bash gets %j, which fish could take for a cd',
  (code) => expect(lineInFish(code)).toMatch(/^wtx_bash -c /),
)

test.each(['export A=1 | cat', 'true | cd /usr', 'umask 077 | cat', 'cd /usr &'])(
  'bash gets %j, which must leave the shell alone',
  (code) => expect(lineInFish(code)).toMatch(/^wtx_bash -c /),
)

test.each(['test 1.5 -gt 1', '[ "$V" -eq 1 ] && echo one'])('bash compares the numbers in %j', (code) =>
  expect(lineInFish(code)).toMatch(/^wtx_bash -c /),
)

test.each(['export MANPATH="/opt/x/man:$MANPATH"', 'export CDPATH=/usr'])(
  'bash gets %j, which fails in fish if the variable is unset',
  (code) => expect(lineInFish(code)).toMatch(/^wtx_bash -c /),
)

test.each(['nosuchcmd --version || fallback', 'a && b || c'])('bash runs the fallback in %j', (code) =>
  expect(lineInFish(code)).toMatch(/^wtx_bash -c /),
)
