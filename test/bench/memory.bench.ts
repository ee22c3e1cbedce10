// The memory of one API instance that quotes on 1,000 routes, whose tables together are several times its size.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { FUNCTION_SIZES } from '../../infra/functions.ts';
import { bundleApi } from '../infra/cold-start.ts';
import { exampleRoute } from '../pricing/routes.ts';
import { scratchFolder } from '../support/serve.ts';
import { KEYS, proxyEvent, startService } from '../support/service.ts';
import { printTarget } from './target.ts';

const ROUTES = 1_000;
const { memoryMb } = FUNCTION_SIZES.api;
// One quote unpacks all of an exact table, which is the worst case.
const route = exampleRoute('van', { occupancy: { kind: 'legs' } });
const scratch = scratchFolder();
await bundleApi(join(scratch, 'api'));
const service = await startService();
const lambda = fork(
  new URL('./http/memory-process.ts', import.meta.url),
  [pathToFileURL(join(scratch, 'api/index.mjs')).href],
  {
    env: { ...service.env, AWS_LAMBDA_FUNCTION_MEMORY_SIZE: String(memoryMb), NODE_NO_WARNINGS: '1' },
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  },
);
try {
  service.clock.now = Date.now();
  await service.putRoute('solved', route);
  const { records } = service.services.solving;
  const { table } = await records.require('solved');
  const departsAt = new Date(Date.now() + 86_400_000).toISOString();
  const ids = Array.from({ length: ROUTES }, (_, i) => `r${i}`);
  for (const id of ids) {
    // They share the stored table, to save 999 solves. An instance still loads it for each.
    await service.admin('PUT', `/v1/routes/${id}`, route);
    await records.update(id, () => ({ table, work: undefined }));
    await service.admin('PUT', `/v1/departures/${id}`, { route: id, departsAt });
  }
  const [{ from, to }] = route.relations;
  const headers = { Authorization: `Bearer ${KEYS.sales}` };
  lambda.send(ids.map((departure) => proxyEvent('POST', '/v1/quotes', { departure, from, to }, headers)));
  const [peakMb] = await Promise.race([once(lambda, 'message'), once(lambda, 'exit').then(() => [Number.NaN])]);
  printTarget(`${ROUTES} routes: ${peakMb} MB at most`, `≤ ${memoryMb} MB`, peakMb <= memoryMb);
} finally {
  if (lambda.connected) lambda.disconnect();
  await service.close();
  rmSync(scratch, { recursive: true, force: true });
}
