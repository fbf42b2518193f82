/** What one call through `wtx --control` costs a script, beside one call of `tmux`. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { WTX_ARGV } from '../src/protocol/installation.ts'
import { median, repeat, timeMs, type Measurement } from './measure.ts'
import { Subject } from './subject.ts'

const CALLS = 300
const TARGET_RATIO = 0.2
/** Both programs spell these commands alike. `send-keys` sends a key that changes nothing at an empty prompt. */
const COMMANDS = [['ls'], ['send-keys', 'C-e'], ['capture-pane']]
/** tmux prints a capture only when it is asked to. */
const TMUX_FLAGS: Readonly<Record<string, string[]>> = { 'capture-pane': ['-p'] }

export async function* measureControl(): AsyncIterable<Measurement> {
  const wtx = await Subject.open('wtx')
  const tmux = await Subject.open('tmux')
  const [node, launcher] = WTX_ARGV
  const control = spawn(node, [launcher, '-w', '1', '--control'], { env: wtx.env, stdio: ['pipe', 'pipe', 'inherit'] })
  const results = createInterface(control.stdout)[Symbol.asyncIterator]()

  /** Each call waits for its result, as a script that depends on it would. */
  async function timeControlCall(line: string): Promise<number> {
    const startedAt = performance.now()
    control.stdin.write(`${line}\n`)
    const { code, stderr } = JSON.parse((await results.next()).value as string) as { code: number; stderr: string }
    if (code !== 0) throw new Error(stderr)
    return performance.now() - startedAt
  }

  for (const words of COMMANDS) {
    const name = words[0]!
    const wtxMs = median(await repeat(() => timeControlCall(words.join(' ')), CALLS))
    const tmuxMs = median(await repeat(() => timeMs(() => tmux.command(...words, ...(TMUX_FLAGS[name] ?? []))), CALLS))
    const ratio = wtxMs / tmuxMs
    yield {
      title: `One \`${name}\` through \`--control\``,
      result: `${wtxMs.toFixed(2)} ms, a \`tmux\` call ${tmuxMs.toFixed(2)} ms: ${ratio.toFixed(2)}×`,
      target: { text: `under ${TARGET_RATIO}×`, met: ratio < TARGET_RATIO },
    }
  }

  control.stdin.end()
  await once(control, 'exit')
  await wtx.close()
  await tmux.close()
}
