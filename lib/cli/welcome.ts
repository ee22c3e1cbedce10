import { type ApiClient, unless } from '../api/client.ts';
import { toMajor } from '../common/currency.ts';
import type { Money } from '../common/money.ts';
import type { Stop } from '../route/schema.ts';

const SOLVE_SECONDS = 60;

interface StopsView {
  readonly stops: readonly Stop[];
  readonly relations: readonly { from: string; to: string }[];
  readonly timeZone: string;
}

type Answer = { available: true; quote: string; price: Money } | { available: false };

/** As one word of a POSIX shell. */
export function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

function curl(url: string, salesKey: string | undefined, body: object): string {
  const bearer = salesKey
    ? shellWord(`Authorization: Bearer ${salesKey}`)
    : '"Authorization: Bearer $FARELINE_SALES_KEY"';
  return `curl -sS ${url} -H ${bearer} -H 'Content-Type: application/json' -d ${shellWord(JSON.stringify(body))}`;
}

/** The relation that spans the most stops. */
function longest({ stops, relations }: StopsView): { from: string; to: string } {
  const index = (id: string): number => stops.findIndex((stop) => stop.id === id);
  return relations.reduce((best, next) =>
    index(next.to) - index(next.from) > index(best.to) - index(best.from) ? next : best,
  );
}

/**
 * A real quote on the route's next departure that has one, with the lines that repeat and book it. Without `salesKey`,
 * the lines take the key from the environment.
 */
export async function firstQuote(
  admin: ApiClient,
  url: string,
  route: string,
  salesKey?: string,
): Promise<string | undefined> {
  await admin.solved(route, SOLVE_SECONDS);
  await admin.settled(`/v1/routes/${route}/timetable`, SOLVE_SECONDS).catch(unless(404));
  const view = await admin.json<StopsView>('GET', `/v1/routes/${route}/stops`);
  const { from, to } = longest(view);
  const upcoming = `/v1/departures?route=${route}&after=${new Date().toISOString()}`;
  const { items } = await admin.json<{ items: { id: string; departsAt: string }[] }>('GET', upcoming);
  for (const { id, departsAt } of items) {
    const question = { departure: id, from, to };
    const answer = await admin.json<Answer>('POST', '/v1/quotes', question);
    if (!answer.available) continue;
    const { amount, currency, scale } = answer.price;
    const [start, end] = [from, to].map((id) => view.stops.find((stop) => stop.id === id)?.name ?? id);
    const when = new Date(departsAt).toLocaleString('en-GB', {
      dateStyle: 'medium',
      timeStyle: 'short',
      timeZone: view.timeZone,
    });
    return [
      `A quote on the example route: ${start} → ${end}, ${when}, ${toMajor(amount, scale).toFixed(scale)} ${currency}`,
      JSON.stringify(answer),
      '',
      'Ask again:',
      curl(`${url}/v1/quotes`, salesKey, question),
      '',
      'Book it before it expires:',
      curl(`${url}/v1/bookings`, salesKey, { quote: answer.quote }),
    ].join('\n');
  }
  return undefined;
}
