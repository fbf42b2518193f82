/** Makes sure that a socket has one daemon, however many start at once, and whatever has become of the socket's file. */
import { readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as pause } from 'node:timers/promises'
import { ensurePrivateFolder } from '../protocol/places.ts'
import { birthOf } from '../terminal/processes.ts'

const fileOf = (folder: string, role: 'wants' | 'serves'): string =>
  join(folder, `${role}.${process.pid}.${birthOf(process.pid)}`)

/** The other live processes that have a file here. The files of dead ones are removed. */
function rivalsIn(folder: string): { pid: number; serves: boolean }[] {
  return readdirSync(folder).flatMap((name) => {
    const [, role, pid, birth] = /^(wants|serves)\.(\d+)\.(\w+)$/.exec(name) ?? []
    if (!role || Number(pid) === process.pid) return []
    if (birthOf(Number(pid)) === birth) return { pid: Number(pid), serves: role === 'serves' }
    rmSync(join(folder, name), { force: true })
    return []
  })
}

export function markServing(folder: string): void {
  ensurePrivateFolder(folder)
  writeFileSync(fileOf(folder, 'serves'), '')
}

/**
 * Each daemon puts its name down, and goes ahead only when it sees no other. Of those that see each other,
 * the one with the lowest id waits and the rest give up. One that already serves is asked to check its socket.
 */
export async function claim(folder: string): Promise<boolean> {
  ensurePrivateFolder(folder)
  writeFileSync(fileOf(folder, 'wants'), '')
  for (let tries = 0; tries < 500; tries++) {
    const rivals = rivalsIn(folder)
    if (rivals.length === 0) {
      markServing(folder)
      return true
    }
    const server = rivals.find(({ serves }) => serves)
    if (server) process.kill(server.pid, 'SIGUSR2')
    if (server || rivals.some(({ pid }) => pid < process.pid)) break
    await pause(10)
  }
  rmSync(fileOf(folder, 'wants'), { force: true })
  return false
}
