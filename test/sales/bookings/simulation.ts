// Seeded requests and faults against the real handlers, compared with the model after every step.
import { isDeepStrictEqual } from 'node:util';
import { expect } from 'vitest';
import { seededRandom } from '../../../lib/simulation/random.ts';
import { euros, expectConsistent, MINUTE, outcome } from '../../support/shop.ts';
import { apply, emptyModel, hasRoom, LEGS, SEATS, viewOf } from './model.ts';

const STOPS = ['A', 'B', 'C'];

const fail = () => Promise.reject(new Error('an injected fault'));

/** `tamper` sees each SDK call before it is sent. Gives how often each fault and each answer came up. */
export async function simulate(shop, { seed, steps, tamper = (_call) => {} }) {
  const random = seededRandom(seed);
  const below = (count) => Math.floor(random() * count);
  const pick = (list) => list[below(list.length)];
  const { service, other } = shop;
  const { clock } = service;
  const departure = await shop.open({
    route: 'simulated',
    departsAt: '2040-01-01T00:00:00Z',
    seats: SEATS,
    closed: false,
  });
  const [sales, delayed, ids, seen] = [[], [], new Map(), {}];
  const note = (what) => Object.assign(seen, { [what]: (seen[what] ?? 0) + 1 });
  let model = emptyModel();
  let serial = 0;

  /** Checks that the service is in one of these states, and goes on from that one. */
  async function expectOneOf(candidates, story) {
    const { seats, closed, loads, bookings } = await expectConsistent(departure);
    for (const { reference, id } of bookings) ids.set(reference, id);
    const shown = bookings.map(({ reference, total, status }) => `${reference} ${total.amount} ${status}`).sort();
    const view = { seats, closed, loads, bookings: shown };
    model = candidates.find((candidate) => isDeepStrictEqual(viewOf(candidate, clock.now), view)) ?? candidates[0];
    expect(view, story).toEqual(viewOf(model, clock.now));
  }

  async function newSale() {
    const firstLeg = below(LEGS);
    const span = { firstLeg, endLeg: firstLeg + 1 + below(LEGS - firstLeg), seats: 1 + below(2) };
    const sale = { ...span, name: `sale-${serial++}`, from: STOPS[span.firstLeg], to: STOPS[span.endLeg] };
    const { body } = await departure.ask(sale.from, sale.to, { seats: sale.seats });
    const reason = model.closed ? 'closed' : hasRoom(model, sale, clock.now) ? undefined : 'sold-out';
    expect(body.reason, 'the answer to a quote').toBe(reason);
    const quoted = body.available &&
      random() < 0.8 && {
        quote: body.quote,
        total: body.total.amount,
        expiresAt: clock.now + 10 * MINUTE,
        holdSeconds: pick([undefined, 60, 600]),
      };
    sales.push({ ...sale, total: 700 * sale.seats, ...quoted });
    return sales.at(-1);
  }

  async function draw(rival?) {
    const booked = sales.filter(({ name }) => model.bookings[name]);
    const live = booked.filter(({ name }) =>
      viewOf(model, clock.now).bookings.some((line) => new RegExp(`^${name} .* (held|confirmed)`).test(line)),
    );
    const roll = random();
    // Two requests meet most often over the same booking.
    if (rival?.sale && roll < 0.35) {
      return { kind: model.bookings[rival.sale.name] ? pick(['cancel', 'confirm']) : 'book', sale: rival.sale };
    }
    if (roll > (rival ? 0.75 : 0.92) || (model.closed && roll > 0.5)) {
      return {
        kind: 'edit',
        changes: pick([
          { closed: !model.closed },
          { closed: !model.closed },
          { seats: 2 + below(3) },
          { demandFactor: 1 + random() },
        ]),
      };
    }
    const kind = pick(['new', 'new', 'new', 'new', 'again', 'cancel', 'cancel', 'cancel', 'confirm', 'old']);
    if (kind === 'old' && booked.length > 0)
      return { kind: pick(['read', 'cancel', 'confirm', 'book']), sale: pick(booked) };
    if (kind === 'again' && sales.length > 0) return { kind: 'book', sale: pick(sales.slice(-8)) };
    if (['cancel', 'confirm'].includes(kind) && live.length > 0) return { kind, sale: pick(live) };
    return { kind: 'book', sale: await newSale() };
  }

  async function send(counter, { kind, sale, changes }) {
    let answer: { status: number; body };
    if (kind === 'edit') answer = await counter.patch(changes);
    else if (kind !== 'book') answer = await counter[kind]({ id: ids.get(sale.name) });
    else if (sale.quote)
      answer = await counter.book(sale.quote, { holdSeconds: sale.holdSeconds, reference: sale.name });
    else
      answer = await counter.sell(sale.from, sale.to, {
        key: sale.name,
        seats: sale.seats,
        price: euros(700),
        reference: sale.name,
      });
    return answer.status < 300 && sale ? `${answer.status} ${answer.body.status}` : outcome(answer);
  }

  async function perform(counter, request, story, mayFail = false) {
    const answer = await send(counter, request);
    service.intercept = undefined;
    const [next, expected] = apply(model, request, clock.now);
    note(answer);
    if (mayFail && answer === '503 unavailable') return expectOneOf([model, next], story);
    expect(answer, story).toBe(expected);
    return expectOneOf([next], story);
  }

  const delay = (request, write, applied) => delayed.push({ request, write, applied, judgedAt: clock.now });
  /** Each is what becomes of one SDK call. */
  const FAULTS = {
    failBefore: { mayFail: true, strike: fail },
    failAfter: { mayFail: true, strike: (call) => call().then(fail, fail) },
    repeat: { strike: (call) => call().then(call, call) },
    arriveLate: { mayFail: true, strike: (call, request) => fail(delay(request, call, false)) },
    arriveAgain: { strike: (call, request) => call().finally(() => delay(request, call, true)) },
    overtake: { strike: (call, request, story) => overtake(request, story).then(call) },
  };
  let broken: unknown;
  async function overtake(request, story) {
    const interceptor = service.intercept;
    service.intercept = undefined;
    try {
      await perform(departure.via(other), await draw(request), `${story}, the request that overtakes it`);
    } catch (error) {
      broken ??= error;
    }
    service.intercept = interceptor;
  }

  async function request(step) {
    const drawn = await draw();
    const name = pick([...Object.keys(FAULTS), 'overtake', 'overtake', undefined]);
    const story = `seed ${seed}, step ${step}: ${drawn.kind} ${drawn.sale?.name ?? JSON.stringify(drawn.changes)} with ${name}`;
    const target = name?.startsWith('fail') && random() < 0.4 ? () => true : ({ command }) => command === 'UpdateItem';
    let skip = name === 'overtake' || random() < 0.8 ? 0 : below(3);
    service.intercept = (call, go) => {
      tamper(call);
      if (!name || !target(call) || skip-- !== 0) return go();
      note(name);
      return FAULTS[name].strike(go, drawn, story);
    };
    await perform(departure, drawn, story, FAULTS[name]?.mayFail).catch((error) => Promise.reject(broken ?? error));
    if (broken) throw broken;
  }

  async function deliver(step, [{ request, write, applied, judgedAt }]) {
    await write().catch((error) => expect(error.name).toBe('ConditionalCheckFailedException'));
    const candidates = applied ? [model] : [model, apply(model, request, clock.now, judgedAt)[0]];
    await expectOneOf(candidates, `seed ${seed}, step ${step}: a late write of ${request.kind} ${request.sale?.name}`);
  }

  other.intercept = (call, go) => go(tamper(call));
  for (let step = 0; step < steps; step++) {
    const roll = random();
    if (roll < 0.1) {
      clock.now += pick([1, MINUTE - 1, MINUTE, 10 * MINUTE]);
      await expectOneOf([model], `seed ${seed}, step ${step}: the clock jumps`);
    } else if (roll < 0.22 && delayed.length > 0) await deliver(step, delayed.splice(below(delayed.length), 1));
    else await request(step);
  }
  while (delayed.length > 0) await deliver(steps, delayed.splice(0, 1));
  if ((await departure.item()).watermark.N !== '0') note('pruned');
  return seen;
}
