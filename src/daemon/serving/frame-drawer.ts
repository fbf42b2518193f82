/** Draws what one client should see, and gives the bytes that bring its terminal there from the frame before. */
import { CodecThread } from '../../images/codec-thread.ts'
import { composeFrame } from '../../render/compose.ts'
import { diffFrames, type Erased, type Frame } from '../../render/diff.ts'
import { EchoDrawer } from '../../render/echo.ts'
import type { FrameWriter } from '../../render/frame-writer.ts'
import type { Host } from '../../render/host.ts'
import { HostCursor } from '../../render/host-cursor.ts'
import { hostModes } from '../../render/host-modes.ts'
import { PictureLayer } from '../../render/pictures/picture-layer.ts'
import type { Size } from '../../text/geometry.ts'
import { Grid } from '../../text/grid.ts'
import type { Cursor } from '../../text/style.ts'
import type { Viewer } from '../../ui/viewer.ts'
import type { Session } from '../../workspace/model.ts'

export interface FrameUpdate {
  /** The escape sequences and text to send. It is empty if nothing has changed. */
  readonly text: string
  /** Whether something on the screen is in motion, or a picture is still being sent, so that another frame must follow. */
  readonly isAnimating: boolean
}

export class FrameDrawer {
  /** What the terminal shows now. When it is absent, the next frame draws everything. */
  private shownFrame: Frame | undefined
  /** The grid of the frame before the shown one. It is used again, to save allocating one for each frame. */
  private spareGrid: Grid | undefined
  /** The sequences that set the terminal's present modes, one for each mode. */
  private shownModes: readonly string[] = []
  /** Each session's tab bar as last drawn. Output alone does not change it. */
  private readonly tabBars = new Map<Session, Grid>()
  /** The thread that decodes this client's pictures. */
  private readonly codecs = new CodecThread()
  private readonly pictures: PictureLayer
  private readonly echo: EchoDrawer
  readonly hostCursor: HostCursor
  /** The sequence that undoes wtx's changes to the cursor's style, as last given to the client to write on leaving. */
  private cursorUndo = ''

  constructor(
    private readonly host: Host,
    private readonly getViewer: () => Viewer,
    requestFrame: () => void,
    private readonly onCursorUndoChange: (sequence: string) => void,
  ) {
    this.echo = new EchoDrawer(host)
    this.hostCursor = new HostCursor(host)
    this.pictures = new PictureLayer(host, this.codecs.run, requestFrame)
  }

  dispose(): void {
    this.codecs.dispose()
  }

  /** Whether the focused program has printed something that has not been drawn. */
  get hasFocusedOutput(): boolean {
    return this.echo.hasNewOutput
  }

  /** Call this when something other than programs' output has changed. */
  noteViewChanged(): void {
    // `drawEcho` must not be used again until a whole frame has been drawn.
    this.echo.awaitFrame()
    this.tabBars.clear()
  }

  /** Makes the next frame draw everything, and set every mode again. */
  forgetShownFrame(): void {
    this.shownFrame = undefined
    this.shownModes = []
    this.hostCursor.forget()
  }

  /** Draws only the focused program's new output. Returns nothing unless that has changed just its cursor's row. */
  drawEcho(): string | undefined {
    const echo = this.shownFrame && this.echo.draw(this.getViewer(), this.shownFrame)
    if (echo) this.shownFrame = echo.frame
    return echo?.text
  }

  /** Draws the next whole frame. `hasCaughtUp` says whether the terminal has taken all that it was sent. */
  drawNext({ hasCaughtUp }: { hasCaughtUp: boolean }): FrameUpdate {
    const viewer = this.getViewer()
    const grid = this.blankGrid(viewer.size)
    // `isSliding` is true while the drop-down session moves in or out.
    const { cursor, isSliding } = composeFrame(viewer, grid, this.tabBars)
    this.pictures.noteFocus(viewer.focused)
    // A tile is the part of a picture that one cell shows. This rewrites such cells into what this host can draw.
    this.pictures.resolveTiles(grid, viewer.activeSession.settings.globals.pictureOutput)
    const hasPictures = this.pictures.isInUse
    const frame = { grid, cursor }
    const modes = hostModes(viewer)
    const modeChanges = modes.filter((mode, index) => mode !== this.shownModes[index]).join('')
    const paintPictures = (writer: FrameWriter, erased: Erased): void =>
      this.pictures.paint(writer, { ...erased, hasCaughtUp })
    const text =
      modeChanges +
      this.cursorStyleChanges(cursor) +
      diffFrames(
        this.shownFrame,
        frame,
        this.host,
        // A new size clears the screen, which the picture layer must hear of even if no picture shows now.
        hasPictures || !this.isSameSizeAsShown(grid) ? paintPictures : undefined,
      )

    this.spareGrid = this.shownFrame?.grid
    this.shownFrame = frame
    this.shownModes = modes
    this.echo.noteFrame(viewer, { hasPictures })
    return { text, isAnimating: isSliding || this.pictures.hasMoreToSend }
  }

  /** Returns the sequences that give the host's cursor this style, and tells the client how to undo them. */
  private cursorStyleChanges(cursor: Cursor | undefined): string {
    const changes = cursor ? this.hostCursor.changesFor(cursor) : ''
    const { undoSequence } = this.hostCursor
    if (undoSequence !== this.cursorUndo) this.onCursorUndoChange(undoSequence)
    this.cursorUndo = undoSequence
    return changes
  }

  private isSameSizeAsShown({ cols, rows }: Size): boolean {
    return this.shownFrame?.grid.cols === cols && this.shownFrame.grid.rows === rows
  }

  private blankGrid(size: Size): Grid {
    const { spareGrid } = this
    const grid = spareGrid?.cols === size.cols && spareGrid.rows === size.rows ? spareGrid : new Grid(size)
    grid.clear()
    return grid
  }
}
