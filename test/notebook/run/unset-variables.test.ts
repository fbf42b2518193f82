import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseDocument } from '../../../src/notebook/parse/document.ts'
import { findUnsetVariables } from '../../../src/notebook/run/unset-variables.ts'
import { fence } from '../../support/notebook.ts'

function unsetIn(code) {
  const { document } = parseDocument({ name: 'a.md', text: fence(code), markdown: true })
  return findUnsetVariables(document, document.commands, (name) => name === 'HOME').map(({ name }) => name)
}

test.for([
  ['echo $A "${B}/x" ${C:?} $(echo $D) $A', ['A', 'B', 'C', 'D']],
  ['cat <<END\n$A\nEND', ['A']],
  ['ssh $HOST\necho $A', ['HOST']],
  ['echo $A\nsource .env\necho $B', ['A']],
])('%j needs %j', ([code, names]) => {
  expect(unsetIn(code)).toEqual(names)
})

test.for([
  'echo $HOME $1 $? $$ $RANDOM $_',
  `awk '{print $NF}' \\$A # $B`,
  "cat <<'END'\n$A\nEND",
  'echo ${A:-x} ${B+y} ${C:=z} $C',
  'if [ -z "$A" ]; then exit; else echo $A; fi',
  'export A=1\nB=2\necho $A $B',
  'for name in a b; do echo $name; done',
  'exec {fd}>f\necho a >&$fd',
  'read -r A B\necho $A $B',
  'for ((i = 0; i < 3; i++)); do echo $i; done',
  '. ./env && echo $A',
  'export $(cat .env)\necho $A',
])('%j needs nothing', (code) => {
  expect(unsetIn(code)).toEqual([])
})

test('any text gives only names that can be exported', () => {
  const fragment = fc.constantFrom(
    '$',
    'A',
    '{',
    '}',
    '(',
    ')',
    '"',
    "'",
    ':-',
    '[',
    ']',
    '!',
    '#',
    ' ',
    ';',
    '=',
    '@',
    '\n',
  )
  fc.assert(
    fc.property(fc.array(fragment, { maxLength: 20 }), (fragments) => {
      expect(unsetIn(`echo $B ${fragments.join('')}`).join(' ')).toMatch(/^([A-Z]\w* ?)*$/)
    }),
  )
})
