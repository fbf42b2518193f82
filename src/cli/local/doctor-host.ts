/** What `wtx doctor` finds out about the host terminal. */
import { InputDecoder } from '../../input/decoder.ts'
import { answersRoundTrip, Host, ROUND_TRIP } from '../../render/host.ts'
import { widthOf } from '../../text/width.ts'
import { clipboardProgram } from '../../ui/clipboard.ts'
import { type Invocation } from './define.ts'

export interface Finding {
  readonly check: string
  readonly status: 'ok' | 'warning' | 'error' | 'unknown'
  readonly detail: string
  readonly remedy?: string
}

const WIDTH_SAMPLES = ['漢', '😀', '❤️', '👍🏽', '🇯🇵', '👨‍👩‍👧']
const ANSWER_MS = 1500

type Replies = readonly string[] | undefined
type Verdict = Omit<Finding, 'check'>

/** The host's answers, or nothing if there is no terminal to ask. */
async function askHost(host: Host, { direct }: Invocation): Promise<string[] | undefined> {
  const { stdin, stdout } = process
  if (!direct || !stdin.isTTY || !stdout.isTTY) return undefined
  const replies: string[] = []
  const decoder = new InputDecoder()
  stdin.setRawMode(true)
  await new Promise<void>((done) => {
    const timer = setTimeout(done, ANSWER_MS)
    stdin.on('data', (bytes: Buffer) => {
      for (const event of decoder.push(bytes)) {
        if (event.type !== 'reply') continue
        replies.push(event.sequence)
        host.learn(event.sequence)
      }
      if (replies.some(answersRoundTrip)) done(clearTimeout(timer))
    })
    // On the second row and below, a position report cannot be taken for F3.
    const widths = host.unicode ? WIDTH_SAMPLES.map((sample) => `\r${sample}\x1b[6n`).join('') : ''
    stdout.write(`\n${host.queries}${widths}\r\x1b[K\x1b[A${ROUND_TRIP}`)
  })
  stdin.setRawMode(false).pause()
  return replies
}

const ok = (detail: string): Verdict => ({ status: 'ok', detail })
const warning = (detail: string, remedy: string): Verdict => ({ status: 'warning', detail, remedy })

const unanswered = (replies: Replies): Verdict => ({
  status: 'unknown',
  detail: replies ? 'the terminal did not answer' : 'there is no terminal to ask',
  remedy: 'Run wtx doctor in the terminal that you attach from.',
})

function colour({ depth, name }: Host): Verdict {
  if (depth === 'rgb') return ok(`24-bit${name ? `, in ${name}` : ''}`)
  return warning(
    `${depth} colours, so others are rounded`,
    'If your terminal has 24-bit colour, set COLORTERM=truecolor.',
  )
}

function keyboard(host: Host, replies: Replies): Verdict {
  if (host.extendedKeys) return ok(host.kittyKeys ? 'the kitty keyboard protocol' : 'modifyOtherKeys')
  if (!replies?.length) return unanswered(replies)
  return warning(
    'legacy keys: Shift+Enter and Ctrl+Shift chords cannot be told apart',
    'Use a terminal with the kitty keyboard protocol, or bindings that follow the prefix.',
  )
}

function clipboard(host: Host, replies: Replies, { env }: Invocation): Verdict {
  const program = clipboardProgram(env)?.[0]
  const osc52 =
    replies?.some((reply) => /^\x1b\[\?(\d+;)*52(;\d+)*c$/.test(reply)) ||
    /kitty|ghostty|wezterm|foot|alacritty/i.test(host.name ?? env.TERM ?? '')
  if (osc52 || program) return ok([osc52 && 'OSC 52', program].filter(Boolean).join(' and '))
  return {
    status: 'unknown',
    detail: 'copies are sent as OSC 52, which the terminal does not confirm',
    remedy: "If they do not arrive, allow OSC 52 in the terminal's settings, or install wl-copy or xclip.",
  }
}

function width(host: Host, replies: Replies): Verdict {
  if (!host.unicode)
    return warning('the locale is not UTF-8, so wtx draws in ASCII', 'Set LANG to a UTF-8 locale, such as C.UTF-8.')
  const columns = replies?.flatMap((reply) => /^\x1b\[\d+;(\d+)R$/.exec(reply)?.[1] ?? []) ?? []
  if (columns.length < WIDTH_SAMPLES.length) return unanswered(replies)
  const differing = WIDTH_SAMPLES.filter((sample, at) => Number(columns[at]) - 1 !== widthOf(sample))
  if (differing.length === 0) return ok('CJK and emoji measure as in wtx')
  return warning(
    `the terminal measures ${differing.join(' ')} otherwise; borders stay in place, but these may look cut`,
    'Use a terminal that measures by grapheme cluster.',
  )
}

export async function hostFindings(invocation: Invocation): Promise<Finding[]> {
  const host = new Host(invocation.env)
  const replies = await askHost(host, invocation)
  return [
    { check: 'Colour', ...colour(host) },
    { check: 'Keyboard', ...keyboard(host, replies) },
    { check: 'Clipboard', ...clipboard(host, replies, invocation) },
    { check: 'Width', ...width(host, replies) },
  ]
}
