import { Agent, request } from 'node:http';
import { text } from 'node:stream/consumers';

/** For one client. More get fewer and longer rounds. */
const ROUNDS = 96;
const ROUND_MS = 50;

const agent = new Agent({ keepAlive: true });

/** Lighter than fetch, so that the client takes little of the processor that it shares with the server. */
export function post(url: string, key: string, body: object): Promise<string> {
  const headers = { authorization: `Bearer ${key}`, 'content-type': 'application/json' };
  return new Promise((resolve, reject) => {
    request(url, { method: 'POST', agent, headers }, (response) => resolve(text(response)))
      .on('error', reject)
      .end(JSON.stringify(body));
  });
}

export function expectOffer(answer: string) {
  if (!answer.includes('"available":true')) throw new Error(`a quote was refused: ${answer}`);
}

async function round(operation: () => Promise<unknown>, clients: number, milliseconds: number) {
  const latencies: number[] = [];
  const start = performance.now();
  async function client() {
    for (let sent = performance.now(); sent < start + milliseconds; sent = performance.now()) {
      await operation();
      latencies.push(performance.now() - sent);
    }
  }
  await Promise.all(Array.from({ length: clients }, client));
  return { latencies, seconds: (performance.now() - start) / 1000 };
}

/** Runs the operations in alternating rounds after a warm-up, so that a busy machine slows them alike. */
export async function compare(operations: (() => Promise<unknown>)[], clients: number, warmUps: number) {
  for (const operation of operations) {
    for (let done = 0; done < warmUps; ) done += (await round(operation, 4, 4 * ROUND_MS)).latencies.length;
  }
  const rounds = operations.map(() => []);
  for (let i = 0; i < ROUNDS / clients; i++) {
    for (const [which, operation] of operations.entries())
      rounds[which].push(await round(operation, clients, clients * ROUND_MS));
  }
  return rounds.map((own) => {
    const sorted = own.flatMap(({ latencies }) => latencies).sort((a, b) => a - b);
    const percentile = (share: number) => sorted[Math.floor(share * sorted.length)];
    const seconds = own.reduce((sum, each) => sum + each.seconds, 0);
    return { p50: percentile(0.5), p99: percentile(0.99), perSecond: sorted.length / seconds };
  });
}
