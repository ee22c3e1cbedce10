// Uploads, jobs, nights, sales and edits, seeded, against the real handlers and stores. Each may die at any call, or be
// overtaken there by the others. What must never happen is checked after every step, and the rest whenever all is quiet.
import { deepStrictEqual, ok } from 'node:assert';
import { seededRandom } from '../../lib/simulation/random.ts';
import { wakeAll } from '../../lib/timetables/work.ts';
import { START, smallRoute, startService } from '../support/service.ts';
import { counter, MINUTE } from '../support/shop.ts';
import { DAY, isDepartureWrite, longerRoute, writtenBy } from './depot.ts';

const MINUTES = { short: [0, 10, 20], long: [0, 7, 15, 25] };

const FAULTS = ['dieBefore', 'dieAfter', 'repeat', 'overtake', 'overtake', 'overtake'];

const fail = () => Promise.reject(new Error('an injected fault'));
const dateOf = (day) => new Date(START + day * DAY).toISOString().slice(0, 10);
const courseOf = ({ route, departsAt, minutes }) => ({ route, departsAt, minutes });

/** `tamper` sees each SDK call before it is sent. Gives how often each thing came up. */
export async function simulate(options) {
  const service = await startService();
  return simulateOn(service, options).finally(service.close);
}

async function simulateOn(service, { seed, steps, faults = FAULTS, tamper = (_call) => {} }) {
  const random = seededRandom(seed);
  const below = (count) => Math.floor(random() * count);
  const pick = (list) => list[below(list.length)];
  const { clock, events } = service;
  const [first, second] = [service.newInstance(), service.newInstance()];
  const [runs, seen] = [['a', 'b'], {}];
  const note = (what) => Object.assign(seen, { [what]: (seen[what] ?? 0) + 1 });
  /** By departure: what was sold and as what it then stood, what the operator set or deleted, and creations less removals. */
  const [sold, edits, deleted, made] = [new Map(), new Map(), new Set(), new Map()];
  let [today, story, isNightOwed] = [0, '', false];

  await service.putRoute('short', smallRoute({ vehicle: { seats: 20 } }));
  await service.putRoute('long', longerRoute({ vehicle: { seats: 20 } }));

  const slots = () => runs.flatMap((run) => [0, 1, 2].map((i) => ({ run, ahead: i, date: dateOf(today + i) })));
  const idOf = ({ run, date }) => `${run}-${date.replaceAll('-', '')}`;
  const read = async (id) => service.services.departures.get(id);

  const ACTIONS = {
    async upload(via) {
      const given = runs.flatMap((id) => {
        const except = random() < 0.3 ? [dateOf(today + below(3))] : [];
        return random() < 0.6 ? { id, time: pick(['10:00', '11:00', '12:00']), except } : [];
      });
      const path = `/v1/routes/${pick(Object.keys(MINUTES))}/timetable`;
      await via.admin('PUT', path, { daysAhead: 1 + below(2), runs: given });
    },
    async job(via, _, twin?) {
      const event = twin ?? events.splice(below(events.length), 1)[0];
      via.running = event;
      // A job that fails is tried again, or else lost.
      if (event) await via.solve(event).catch(() => (random() < 0.7 ? events.push(event) : note('lost')));
    },
    async night(via) {
      clock.now = START + ++today * DAY;
      await wakeAll(via.services).catch(() => {
        isNightOwed = true;
      });
    },
    async sale(via, id) {
      const { status, body } = await counter(service, id, via).sell();
      const departure = await read(id);
      if (status !== 201 && !departure?.ledger.entries.size) return;
      ok(departure, `${story}: ${id} is gone, though it was just sold`);
      const { bookings = 0, pinned = { ...courseOf(departure.settings), incarnation: departure.incarnation } } =
        sold.get(id) ?? {};
      sold.set(id, { bookings: bookings + Number(Boolean(body.id)), pinned });
      note('sold');
    },
    async edit(via, id) {
      const date = id.slice(-8).replace(/(....)(..)(..)/, '$1-$2-$3');
      const change = pick([{ seats: 21 + below(19) }, { departsAt: `${date}T15:${10 + below(50)}:00+01:00` }]);
      const { status } = await counter(service, id, via).patch(change);
      const [[name, value]] = Object.entries(change);
      if (status !== 200 && (await read(id))?.settings[name] !== value) return;
      edits.set(id, { ...edits.get(id), ...change });
      if (name === 'departsAt' && sold.has(id)) sold.get(id).pinned.departsAt = value;
      note('edited');
    },
    async delete(via, id) {
      await via.admin('DELETE', `/v1/departures/${id}`);
      const [found] = await service.services.departures.find([id]);
      if (found?.deletedBy === 'operator') deleted.add(id) && note('deleted');
    },
  };

  /** Counts the writes that make and remove departures, whoever sends them. */
  async function watched(call, send) {
    tamper(call);
    const answer = await send();
    if (!isDepartureWrite(call)) return answer;
    const { ConditionExpression, ExpressionAttributeValues } = call.input;
    const values = Object.values(ExpressionAttributeValues ?? {}).map(({ S }) => S);
    const id = writtenBy(call);
    if (/attribute_not_exists\((pk|incarnation)\)/.test(ConditionExpression)) made.set(id, (made.get(id) ?? 0) + 1);
    else if (values.includes('timetable') || values.includes('operator')) made.set(id, made.get(id) - 1);
    return answer;
  }

  async function checkSafety() {
    const ids = [...new Set([...slots().map(idOf), ...sold.keys()])];
    const found = await service.services.departures.getAll(ids);
    for (const [i, id] of ids.entries()) {
      const [departure, at] = [found[i], `${story}: ${id}`];
      ok((made.get(id) ?? 0) <= 1, `${at} was created twice`);
      ok(!(departure && deleted.has(id)), `${at} is back after its deletion`);
      if (departure)
        deepStrictEqual({ ...departure.settings, ...edits.get(id) }, departure.settings, `${at} lost an edit`);
      if (!sold.has(id)) continue;
      const { bookings, pinned } = sold.get(id);
      ok(departure && departure.ledger.entries.size >= bookings, `${at} lost a booking`);
      deepStrictEqual(
        { ...courseOf(departure.settings), incarnation: departure.incarnation },
        pinned,
        `${at} was moved`,
      );
    }
  }

  const readTimetables = () =>
    Promise.all(
      Object.keys(MINUTES).map(async (route) => ({
        route,
        ...(await service.admin('GET', `/v1/routes/${route}/timetable`)).body,
      })),
    );

  /** Lets every lost job be found and done. Then each departure is as its timetable says, or else a conflict. */
  async function checkQuiet() {
    clock.now += 16 * MINUTE;
    first.intercept = watched;
    if (isNightOwed) await wakeAll(first.services);
    isNightOwed = false;
    await readTimetables();
    while (events.length > 0) await first.solve(events.shift());
    await checkSafety();

    const timetables = (await readTimetables()).filter(({ runs }) => runs);
    for (const { status } of timetables) deepStrictEqual(status, 'ready', story);
    const found = await service.services.departures.getAll(slots().map(idOf));
    const conflicts = slots().flatMap((slot, i) => {
      const [id, { run, ahead, date }] = [idOf(slot), slot];
      const owners = timetables.filter(({ runs }) => runs.some(({ id }) => id === run));
      ok(owners.length <= 1, `${story}: run ${run} has two routes`);
      const [{ route, daysAhead, runs = [] } = {}] = owners;
      const { time } = runs.find(({ id, except }) => id === run && !except.includes(date)) ?? {};
      const said =
        time && courseOf({ route, minutes: MINUTES[route], departsAt: `${date}T${time}:00+01:00`, ...edits.get(id) });
      const actual = found[i] && courseOf(found[i].settings);
      if (sold.has(id)) return JSON.stringify(actual) === JSON.stringify(said) ? [] : id;
      deepStrictEqual(
        actual,
        ahead <= daysAhead && !deleted.has(id) ? said : undefined,
        `${story}: ${id} did not follow`,
      );
      return [];
    });
    const listed = timetables.flatMap(({ conflicts }) => conflicts.map(({ departure }) => departure));
    deepStrictEqual(listed.sort(), conflicts.sort(), `${story}: the conflicts`);
    if (conflicts.length > 0) note('conflict');
  }

  /** What others do, mostly to the departure that is about to be written. */
  async function overtake(action, call) {
    const id = isDepartureWrite(call) ? writtenBy(call) : idOf(pick(slots()));
    const isOperators = ['sale', 'edit', 'delete'].includes(action);
    const isCreation = action === 'job' && isDepartureWrite(call) && !(await read(id));
    const script = isOperators
      ? ['upload', 'job', 'job']
      : [
          ...pick(
            isCreation ? [['twin'], ['twin'], ['upload', 'job']] : [[], [], ['upload', 'job'], ['upload', 'twin']],
          ),
          pick(['sale', 'sale', 'edit', 'delete']),
        ];
    story += `, overtaken by ${script} of ${id}`;
    for (const name of script)
      await (name === 'twin' ? ACTIONS.job(second, id, first.running) : ACTIONS[name](second, id));
  }

  async function step(action) {
    const fault = pick(faults);
    const isTarget = action === 'job' && random() < 0.7 ? isDepartureWrite : () => true;
    let [skip, isDead, broken] = [below(isTarget === isDepartureWrite ? 1.5 : 14), false, undefined];
    story += `: ${action} with ${fault}`;
    first.running = undefined;
    first.intercept = async (call, go) => {
      const send = () => watched(call, go);
      if (isDead) return fail();
      if (!isTarget(call) || skip-- !== 0) return send();
      note(fault);
      if (fault === 'repeat') return send().then(send, send);
      if (fault === 'overtake') {
        await overtake(action, call).catch((error) => {
          broken = error;
        });
        return send();
      }
      isDead = true;
      return fault === 'dieAfter' ? send().then(fail, fail) : fail();
    };
    await ACTIONS[action](first, idOf(pick(slots())));
    if (broken) throw broken;
    await checkSafety();
  }

  second.intercept = watched;
  await ACTIONS.upload(second);
  await ACTIONS.job(second);
  for (let i = 0; i < steps; i++) {
    story = `seed ${seed}, step ${i}`;
    const idle = pick(['upload', 'upload', 'upload', 'upload', 'night', 'night', 'sale', 'edit']);
    await step(events.length > 0 && random() < 0.8 ? 'job' : idle);
    if (random() < 0.12 || i === steps - 1) await checkQuiet();
  }
  return seen;
}
