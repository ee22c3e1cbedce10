// The protocol's conditions, each as the text that states it. A mutant is the simulation built without one of them.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

/** What it ensures, its file under lib/, its text, what replaces that, and a seed that catches the loss. */
export const CONDITIONS = [
  ['that the seats fit', 'aws/ledger-store', '...fits, ', '', 3],
  ['that a quote is not yet booked', 'aws/ledger-store', 'notYetBooked, ', '', 1],
  ['that the watermark has not passed the read', 'aws/ledger-store', 'notBookedAndGone, ', '', 3],
  ['that the controls are the same', 'aws/ledger-store', '[sameControls, ', '[', 2],
  ['that an entry has not moved', 'aws/ledger-store', 'before ? unmoved(p, before)', 'before ? []', 1],
  ['that what is pruned is still there', 'aws/ledger-store', ', ...ended.map((entry) => unmoved(p, entry))', '', 15],
  ['that an order is new', 'aws/order-store', "'attribute_not_exists(pk)'", "'NOT attribute_exists(none)'", 1],
  ['that an order has the version that was read', 'aws/order-store', '`version = ', '`NOT none = ', 1],
  [
    'that an entry follows no later version of its order',
    'sales/orders/follow',
    '(before.orderVersion ?? 0) < order.version',
    'true',
    3,
  ],
  ['that undoing raises the watermark', 'sales/orders/follow', '(await ledger.prune(departure, []))', 'true', 1],
  [
    "that only the failed attempt's entry is undone",
    'sales/orders/follow',
    'before?.attempt !== attempt',
    '!before',
    4,
  ],
  [
    'that a ride is added only while its round is under way',
    'sales/orders/steps',
    '?.version !== order.version',
    '=== null',
    1,
  ],
  [
    'that a hold is confirmed only while it has its seats',
    'sales/orders/steps',
    "before?.state !== 'held'",
    '!before',
    28,
  ],
  [
    'that a confirmation keeps its holds from lapsing',
    'sales/orders/lifecycle',
    'holdUntil: undefined }, steps }',
    'holdUntil: undefined } }',
    76,
  ],
  ['that a round is failed before it is undone', 'sales/orders/round', '!round || round.decided ?', 'true ?', 1],
  [
    'that a departure is as it was when it is edited',
    'aws/departure-store',
    '[unedited(p, read), ...ledgerAllows',
    '[...ledgerAllows',
    2,
  ],
  ['that a smaller vehicle takes the loads', 'aws/departure-store', ': loadsFit()', ': []', 5],
  [
    'that nothing is sold while a departure is rerouted',
    'aws/departure-store',
    'ledgerAllows = isRewritten',
    'ledgerAllows = false',
    3,
  ],
  ["that an event's place is free", 'aws/event-feed', "'attribute_not_exists(pk)'", "'NOT attribute_exists(none)'", 1],
  ['that an event has no place yet', 'aws/event-feed', 'eventOf(item).id === event.id', 'false', 1],
  ['that the outbox holds no other event when it is emptied', 'aws/outbox', 'noOthers, ', '', 9],
  [
    'that a cancelled departure stays due until it is empty',
    'aws/outbox',
    ", 'attribute_not_exists(unfinished)'",
    '',
    2,
  ],
];

export async function mutant([, file, text, replacement]) {
  const mutate = ({ path }) => {
    const source = readFileSync(path, 'utf8');
    if (source.split(text).length !== 2) throw new Error(`${path} must say "${text}" exactly once`);
    return { contents: source.replace(text, replacement), loader: 'ts' };
  };
  const { outputFiles } = await build({
    entryPoints: ['test/sales/faults/simulation.ts'],
    ...{ bundle: true, write: false, platform: 'node', format: 'cjs', packages: 'external' },
    plugins: [{ name: 'mutate', setup: ({ onLoad }) => onLoad({ filter: new RegExp(`lib/${file}\\.ts$`) }, mutate) }],
  });
  const module = { exports: {} };
  new Function('module', 'require', outputFiles[0].text)(module, createRequire(import.meta.url));
  return module.exports.simulate;
}
