/** Reads one command of the kitty graphics protocol, such as `Ga=T,f=100,c=20;base64`. */
import { Failure } from '../../base/errors.ts'

/** A refusal, with the code that the protocol's reply starts with. */
export class KittyError extends Failure {
  constructor(
    readonly replyCode: 'EINVAL' | 'ENOENT' | 'EBADF' | 'ENODATA' | 'ENOTSUP',
    message: string,
  ) {
    super(message)
  }
}

/** The protocol's keys that take a number, by what they mean. A key that is absent is 0. */
const NUMBER_KEYS = {
  quietness: 'q',
  format: 'f',
  width: 's',
  height: 'v',
  imageId: 'i',
  imageNumber: 'I',
  placementId: 'p',
  parentId: 'P',
  hasMoreChunks: 'm',
  x: 'x',
  y: 'y',
  cropWidth: 'w',
  cropHeight: 'h',
  offsetX: 'X',
  offsetY: 'Y',
  cols: 'c',
  rows: 'r',
  keepsCursor: 'C',
  isVirtual: 'U',
  zIndex: 'z',
} as const

export type KittyCommand = Readonly<Record<keyof typeof NUMBER_KEYS, number>> & {
  /** What to do, such as `T` to send a picture and show it. */
  readonly action: string
  /** How the picture comes: `d` directly, `f` in a file, `t` in a temporary file, or `s` in shared memory. */
  readonly medium: string
  readonly isDeflated: boolean
  /** Which placements a deletion is for. A capital letter frees their images too. */
  readonly deletion: string
}

const MAX_KEYS_LENGTH = 1024
/** One item of a list with commas, whose value is a letter or a number: `a=T` or `z=-1`. */
const KEY_AND_VALUE = /(?:^|,)([a-zA-Z])=([a-zA-Z]|-?\d{1,10})(?=,|$)/g

/** Returns nothing for an APC string that is not a graphics command. It ignores keys that it cannot read. */
export function parseKittyCommand(sequence: Buffer): { command: KittyCommand; payload: Buffer } | undefined {
  if (sequence.toString('latin1', 0, 1) !== 'G') return undefined
  const separator = sequence.indexOf(';')
  const keysEnd = separator < 0 ? sequence.length : separator
  const keysText = sequence.toString('latin1', 1, Math.min(keysEnd, MAX_KEYS_LENGTH))
  const values = new Map(Array.from(keysText.matchAll(KEY_AND_VALUE), ([, key, value]) => [key!, value!]))

  const numbers = Object.entries(NUMBER_KEYS).map(([name, key]) => {
    const number = Number(values.get(key)) || 0
    return [name, name === 'zIndex' ? number : Math.max(0, number)]
  })
  const command = {
    ...(Object.fromEntries(numbers) as Record<keyof typeof NUMBER_KEYS, number>),
    action: values.get('a') ?? 't',
    medium: values.get('t') ?? 'd',
    isDeflated: values.get('o') === 'z',
    deletion: values.get('d') ?? 'a',
  }
  return { command, payload: Buffer.from(sequence.toString('latin1', keysEnd + 1), 'base64') }
}
