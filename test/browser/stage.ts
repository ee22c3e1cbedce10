// The real handlers behind a gateway with a stage prefix, on a clock that runs from a fixed morning.
import { behindGateway } from '../support/http.ts';
import { KEYS, startService } from '../support/service.ts';

/** Wednesday, 06:30 in Warsaw. */
export const NOW = Date.parse('2030-02-06T05:30:00Z');

export async function openStage() {
  const service = await startService();
  let offset = NOW - Date.now();
  Object.defineProperty(service.clock, 'now', {
    get: () => Date.now() + offset,
    set: (instant) => {
      offset = instant - Date.now();
    },
  });
  const { url, close } = await behindGateway(service.api);

  // Jobs run on the API's own instance, so that their results show at once, as they do on one machine.
  let working = Promise.resolve();
  const settle = () => {
    working = working.then(async () => {
      while (stage.runsJobs && service.events.length > 0) await service.solve(service.events.shift());
      service.calls.length = 0;
    });
    return working;
  };
  const timer = setInterval(settle, 50);

  const keys = { ...KEYS };
  const stage = {
    service,
    url,
    settle,
    runsJobs: true,
    /** As the admin. Gives the answer's body, and throws a refusal. */
    async call(method, path, body?) {
      const answer = await service.admin(method, `/v1${path}`, body);
      if (answer.status >= 300) throw new Error(`${method} ${path}: ${answer.text}`);
      return answer.body ?? answer.text;
    },
    async keyOf(role) {
      keys[role] ??= (await stage.call('POST', '/keys', { name: { clerk: 'Ola', viewer: 'Marek' }[role], role })).key;
      return keys[role];
    },
    async close() {
      clearInterval(timer);
      await working;
      await close();
      await service.close();
    },
  };
  return stage;
}
