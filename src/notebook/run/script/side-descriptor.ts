/**
 * Chooses the side descriptor, on which a shell's command loop talks to wtx. The loop closes it around each command, so
 * a script that opened the same number, as with `exec 9>lock`, would lose its file again at once.
 */
import { Failure } from '../../../base/errors.ts'
import type { Step } from '../step.ts'

/** Most shells can name no descriptor above 9. Scripts like 9 for locks and 3 for copies, so those come late. */
const CANDIDATES = [7, 8, 6, 5, 9, 4, 3]
/** fish cannot keep a descriptor open from one command to the next, so any number will do for it. */
const FISH_DESCRIPTOR = 9

/** Matches the number as a word, as in `fd=7` or `flock 7`. */
const mentionOf = (descriptor: number): RegExp => new RegExp(`\\b${descriptor}\\b`)
/** Matches `7>`, `7<`, `>&7` and `<&7`. */
const redirectionOf = (descriptor: number): RegExp => new RegExp(`\\b${descriptor}[<>]|[<>]& *${descriptor}\\b`)

/**
 * Returns a descriptor that the steps do not use, or throws a `Failure` if they use them all. `shellName` is absent
 * where it is not known which shell will be found.
 */
export function chooseSideDescriptor(steps: readonly Step[], shellName: string | undefined): number {
  if (shellName === 'fish') return FISH_DESCRIPTOR
  const findUnmatched = (patternOf: (descriptor: number) => RegExp): number | undefined =>
    CANDIDATES.find((descriptor) => {
      const pattern = patternOf(descriptor)
      return !steps.some(({ text }) => pattern.test(text))
    })
  // bash moves the descriptor out of the way before its first command, so it needs no free one.
  const free = shellName === 'bash' ? CANDIDATES[0] : (findUnmatched(mentionOf) ?? findUnmatched(redirectionOf))
  if (free === undefined) throw new Failure('the commands use every descriptor from 3 to 9, and wtx needs one of those')
  return free
}
