/** The arguments and flags that give a width, a height or a position, in cells or in percent. */
import { UsageError } from '../base/errors.ts'
import { LENGTH_PATTERN, parseLength } from '../layout/length.ts'
import { valueType } from '../settings/value-types.ts'

/** The type of an action's argument that is a number of cells or a percentage. */
export const length = valueType(
  {
    expected: 'a number of cells, or a percentage such as "80%"',
    schema: { type: ['integer', 'string'], pattern: LENGTH_PATTERN.source },
  },
  parseLength,
)

/** Divides a flag's value such as `80%,20` at its comma. An empty half, as in `,20`, becomes undefined. */
export function splitPair(flag: string, value: string | undefined): (string | undefined)[] {
  if (value === undefined) return []
  const halves = value.split(',')
  if (halves.length !== 2) throw new UsageError(`${flag} takes two values, as in 80%,20, not "${value}"`)
  return halves.map((half) => half.trim() || undefined)
}
