const WIDTH = 30;

interface Terminal {
  readonly isTTY?: boolean;
  write(text: string): unknown;
}

/** Runs `work` under a progress bar, which is drawn only on a terminal and wiped afterwards. */
export async function withProgress<Result>(
  label: string,
  work: (onProgress: (share: number) => void) => Promise<Result> | Result,
  terminal: Terminal = process.stderr,
): Promise<Result> {
  if (!terminal.isTTY) return work(() => {});
  let drawn = -1;
  try {
    return await work((share) => {
      const percent = Math.floor(100 * Math.min(1, Math.max(0, share)));
      if (percent === drawn) return;
      drawn = percent;
      const bar = '█'.repeat(Math.round((percent * WIDTH) / 100)).padEnd(WIDTH, '░');
      terminal.write(`\r${label} ${bar} ${percent}%`);
    });
  } finally {
    terminal.write('\r\x1b[K');
  }
}
