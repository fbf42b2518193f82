/** The signals that stop `wtx run`, on this machine or on hosts. */
export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const
