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
  /** 1 suppresses the replies that report success, and 2 suppresses errors too. */
  quietness: 'q',
  /** 24 is RGB, 32 is RGBA, and 100 is PNG. */
  format: 'f',
  width: 's',
  height: 'v',
  imageId: 'i',
  /** A program gives this instead of an id to have the terminal choose the id. */
  imageNumber: 'I',
  /** A placement is one showing of an image on the screen. */
  placementId: 'p',
  parentId: 'P',
  hasMoreChunks: 'm',
  /** `x` and `y` are the corner of the part of the image that shows, in pixels. In a deletion they can name a cell. */
  x: 'x',
  y: 'y',
  cropWidth: 'w',
  cropHeight: 'h',
  /** The offsets say how far the image stands from its first cell's corner, in pixels. */
  offsetX: 'X',
  offsetY: 'Y',
  cols: 'c',
  rows: 'r',
  keepsCursor: 'C',
  /** A virtual placement shows only where the program prints kitty's Unicode placeholders. */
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

/**
 * Reads the text of an APC sequence, which is what stands between `ESC _` and `ESC \`. Returns nothing if that is not a
 * graphics command. It ignores keys that it cannot read.
 */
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
    // The defaults are the protocol's: `t` sends without showing, `d` is direct, and `a` deletes all that is visible.
    action: values.get('a') ?? 't',
    medium: values.get('t') ?? 'd',
    isDeflated: values.get('o') === 'z',
    deletion: values.get('d') ?? 'a',
  }
  return { command, payload: Buffer.from(sequence.toString('latin1', keysEnd + 1), 'base64') }
}
