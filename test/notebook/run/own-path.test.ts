import { expect, test } from 'vitest'
import { findOwnPathUse } from '../../../src/notebook/run/own-path.ts'
import { read } from '../parse/documents.ts'

test.each([
  ['cd "${0%/*}"', '$0'],
  ['echo "it\'s $0"; echo "it\'s"', '$0'],
  ['echo $0\n. "${BASH_SOURCE%/*}/lib.sh"', 'BASH_SOURCE'],
  ["awk '{ print $0 }' notes", undefined],
  ['echo "Usage: $0 FILE"', undefined],
  ['f() {\n  # BASH_SOURCE\n  echo \\$0\n}', undefined],
])('the script %j finds itself by %s', (script, name) => {
  const document = read(script, 's.sh')
  expect(findOwnPathUse(document, document.commands)?.name).toBe(name)
})
