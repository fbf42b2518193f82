/** How much memory and time the parsing of one notebook may take. Ordinary files stay below both limits. */
import { totalmem } from 'node:os'
import { BYTES_PER_MB } from '../../base/units.ts'
import type { Limits } from './renderer-messages.ts'

/** This covers Node itself, the parser's libraries, and the work on any small file. */
const BASE_MEMORY_MB = 192
/** Each byte of the file adds this many bytes to the limit on memory. */
const MEMORY_PER_FILE_BYTE = 33
/** On a small machine, a notebook must leave room for the user's programs. */
const MAX_SHARE_OF_MACHINE = 0.5

const BASE_CPU_MS = 5000
/** The limit on processor time grows by a millisecond for this many bytes of the file. */
const FILE_BYTES_PER_MS = 200

/** The machine's memory, or the container's if that is less. */
function machineMemoryMb(): number {
  const containerBytes = process.constrainedMemory() || Infinity
  return Math.min(totalmem(), containerBytes) / BYTES_PER_MB
}

export function limitsFor(fileBytes: number): Limits {
  const memoryForFileMb = BASE_MEMORY_MB + (MEMORY_PER_FILE_BYTE * fileBytes) / BYTES_PER_MB
  return {
    memoryMb: Math.round(Math.min(memoryForFileMb, MAX_SHARE_OF_MACHINE * machineMemoryMb())),
    cpuMs: BASE_CPU_MS + Math.ceil(fileBytes / FILE_BYTES_PER_MS),
  }
}

export function needsTooMuchMemory(name: string, { memoryMb }: Limits): string {
  return `cannot read ${name}: it needs more than ${memoryMb} MB of memory to parse`
}
