// Pans and zooms a drawing within its frame.
import { select, type Selection } from 'd3-selection';
import { zoom, zoomIdentity, zoomTransform, type D3ZoomEvent } from 'd3-zoom';
import type { Point, Size } from './layout.ts';

const SCALES = { least: 0.05, fitted: 1.1, most: 2.5 };
const ROOMY = { margin: 28, readableScale: 0.8 };
/** So that a card and the one that it lends to fit side by side on a phone. */
const NARROW = { margin: 8, readableScale: 0.65, below: 500 };

export class Camera {
  readonly #frame: HTMLElement;
  readonly #selection: Selection<HTMLElement, unknown, null, undefined>;
  readonly #zoom = zoom<HTMLElement, unknown>().scaleExtent([SCALES.least, SCALES.most]).clickDistance(4);

  constructor(frame: HTMLElement, sheet: HTMLElement) {
    this.#frame = frame;
    this.#zoom.on('zoom', ({ transform: { x, y, k } }: D3ZoomEvent<HTMLElement, unknown>) => {
      sheet.style.transform = `translate(${x}px, ${y}px) scale(${k})`;
    });
    this.#selection = select(frame).call(this.#zoom).on('dblclick.zoom', null);
  }

  /** Shows all of it, however small that makes it. */
  fit(drawing: Size): void {
    this.#frameAt(drawing, SCALES.least);
  }

  /** Shows all of it if it can then be read, and otherwise the part around `start`. */
  open(drawing: Size, start: (Point & Size) | undefined): void {
    this.#frameAt(drawing, this.#room.readableScale);
    if (start !== undefined) this.reveal(start);
  }

  zoomBy(factor: number): void {
    this.#zoom.scaleBy(this.#selection, factor);
  }

  /** Brings a box to the middle, unless it is in sight. */
  reveal({ x, y, width, height }: Point & Size): void {
    const transform = zoomTransform(this.#frame);
    const [[left, top], [right, bottom]] = [
      transform.apply([x, y]),
      transform.apply([x + width, y + height]),
    ];
    const { clientWidth, clientHeight } = this.#frame;
    const shift = (start: number, end: number, room: number): number =>
      start < 0 || end > room ? (room - start - end) / 2 / transform.k : 0;
    this.#zoom.translateBy(
      this.#selection,
      shift(left, right, clientWidth),
      shift(top, bottom, clientHeight),
    );
  }

  get #room(): typeof ROOMY {
    return this.#frame.clientWidth < NARROW.below ? NARROW : ROOMY;
  }

  #frameAt({ width, height }: Size, least: number): void {
    const { margin } = this.#room;
    const { clientWidth, clientHeight } = this.#frame;
    const whole = Math.min(
      (clientWidth - 2 * margin) / width,
      (clientHeight - 2 * margin) / height,
      SCALES.fitted,
    );
    const scale = Math.max(whole, least);
    const inset = (room: number, length: number): number => Math.max((room - scale * length) / 2, margin);
    this.#zoom.transform(
      this.#selection,
      zoomIdentity.translate(inset(clientWidth, width), inset(clientHeight, height)).scale(scale),
    );
  }
}
