const WIDTH = 30;
const LOG_EVERY_MS = 10_000;

interface Terminal {
  readonly isTTY?: boolean;
  write(text: string): unknown;
}

/** A progress bar for one label, or one after another. It is drawn only on a terminal. */
class Bar {
  private drawn = '';

  constructor(private readonly terminal: Terminal) {}

  draw(label: string, share: number): void {
    const percent = Math.floor(100 * Math.min(1, Math.max(0, share)));
    const text = `\r${label} ${'█'.repeat(Math.round((percent * WIDTH) / 100)).padEnd(WIDTH, '░')} ${percent}%`;
    if (this.terminal.isTTY && text !== this.drawn) this.terminal.write(text);
    this.drawn = text;
  }

  wipe(): void {
    if (this.terminal.isTTY) this.terminal.write('\r\x1b[K');
    this.drawn = '';
  }
}

/** Runs `work` under a progress bar, which is wiped afterwards. */
export async function withProgress<Result>(
  label: string,
  work: (onProgress: (share: number) => void) => Promise<Result> | Result,
  terminal: Terminal = process.stderr,
): Promise<Result> {
  const bar = new Bar(terminal);
  try {
    return await work((share) => bar.draw(label, share));
  } finally {
    bar.wipe();
  }
}

/** Progress through several stages. A log gets a line for each, and another now and then. */
export class Stages {
  private readonly bar: Bar;
  private label = '';
  private loggedAt = 0;

  constructor(private readonly terminal: Terminal = process.stderr) {
    this.bar = new Bar(terminal);
  }

  show(label: string, share: number): void {
    const isNew = label !== this.label;
    this.label = label;
    if (isNew) this.bar.wipe();
    this.bar.draw(label, share);
    if (this.terminal.isTTY || (!isNew && Date.now() - this.loggedAt < LOG_EVERY_MS)) return;
    this.terminal.write(isNew ? `${label}…\n` : `${label}: ${Math.floor(100 * share)}%\n`);
    this.loggedAt = Date.now();
  }

  /** Makes way for other output. */
  end(): void {
    this.bar.wipe();
  }
}
