/** The checks of `wtx doctor` that concern the host terminal, which is the one that the command runs in. */
import { InputDecoder } from '../../input/decoder.ts'
import { answersRoundTrip, Host, ROUND_TRIP_QUERY } from '../../render/host.ts'
import { widthOf } from '../../text/width.ts'
import { clipboardProgram } from '../../ui/clipboard.ts'
import type { Invocation } from './define.ts'
import { ok, warning, type Finding, type Verdict } from './doctor-finding.ts'

/**
 * Terminals disagree about the width of these: a CJK character, a plain emoji, and emoji that are made with a variation
 * selector, a skin tone, the two letters of a flag, and zero-width joiners.
 */
const WIDTH_SAMPLES = ['漢', '😀', '❤️', '👍🏽', '🇯🇵', '👨‍👩‍👧']
const ANSWER_TIMEOUT_MS = 1500

const ASK_CURSOR_POSITION = '\x1b[6n'
const ERASE_ROW = '\r\x1b[K'
const CURSOR_UP = '\x1b[A'
/** The answer to `ASK_CURSOR_POSITION`, such as `ESC [ 2 ; 3 R`. It captures the column, which counts from 1. */
const CURSOR_POSITION_REPORT = /^\x1b\[\d+;(\d+)R$/
/**
 * A list of device attributes that has 52, such as `ESC [ ? 62 ; 52 c`.
 * Such a terminal lets programs copy by OSC 52.
 */
const ATTRIBUTES_WITH_CLIPBOARD = /^\x1b\[\?(\d+;)*52(;\d+)*c$/
/** These terminals support OSC 52, whether or not they say so. */
const TERMINALS_WITH_CLIPBOARD = /kitty|ghostty|wezterm|foot|alacritty/i

/** The escape sequences with which the terminal answered. They are absent if there is no terminal to ask. */
type Replies = readonly string[] | undefined

/** Prints each sample at the start of a row, and asks where that has left the cursor. */
function widthQueries(): string {
  return WIDTH_SAMPLES.map((sample) => `\r${sample}${ASK_CURSOR_POSITION}`).join('')
}

/**
 * Sends the queries that wtx sends on attaching, and the width samples. Records the answers in `host`, and returns
 * them.
 */
async function queryTerminal(host: Host, { ownsStdio }: Invocation): Promise<Replies> {
  const { stdin, stdout } = process
  if (!ownsStdio || !stdin.isTTY || !stdout.isTTY) return undefined

  const replies: string[] = []
  const decoder = new InputDecoder()
  stdin.setRawMode(true)
  await new Promise<void>((resolve) => {
    const timer = setTimeout(resolve, ANSWER_TIMEOUT_MS)
    stdin.on('data', (bytes: Buffer) => {
      for (const event of decoder.push(bytes)) {
        if (event.type !== 'reply') continue
        replies.push(event.sequence)
        host.recordReply(event.sequence)
      }
      // `ROUND_TRIP_QUERY` is the last query, so its answer is the last too.
      if (!replies.some(answersRoundTrip)) return
      clearTimeout(timer)
      resolve()
    })
    // The samples go one row down, because a position report from the top row looks just like F3 with a modifier.
    const queries = host.queries + (host.unicode ? widthQueries() : '')
    stdout.write(`\n${queries}${ERASE_ROW}${CURSOR_UP}${ROUND_TRIP_QUERY}`)
  })
  stdin.setRawMode(false).pause()
  return replies
}

/** The verdict of a check that needs an answer from the terminal, and has none. */
function noAnswer(replies: Replies): Verdict {
  return {
    status: 'unknown',
    detail: replies ? 'the terminal did not answer' : 'there is no terminal to ask',
    remedy: 'Run wtx doctor in the terminal that you attach from.',
  }
}

function checkColour({ depth, name }: Host): Verdict {
  if (depth === 'rgb') return ok(name ? `24-bit, in ${name}` : '24-bit')
  return warning(
    `${depth} colours, so others are rounded`,
    'If your terminal has 24-bit colour, set COLORTERM=truecolor.',
  )
}

function checkKeyboard(host: Host, replies: Replies): Verdict {
  if (host.extendedKeys) return ok(host.kittyKeys ? 'the kitty keyboard protocol' : 'modifyOtherKeys')
  if (!replies?.length) return noAnswer(replies)
  return warning(
    'legacy keys: Shift+Enter and Ctrl+Shift chords cannot be told apart',
    'Use a terminal with the kitty keyboard protocol, or bindings that follow the prefix.',
  )
}

function checkClipboard(host: Host, replies: Replies, { env }: Invocation): Verdict {
  const waysToCopy: string[] = []
  const announcesOsc52 = replies?.some((reply) => ATTRIBUTES_WITH_CLIPBOARD.test(reply))
  if (announcesOsc52 || TERMINALS_WITH_CLIPBOARD.test(host.name ?? env.TERM ?? '')) waysToCopy.push('OSC 52')
  const program = clipboardProgram(env)?.[0]
  if (program) waysToCopy.push(program)

  if (waysToCopy.length > 0) return ok(waysToCopy.join(' and '))
  return {
    status: 'unknown',
    detail: 'copies are sent as OSC 52, which the terminal does not confirm',
    remedy: "If they do not arrive, allow OSC 52 in the terminal's settings, or install wl-copy or xclip.",
  }
}

/** The width that the terminal gave each sample, in the order of `WIDTH_SAMPLES`. */
function measuredWidths(replies: Replies = []): number[] {
  const cursorColumns = replies.flatMap((reply) => CURSOR_POSITION_REPORT.exec(reply)?.[1] ?? [])
  return cursorColumns.map((column) => Number(column) - 1)
}

function checkWidths(host: Host, replies: Replies): Verdict {
  if (!host.unicode) {
    return warning('the locale is not UTF-8, so wtx draws in ASCII', 'Set LANG to a UTF-8 locale, such as C.UTF-8.')
  }
  const widths = measuredWidths(replies)
  if (widths.length < WIDTH_SAMPLES.length) return noAnswer(replies)
  const differing = WIDTH_SAMPLES.filter((sample, index) => widths[index] !== widthOf(sample))
  if (differing.length === 0) return ok('CJK and emoji measure as in wtx')
  return warning(
    `the terminal measures ${differing.join(' ')} otherwise; borders stay in place, but these may look cut`,
    'Use a terminal that measures by grapheme cluster.',
  )
}

export async function checkHostTerminal(invocation: Invocation): Promise<Finding[]> {
  const host = new Host(invocation.env)
  const replies = await queryTerminal(host, invocation)
  return [
    { check: 'Colour', ...checkColour(host) },
    { check: 'Keyboard', ...checkKeyboard(host, replies) },
    { check: 'Clipboard', ...checkClipboard(host, replies, invocation) },
    { check: 'Width', ...checkWidths(host, replies) },
  ]
}
