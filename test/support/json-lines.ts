/** A wtx process that prints one JSON object a line, as `--control` and `events` do. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { expect, onTestFinished } from 'vitest'
import { LAUNCHER } from './wtx.ts'

export function startJsonLines(wtx, ...args) {
  const child = spawn(process.execPath, [LAUNCHER, ...args], { cwd: wtx.home, env: wtx.env })
  const exited = once(child, 'exit').then(([code]) => code)
  const objects = []
  createInterface(child.stdout).on('line', (line) => objects.push(JSON.parse(line)))
  let stderr = ''
  child.stderr.on('data', (chunk) => {
    stderr += chunk
  })
  onTestFinished(() => {
    child.kill('SIGKILL')
    return exited
  })
  return {
    child,
    exited,
    objects,
    stderr: () => stderr,
    ofType: (type) => objects.filter((object) => object.type === type),
    /** Waits until an object with these properties has been printed. */
    has: (properties) => expect.poll(() => objects).toContainEqual(expect.objectContaining(properties)),
    /** Sends a line to `--control`, and resolves to its result. */
    async call(line) {
      const index = objects.length
      child.stdin.write(`${line}\n`)
      await expect.poll(() => objects.length).toBeGreaterThan(index)
      return objects[index]
    },
  }
}
