// A program that was written against the first release keeps working.
import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { builtPackage } from '../support/built.ts';
import { scratchFolder } from '../support/serve.ts';
import { startService } from '../support/service.ts';
import { sample } from './samples.ts';
import { apiFacts, surfaceOf } from './surface.ts';

const dist = await builtPackage();
const [released, today] = [sample('surface'), await surfaceOf('.', dist)];

const without = (facts, others) => [...new Set(facts)].filter((fact) => !others.includes(fact));
const isDemand = (fact) => fact.endsWith(' is required');

/** Input may come to need less. It may need more only within something new. */
function brokenInput(before, now) {
  const isWithinOld = (fact) => {
    const parent = fact.replace(/(\.[^.]*| (query|header|path) \S+) is required$/, '');
    return before.some((old) => old.startsWith(`${parent}: `));
  };
  return [
    ...without(before, now).flatMap((fact) => (isDemand(fact) ? [] : `gone: ${fact}`)),
    ...without(now, before).flatMap((fact) => (isDemand(fact) && isWithinOld(fact) ? `new: ${fact}` : [])),
  ];
}

test('no entry point, script, export, command, flag or variable has gone', () => {
  expect(released.commands).toContain('fareline quote: --hours-before VALUE');
  expect(without([...released.package, ...released.commands], [...today.package, ...today.commands])).toEqual([]);
});

test('a route has all of its fields, and needs no more of them', () => {
  expect(brokenInput(released.route, today.route)).toEqual([]);
});

test('every operation takes what it took, and answers with all that it did', async () => {
  const service = await startService();
  onTestFinished(() => service.close());
  const before = apiFacts(sample('openapi'));
  const now = apiFacts((await service.request('GET', '/v1/openapi.json')).body);
  expect(brokenInput(before.takes, now.takes)).toEqual([]);
  expect(without(before.answers, now.answers)).toEqual([]);
});

test('the comparison sees a field that has gone, and one that is newly required', () => {
  const before = apiFacts(sample('openapi'));
  const renamed = apiFacts(JSON.parse(JSON.stringify(sample('openapi')).replaceAll('"departsAt"', '"leavesAt"')));
  expect(without(before.answers, renamed.answers).join()).toMatch(/GET \/v1\/departures\/\{id\}.* 200 .*\.departsAt/);
  expect(brokenInput(before.takes, renamed.takes)).toEqual(
    expect.arrayContaining([
      expect.stringMatching(/^gone: PUT .*departsAt/),
      expect.stringMatching(/^new: PUT .*leavesAt/),
    ]),
  );
});

test("a program with the first release's types compiles", () => {
  const folder = scratchFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const paths = { fareline: [join(dist, 'lib/index.d.ts')], 'fareline/infra': [join(dist, 'infra/index.d.ts')] };
  const compilerOptions = { strict: true, module: 'nodenext', noEmit: true, skipLibCheck: true, paths };
  writeFileSync(
    join(folder, 'tsconfig.json'),
    JSON.stringify({ compilerOptions, files: [resolve('test/release/program.ts')] }),
  );
  const tsc = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', folder], { encoding: 'utf8' });
  expect([tsc.stdout, tsc.status]).toEqual(['', 0]);
});
