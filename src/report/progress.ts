/** A progress bar that only a terminal sees, and only in a run that takes a while. */

const WIDTH = 24;
const FIRST_DRAW_MS = 300;
const REDRAW_MS = 80;
const CLEAR_LINE = '\r\x1b[K';

export class ProgressBar {
  private readonly stream: NodeJS.WriteStream;
  private nextDraw = performance.now() + FIRST_DRAW_MS;
  private drawn = false;

  constructor(stream: NodeJS.WriteStream) {
    this.stream = stream;
  }

  readonly update = (done: number, total: number): void => {
    if (!this.stream.isTTY || process.env.TERM === 'dumb') return;
    if (done === total) this.clear();
    else if (performance.now() >= this.nextDraw) this.draw(done, total);
  };

  private draw(done: number, total: number): void {
    const bar = '='.repeat(Math.floor((WIDTH * done) / total)).padEnd(WIDTH);
    this.stream.write(`${CLEAR_LINE}[${bar}] ${String(done)}/${String(total)} files`);
    this.nextDraw = performance.now() + REDRAW_MS;
    this.drawn = true;
  }

  private clear(): void {
    if (this.drawn) this.stream.write(CLEAR_LINE);
  }
}
