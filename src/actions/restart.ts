import { defineAction } from './define.ts'

export const restartAction = defineAction({
  name: 'restartServer',
  doc: 'Restart the daemon, and keep every session, running program and client. The new daemon is the version of wtx that you run this with.',
  title: 'Restart the daemon',
  sessionless: true,
  cli: { names: ['restart-server'], examples: ['restart-server'] },
  async run(context) {
    // With nothing left to run, the new daemon counts this action as done, and goes on with the rest of the line.
    context.continueAfterRestart({})
    await context.services.restart(context.caller.installation)
  },
})
