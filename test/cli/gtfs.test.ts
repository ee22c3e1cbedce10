import { expect, test } from 'vitest';
import { parseRoute } from '../../lib/route/parse.ts';
import { csv, filesWith, imported, writeZip } from '../gtfs/feeds.ts';
import { runCli } from './run.ts';

const feed = writeZip(filesWith({ 'routes.txt': csv('route_id,route_short_name', 'R,7\t\x1b[0m') }));

test('import-gtfs lists the trips, one a line, without control characters', async () => {
  const { code, stdout } = await runCli(['import-gtfs', feed]);
  expect(code).toBe(0);
  expect(stdout).toBe('trip\tline\tservice\tdeparts\tstops\tfrom\tto\nT\t7 [0m\tdaily\t08:00:00\t4\tŁąka\tDwór\n');
});

test('import-gtfs prints only the route on standard output, and its guesses on standard error', async () => {
  const flags = '--trip T --seats 20 --currency pln --fare 100 --clients 30 --skip-stops B --skip-stops C';
  const { code, stdout, stderr } = await runCli(['import-gtfs', feed, ...flags.split(' ')]);
  expect(code).toBe(0);
  expect(parseRoute(JSON.parse(stdout))).toEqual((await imported(feed, { clients: 30, stops: ['A,D'] })).route);
  expect(stderr).toMatch(/Guessed: acceptance.*\nGuessed: popularity.*\nGuessed: demand/);
});

test('timetable prints ids and instants, whatever the time zone of the machine', async () => {
  const args = ['timetable', feed, '--trip', 'T', '--from', '2026-07-01', '--to', '2026-07-01'];
  const { stdout } = await runCli(args, { env: { TZ: 'Pacific/Kiritimati' } });
  expect(JSON.parse(stdout)).toEqual([{ id: 'T-20260701', departsAt: '2026-07-01T08:00:00+02:00' }]);
});

test.each([
  ['import-gtfs nowhere.zip', 'nowhere.zip: no such file or folder'],
  ['import-gtfs FEED --trip T', '--trip needs --seats'],
  ['import-gtfs FEED --trip U --seats 8', 'FEED: trips.txt: has no trip "U"'],
  ['timetable FEED --trip T --from 2026-02-30 --to 2026-03-01', 'a date written YYYY-MM-DD'],
  ['timetable FEED --trip T --from 2026-03-02 --to 2026-03-01', '--to 2026-03-01 is before --from 2026-03-02'],
])('%s exits with 2 and says why', async (command, message) => {
  const { code, stdout, stderr } = await runCli(command.split(' ').map((word) => (word === 'FEED' ? feed : word)));
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(stderr).toContain(message.replace('FEED', feed));
  expect(stderr).not.toMatch(/^\s+at /m);
});
