import { closeSync, fstatSync, openSync, renameSync, writeSync } from 'node:fs';

const MOST_BYTES = 20 * 2 ** 20;

/** As the functions write one. */
export function errorLine(message: string, requestId?: string): string {
  return JSON.stringify({ level: 'ERROR', message, timestamp: new Date(), requestId });
}

function errorIn(line: string): string | undefined {
  if (!line.includes('"level":"ERROR"')) return undefined;
  try {
    return String(JSON.parse(line).message);
  } catch {
    return undefined;
  }
}

/** What CloudWatch Logs would hold. A full file becomes FILE.1, and errors are also told to `remark`. */
export class ServiceLog {
  readonly #file: string;
  readonly #remark: (text: string) => void;
  readonly #mostBytes: number;
  #descriptor?: number;
  #bytes = 0;

  constructor(file: string, remark: (text: string) => void, mostBytes = MOST_BYTES) {
    this.#file = file;
    this.#remark = remark;
    this.#mostBytes = mostBytes;
  }

  write(line: string): void {
    const error = errorIn(line);
    if (error) this.#remark(`error: ${error} (see ${this.#file})`);
    try {
      if (this.#descriptor === undefined) {
        this.#descriptor = openSync(this.#file, 'a', 0o600);
        this.#bytes = fstatSync(this.#descriptor).size;
      }
      this.#bytes += writeSync(this.#descriptor, `${line}\n`);
      if (this.#bytes < this.#mostBytes) return;
      this.close();
      renameSync(this.#file, `${this.#file}.1`);
    } catch {
      // A log that can't be written is no reason to stop selling.
    }
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }
}
