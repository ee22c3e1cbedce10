// Compiled and run by .ci/check-package, against the installed package.

import { loadPricer, type Offer, solve } from 'fareline';

const pricer = await solve({
  currency: 'EUR',
  timeZone: 'Europe/Warsaw',
  stops: [{ id: 'A' }, { id: 'B' }],
  vehicle: { seats: 1 },
  relations: [
    {
      from: 'A',
      to: 'B',
      popularity: 1,
      acceptance: [
        { price: 0, probability: 1 },
        { price: 100, probability: 0 },
      ],
    },
  ],
  demand: [{ hoursBefore: 10, perHour: 1 }],
});

// With nobody else to come, x (1 − x/100) is largest at 50.
const offer: Offer = (await loadPricer(pricer.toBytes())).offer({ from: 'A', to: 'B', hoursBefore: 0 });
if (!offer.available || offer.price !== 50) throw new Error(`Expected a price of 50: ${JSON.stringify(offer)}`);

// @ts-expect-error An offer has a price only once it is known to be available.
pricer.offer({ from: 'A', to: 'B', hoursBefore: 0 }).price;
