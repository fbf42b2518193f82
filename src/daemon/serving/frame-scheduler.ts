/**
 * Decides when one client gets a frame. An idle client gets it at once. A busy one gets the newest frame when it has
 * taken the last, so a flood costs a slow link little, and a stalled client holds up nobody.
 *
 * Two parties acknowledge what they have taken. The client answers a `sync` message. The host terminal answers a device
 * query, which proves that the bytes have passed every buffer and ssh link on the way.
 */
import { ROUND_TRIP_QUERY } from '../../render/host.ts'
import { clamp } from '../../text/geometry.ts'
import type { ClientWriter } from './client-writer.ts'
import type { FrameDrawer } from './frame-drawer.ts'

/** After this many bytes, the client and its terminal are asked to acknowledge them. */
const ACK_INTERVAL_BYTES = 2048
/** A host terminal that has not answered after this long is taken for one that never answers. */
const HOST_ACK_TIMEOUT_MS = 3000
/** This many frames after a key are drawn without a pause, since one of them holds the key's echo. */
const ECHO_FRAMES = 3
/** A key's echo is still sent while this many acknowledgements are outstanding. Other frames wait for all of them. */
const ACKS_AHEAD_FOR_ECHO = 1
const ANIMATION_FRAME_MS = 16

const LARGE_FRAME_BYTES = 512
/** The rate at which a host terminal is assumed to draw with ease. */
const HOST_BYTES_PER_MS = 600
const MIN_LARGE_FRAME_GAP_MS = 16
const MAX_LARGE_FRAME_GAP_MS = 50
/** Even a frame that changes nothing takes time to make, and a flood should not pay that for each of its reads. */
const SMALL_FRAME_GAP_MS = 12

export class FrameScheduler {
  /** Whether something has changed since the last frame was drawn. */
  private isFrameWanted = false
  private immediateFrame: NodeJS.Immediate | undefined
  private delayedFrame: NodeJS.Timeout | undefined
  /** The earliest time for the next frame, on the clock of `performance.now()`. */
  private nextFrameAt = 0
  private echoFramesLeft = 0
  /** Whether the wanted frame may hold the answer to a key. Output in other panes never makes it so. */
  private isFrameUrgent = false
  private bytesSinceAckRequest = 0
  private pendingHostAcks = 0
  /** Whether the host terminal has shown that it answers queries. Until it has, no frame waits for it. */
  private hostAnswersQueries = false
  private hostAckTimer: NodeJS.Timeout | undefined
  /** The callback that `stop` was given, while it waits for the host terminal's last answer. */
  private onLastHostAck: (() => void) | undefined
  private stopped = false

  constructor(
    private readonly writer: ClientWriter,
    private readonly drawer: FrameDrawer,
    private readonly onDrawError: (error: unknown) => void,
  ) {}

  /** Asks for a frame after any kind of change. */
  requestFrame(): void {
    this.drawer.noteViewChanged()
    this.wantFrame({ isUrgent: this.isEchoPending })
  }

  /** Asks for a frame when nothing has changed but what programs have printed. */
  requestOutputFrame(): void {
    const mayBeEcho = this.isEchoPending && this.drawer.hasFocusedOutput
    if (!mayBeEcho || !this.sendEchoAlone()) this.wantFrame({ isUrgent: mayBeEcho })
  }

  /** Asks for a frame that draws everything, because the host may have lost its screen, or can now show it better. */
  requestFullFrame(): void {
    this.drawer.forgetShownFrame()
    this.requestFrame()
  }

  /** The user has typed or clicked, so the next frames must not wait. */
  expectEcho(): void {
    this.echoFramesLeft = ECHO_FRAMES
  }

  /** Sends queries to the host terminal, and then one more, whose answer shows that the others have been answered. */
  queryHost(queries: string): void {
    this.writer.send(queries + ROUND_TRIP_QUERY)
    this.pendingHostAcks++
    this.hostAckTimer ??= setTimeout(() => {
      this.hostAnswersQueries = false
      this.setPendingHostAcks(0)
    }, HOST_ACK_TIMEOUT_MS)
  }

  noteHostAck(): void {
    this.hostAnswersQueries = true
    this.setPendingHostAcks(Math.max(0, this.pendingHostAcks - 1))
  }

  noteClientAck(): void {
    this.writer.noteAck()
    this.scheduleWantedFrame()
  }

