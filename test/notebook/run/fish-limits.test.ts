import { expect, test } from 'vitest'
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
  expect(() => lineInFish(code)).toThrow('run this notebook in bash or zsh')
})

test.each([
  'exit $code',
  'exec $SHELL -l',
  'kill $pid; wait $pid',
  'ulimit -n $N',
  'trap cleanup EXIT INT',
  'trap - EXIT',
])('fish runs %j itself', (code) => expect(lineInFish(code)).toBe(code))

test.each(['set -euo pipefail', 'T=f.$$', 'a $X & b & wait', '(trap "echo $A" INT; exec b)', 'rm $A || exit 1'])(
  'fish hands %j to bash',
  (code) => expect(lineInFish(code)).toMatch(/^wtx_bash -c /),
)
