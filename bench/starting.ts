/** How long wtx takes to start, beside Node itself. Starts vary much, so there are more runs than five. */
import { execFileSync } from 'node:child_process'
import { medians, repeat, timed, type Row } from './measure.ts'
import { Subject } from './subject.ts'

const RUNS = 21

const bareNode = ({ env }: Subject): number => timed(() => execFileSync(process.execPath, ['-e', '0'], { env }))

export async function* starting(): AsyncIterable<Row> {
  const running = await Subject.open('wtx')
  const call = (): Record<'node' | 'list' | 'send', number> => ({
    node: bareNode(running),
    list: timed(() => running.run('ls')),
    send: timed(() => running.run('send-keys', 'x')),
  })
  const warm = medians(await repeat(call, RUNS))
  await running.close()
  const slower = Math.max(warm.list, warm.send) / warm.node
  yield {
    title: '`wtx ls` and `send-keys`',
    result: `${warm.list.toFixed(0)} and ${warm.send.toFixed(0)} ms, \`node -e 0\` ${warm.node.toFixed(0)} ms: ${slower.toFixed(2)}×`,
    target: { text: '1.4×', met: slower <= 1.4 },
  }

  const start = async (): Promise<Record<'node' | 'wtx', number>> => {
    const fresh = await Subject.open('wtx')
    const node = bareNode(fresh)
    await fresh.close()
    return { node, wtx: fresh.startup }
  }
  const cold = medians(await repeat(start, RUNS))
  yield {
    title: 'From no daemon to a drawn prompt',
    result: `${cold.wtx.toFixed(0)} ms, \`node -e 0\` ${cold.node.toFixed(0)} ms: ${(cold.wtx / cold.node).toFixed(1)}×`,
    target: { text: '5×', met: cold.wtx / cold.node <= 5 },
  }
}