  /**
   * Draws no more frames. It calls `onHostQuiet` once the host terminal has answered every query, since an answer that
   * came after the client had exited would reach the user's shell as typing.
   */
  stop(onHostQuiet?: () => void): void {
    this.stopped = true
    // The writer may have the host terminal's device open, to write echoes straight to it.
    this.writer.closeDevice()
    this.drawer.dispose()
    this.cancelScheduledFrames()
    if (onHostQuiet && this.hostAnswersQueries && this.pendingHostAcks > 0) {
      this.onLastHostAck = onHostQuiet
      return
    }
    clearTimeout(this.hostAckTimer)
    this.onLastHostAck = undefined
    onHostQuiet?.()
  }

  private get isEchoPending(): boolean {
    return this.echoFramesLeft > 0
  }

  private get pendingAcks(): number {
    const hostAcks = this.hostAnswersQueries ? this.pendingHostAcks : 0
    return Math.max(this.writer.pendingAcks, hostAcks)
  }

  /** Whether the client or its terminal is behind. An echo may run one acknowledgement ahead, to keep typing quick. */
  private get mustWaitForAck(): boolean {
    const allowedAcks = this.isFrameUrgent ? ACKS_AHEAD_FOR_ECHO : 0
    return this.pendingAcks > allowedAcks
  }

  private setPendingHostAcks(count: number): void {
    this.pendingHostAcks = count
    if (count > 0) {
      this.hostAckTimer?.refresh()
    } else {
      clearTimeout(this.hostAckTimer)
      this.hostAckTimer = undefined
      this.onLastHostAck?.()
    }
    this.scheduleWantedFrame()
  }

  private wantFrame({ isUrgent }: { isUrgent: boolean }): void {
    this.isFrameWanted = true
    this.isFrameUrgent ||= isUrgent
    this.scheduleWantedFrame()
  }

  /** Sends a key's echo right now, by redrawing only the cursor's row. Returns false if that cannot be done. */
  private sendEchoAlone(): boolean {
    if (this.stopped || this.pendingAcks > ACKS_AHEAD_FOR_ECHO) return false
    try {
      const text = this.drawer.drawEcho()
      if (text) this.sendFrame(text, { isUrgent: true })
      // An empty text means that nothing needed drawing, and `undefined` that a whole frame is needed.
      return text !== undefined
    } catch {
      // The whole frame will meet the same fault, and report it.
      this.drawer.forgetShownFrame()
      return false
    }
  }

  private scheduleWantedFrame(): void {
    if (!this.isFrameWanted || this.stopped || this.immediateFrame || this.mustWaitForAck) return
    const waitMs = this.isFrameUrgent ? 0 : this.nextFrameAt - performance.now()
    if (waitMs <= 0) this.immediateFrame = setImmediate(this.drawFrame)
    else this.delayedFrame ??= setTimeout(this.drawFrame, waitMs)
  }

  private cancelScheduledFrames(): void {
    clearImmediate(this.immediateFrame)
    clearTimeout(this.delayedFrame)
    this.immediateFrame = undefined
    this.delayedFrame = undefined
  }

  private readonly drawFrame = (): void => {
    this.cancelScheduledFrames()
    const isUrgent = this.isFrameUrgent
    this.isFrameWanted = false
    this.isFrameUrgent = false
    try {
      const startedAt = performance.now()
      const { text, isAnimating } = this.drawer.drawNext({ hasCaughtUp: this.pendingAcks === 0 })
      this.nextFrameAt = startedAt + this.gapAfterFrameMs(text.length)
      if (text) this.sendFrame(text, { isUrgent })
      if (isAnimating) this.scheduleAnimationFrame()
    } catch (error) {
      this.drawer.forgetShownFrame()
      this.onDrawError(error)
    }
  }

  /** How long to wait before the next frame. A larger frame earns a longer pause, so a flood costs the host little. */
  private gapAfterFrameMs(frameBytes: number): number {
    if (frameBytes > LARGE_FRAME_BYTES) {
      return clamp(frameBytes / HOST_BYTES_PER_MS, MIN_LARGE_FRAME_GAP_MS, MAX_LARGE_FRAME_GAP_MS)
    }
    return SMALL_FRAME_GAP_MS
  }

  private scheduleAnimationFrame(): void {
    this.delayedFrame = setTimeout(() => {
      this.delayedFrame = undefined
      this.requestFrame()
    }, ANIMATION_FRAME_MS)
  }

  private sendFrame(text: string, { isUrgent }: { isUrgent: boolean }): void {
    if (isUrgent) {
      this.writer.sendEcho(text)
      this.echoFramesLeft--
    } else {
      this.writer.send(text)
    }
    this.bytesSinceAckRequest += text.length
    if (this.bytesSinceAckRequest < ACK_INTERVAL_BYTES) return
    this.bytesSinceAckRequest = 0
    // With no queries of its own, `queryHost` sends only the one that the host terminal acknowledges with.
    if (this.hostAnswersQueries) this.queryHost('')
    this.writer.requestAck()
  }
}
