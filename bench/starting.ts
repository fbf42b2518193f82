/** How long wtx takes to start, beside Node itself. */
import { execFileSync } from 'node:child_process'
import { medians, repeat, timeMs, type Figures, type Measurement } from './measure.ts'
import { Subject } from './subject.ts'

/** Starts vary a lot, so they get more runs than other measurements do. */
const RUNS = 21

/** How long Node takes to start and do nothing, in a subject's environment. */
function bareNodeMs({ env }: Subject): number {
  return timeMs(() => execFileSync(process.execPath, ['-e', '0'], { env }))
}

/** A scripted call to a daemon that is already running. */
async function measureCall(): Promise<Measurement> {
  const wtx = await Subject.open('wtx')
  const timeCalls = (): Figures<'nodeMs' | 'listMs' | 'sendMs'> => ({
    nodeMs: bareNodeMs(wtx),
    listMs: timeMs(() => wtx.command('ls')),
    sendMs: timeMs(() => wtx.command('send-keys', 'x')),
  })
  const { nodeMs, listMs, sendMs } = medians(await repeat(timeCalls, RUNS))
  await wtx.close()

  const ratio = Math.max(listMs, sendMs) / nodeMs
  return {
    title: '`wtx ls` and `send-keys`',
    result: `${listMs.toFixed(0)} and ${sendMs.toFixed(0)} ms, \`node -e 0\` ${nodeMs.toFixed(0)} ms: ${ratio.toFixed(2)}×`,
    target: { text: '1.6×', met: ratio <= 1.6 },
  }
}

async function measureColdStart(): Promise<Measurement> {
  async function timeStart(): Promise<Figures<'nodeMs' | 'wtxMs'>> {
    const wtx = await Subject.open('wtx')
    const nodeMs = bareNodeMs(wtx)
    await wtx.close()
    return { nodeMs, wtxMs: wtx.startupMs }
  }
  const { nodeMs, wtxMs } = medians(await repeat(timeStart, RUNS))

  const ratio = wtxMs / nodeMs
  return {
    title: 'From no daemon to a drawn prompt',
    result: `${wtxMs.toFixed(0)} ms, \`node -e 0\` ${nodeMs.toFixed(0)} ms: ${ratio.toFixed(1)}×`,
    target: { text: '5.7×', met: ratio <= 5.7 },
  }
}

export async function* measureStarting(): AsyncIterable<Measurement> {
  yield await measureCall()
  yield await measureColdStart()
}
