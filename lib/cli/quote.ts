import { readFile, stat } from 'node:fs/promises';
import type { Command } from 'commander';
import { InputError, show } from '../common/input-error.ts';
import { loadPricer } from '../pricing/load.ts';
import type { Offer, OfferRequest, SoldTicket } from '../pricing/pricer.ts';
import { readRequest } from '../pricing/request.ts';
import { isTable } from '../pricing/table-format.ts';
import { DEMAND_FACTOR, ROUTE_LIMITS } from '../route/limits.ts';
import { Market } from '../route/market.ts';
import { percent } from '../text/quantities.ts';
import { aboutFile, firstBytes, readRouteFile } from './files.ts';
import { numberOption, repeatable } from './options.ts';
import { solveFromFile } from './solve.ts';

interface Options extends Omit<OfferRequest, 'sold'> {
  readonly sold?: string[];
  readonly json?: boolean;
}

/** FROM:TO or FROM:TO:SEATS, then perhaps @PRICE@HOURS. Stop ids may hold colons themselves, so the route's stops decide where to split. */
function parseSold(market: Market, whole: string): SoldTicket {
  const [, text = whole, price, hours] = /^(.*)@(\d+(?:\.\d+)?)@(\d+(?:\.\d+)?)$/s.exec(whole) ?? [];
  const evidence = price && { price: Number(price), hoursBefore: Number(hours) };
  const [, stops, count] = /^(.*):(\d+)$/s.exec(text) ?? [];
  for (const [pair, seats] of [
    [stops, Number(count)],
    [text, 1],
  ] as const) {
    for (const { id: from } of market.route.stops) {
      const to = pair?.startsWith(`${from}:`) ? pair.slice(from.length + 1) : '';
      if (market.position(to) >= 0) return { from, to, seats, ...evidence };
    }
  }
  const example = `${market.route.stops[0].id}:${market.route.stops[1].id}:2`;
  throw new InputError(
    `--sold ${show(whole)} must be two of the route's stops and a number of seats, such as ${example}`,
  );
}

function checkedRequest(market: Market, options: Options): OfferRequest {
  const request = { ...options, sold: (options.sold ?? []).map((text) => parseSold(market, text)) };
  readRequest(market, request);
  return request;
}

function describeOffer({ scale, route }: Market, { from, to, seats = 1 }: OfferRequest, offer: Offer): string {
  const money = (amount: number): string => `${amount.toFixed(scale)} ${route.currency}`;
  const trip = `${from} → ${to}`;
  if (!offer.available) {
    const why =
      offer.reason === 'sold-out' ? 'there is no room' : 'no price that is accepted covers the opportunity cost';
    return `${trip}: ${offer.reason} (${why})`;
  }
  return [
    `${trip}: ${money(offer.price)} a seat${seats > 1 ? `, ${money(offer.price * seats)} for ${seats}` : ''}`,
    `  accepted by       ${percent(offer.probability)} of clients`,
    `  opportunity cost  ${money(offer.opportunityCost)}`,
    `  still expected    ${offer.expectedClients.toFixed(1)} clients${offer.demandFactor === 1 ? '' : `, at a demand factor of ${offer.demandFactor.toFixed(2)}`}`,
  ].join('\n');
}

export function addQuoteCommand(program: Command): void {
  program
    .command('quote')
    .description('price one ticket')
    .argument('<route>', 'a route file, or a table that `fareline solve -o` wrote')
    .requiredOption('--from <stop>', 'the id of the boarding stop')
    .requiredOption('--to <stop>', 'the id of the stop to get off at')
    .requiredOption('--hours-before <hours>', 'until the vehicle leaves its first stop', numberOption({ min: 0 }))
    .option(
      '--seats <n>',
      'the size of the party',
      numberOption({ min: 1, max: ROUTE_LIMITS.partySize, whole: true }),
      1,
    )
    .option(
      '--sold <from:to:seats>',
      'a ticket already sold, with @PRICE@HOURS-BEFORE if it is evidence; repeat it in order of sale',
      repeatable,
    )
    .option(
      '--demand-factor <factor>',
      "this departure's demand, relative to the route's",
      numberOption(DEMAND_FACTOR),
      1,
    )
    .option('--capacity <seats>', 'the seats of another vehicle', numberOption({ min: 1, whole: true }))
    .option('--departs-at <time>', "the start with its offset, which applies the route's weekdays and hours")
    .option('--opened-hours-before <hours>', 'when sales began', numberOption({ min: 0 }))
    .option('--json', "print the library's offer as JSON")
    .action(async (file: string, options: Options) => {
      // A pipe can be read only once, so it is taken for a route without a look at its first bytes.
      const loaded = await aboutFile(file, async () =>
        (await stat(file)).isFile() && isTable(await firstBytes(file, 4))
          ? loadPricer(await readFile(file))
          : undefined,
      );
      const market = loaded?.market ?? new Market(await readRouteFile(file));
      // A mistyped stop is told at once, not after the solve.
      const request = await aboutFile(file, () => checkedRequest(market, options));
      const pricer = loaded ?? (await solveFromFile(file, market.route));
      const offer = await aboutFile(file, () => pricer.offer(request));
      console.log(options.json ? JSON.stringify(offer) : describeOffer(market, request, offer));
    });
}
