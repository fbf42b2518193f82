/**
 * What a notebook of nearly the largest size that wtx opens costs: the memory of the daemon and of the renderer, and
 * the delay of keys. The renderer is the process that parses notebooks, which the table calls the parser.
 */
import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { setTimeout as pause } from 'node:timers/promises'
import { promisify } from 'node:util'
import { WTX_ARGV } from '../src/protocol/installation.ts'
import { dataFile, MEGABYTE, readme } from './data.ts'
import type { Measurement } from './measure.ts'
import { Subject } from './subject.ts'

const FILE_MB = 15
/** The target for the memory that opening a file takes, as a multiple of the file's size. */
const MAX_TIMES_FILE_SIZE = 40
/** Code is still being coloured for a while after the page has opened. */
const COLORING_MS = 5000
const SAMPLE_INTERVAL_MS = 10
/** The keys are typed in turn, and no other text on the screen has these characters. */
const ECHOED_KEYS = ['^', '&']
const ERASE_LINE_KEY = '\x15'

function markdown(): string {
  const sample = readme(25_000)
  return sample.repeat(Math.ceil((FILE_MB * MEGABYTE) / sample.length)).slice(0, FILE_MB * MEGABYTE)
}

function oneLineJson(): string {
  const record = (id: number): object => ({ id, name: `user ${id}`, tags: ['a', 'b'], active: id % 2 === 0 })
  const recordCount = Math.floor((FILE_MB * MEGABYTE) / JSON.stringify([record(100_000)]).length)
  return JSON.stringify(Array.from({ length: recordCount }, (_, id) => record(id)))
}

/** Reads a file of /proc. It is empty if its process has ended. */
function readProcFile(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'utf8')
  } catch {
    return ''
  }
}

/** The most resident memory that a process has had so far. */
function peakMegabytes(pid: string): number {
  const [, kilobytes = 0] = /^VmHWM:\s+(\d+)/m.exec(readProcFile(`${pid}/status`)) ?? []
  return Number(kilobytes) / 1024
}

function rendererPeakMegabytes(daemonPid: string): number {
  const children = readProcFile(`${daemonPid}/task/${daemonPid}/children`).split(' ')
  const renderers = children.filter((pid) => pid && readProcFile(`${pid}/cmdline`).startsWith('wtx renderer'))
  return Math.max(0, ...renderers.map(peakMegabytes))
}

/** Types into the shell until `isDone`, and gives the longest time that a key took to be drawn. */
async function slowestEchoMs(subject: Subject, isDone: () => boolean): Promise<number> {
  let slowestMs = 0
  while (!isDone()) {
    for (const key of ECHOED_KEYS) {
      slowestMs = Math.max(slowestMs, await subject.timeUntilDrawn(key, { afterTyping: ERASE_LINE_KEY + key }))
      await pause(SAMPLE_INTERVAL_MS)
    }
  }
  return slowestMs
}

async function measureFile(title: string, name: string, text: string): Promise<Measurement> {
  const subject = await Subject.open('wtx')
  const daemonPid = subject.findServerPid()
  // A small file of the same kind loads the parser's libraries, which belong to its idle size.
  subject.command('open', dataFile(`small-${name}`, text.slice(0, 1000)), ';', 'close-pane')
  const idleDaemonMb = peakMegabytes(daemonPid)
  const idleRendererMb = rendererPeakMegabytes(daemonPid)

  // The renderer's process ends after a large file, so its peak must be read while it lives.
  let peakRendererMb = 0
  const sampler = setInterval(() => {
    peakRendererMb = Math.max(peakRendererMb, rendererPeakMegabytes(daemonPid))
  }, SAMPLE_INTERVAL_MS)

  // The notebook opens in another session, so that the keys go on reaching the shell.
  const [node, launcher] = WTX_ARGV
  const args = [launcher, '-w', 'other', 'open', dataFile(name, text)]
  let isOpen = false
  const opening = promisify(execFile)(node, args, { env: subject.env }).finally(() => {
    isOpen = true
  })
  const [echoMs] = await Promise.all([slowestEchoMs(subject, () => isOpen), opening])
  await pause(COLORING_MS)
  clearInterval(sampler)

  const rendererMb = peakRendererMb - idleRendererMb
  const daemonMb = peakMegabytes(daemonPid) - idleDaemonMb
  await subject.close()
  const timesFileSize = ((rendererMb + daemonMb) * MEGABYTE) / Buffer.byteLength(text)
  return {
    title: `Opening ${FILE_MB} MB of ${title}: peak memory beyond idle, and the slowest key in another session`,
    result:
      `parser ${rendererMb.toFixed(0)} MB + daemon ${daemonMb.toFixed(0)} MB = ${timesFileSize.toFixed(0)}× the file; ` +
      `${echoMs.toFixed(0)} ms`,
    target: { text: `under ${MAX_TIMES_FILE_SIZE}×`, met: timesFileSize < MAX_TIMES_FILE_SIZE },
  }
}

export async function* measureLargeNotebooks(): AsyncIterable<Measurement> {
  yield await measureFile('markdown', 'large.md', markdown())
  yield await measureFile('one-line JSON', 'large.json', oneLineJson())
}
