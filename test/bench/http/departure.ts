import { readFileSync } from 'node:fs';
import { seededRandom } from '../../../lib/simulation/random.ts';

export const benchmarkRoute = (name: string) =>
  JSON.parse(readFileSync(new URL(`../../../examples/routes/${name}.json`, import.meta.url), 'utf8'));

/** Books single seats on relations drawn by popularity, until only one seat is left on every leg. Gives how many. */
export async function fill(admin, departure: string, { stops, relations, vehicle, currency }) {
  const random = seededRandom(1);
  const index = (id: string) => stops.findIndex((stop) => stop.id === id);
  const loads = Array(stops.length - 1).fill(0);
  const fits = ({ from, to }) => loads.slice(index(from), index(to)).every((load) => load < vehicle.seats - 1);
  let bookings = 0;
  for (let open = relations; open.length > 0; open = open.filter(fits)) {
    let left = random() * open.reduce((sum, { popularity }) => sum + popularity, 0);
    const { from, to } =
      open.find(({ popularity }) => {
        left -= popularity;
        return left <= 0;
      }) ?? open[0];
    const booking = { key: `k${bookings++}`, from, to, seats: 1, price: { amount: 2500, currency, scale: 2 } };
    const { status } = await admin('POST', `/v1/departures/${departure}/bookings`, booking);
    if (status !== 201) throw new Error(`a booking was answered with ${status}`);
    for (let leg = index(from); leg < index(to); leg++) loads[leg]++;
  }
  return bookings;
}

/** The capacity units that the service's DynamoDB calls consume during `work`, and those calls. */
export async function metered(service, work) {
  const used = { reads: 0, writes: 0, calls: [] };
  service.intercept = async (call, send) => {
    used.calls.push({ command: call.command, input: { ...call.input } });
    call.input.ReturnConsumedCapacity = 'TOTAL';
    const result = await send();
    for (const { CapacityUnits } of [result.output.ConsumedCapacity ?? []].flat()) {
      used[/Get|Query|Scan/.test(call.command) ? 'reads' : 'writes'] += CapacityUnits;
    }
    return result;
  };
  const { status, body, text } = (await work()) ?? {};
  service.intercept = undefined;
  if (status >= 300 || body?.available === false) throw new Error(`the request was refused: ${JSON.stringify(body)}`);
  return { ...used, body, text };
}
