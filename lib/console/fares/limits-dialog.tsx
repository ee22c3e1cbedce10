import type { JSX } from 'preact';
import { currencyScale } from '../../common/currency.ts';
import { InputError } from '../../common/input-error.ts';
import { changeOverrides, type DepartureDialogProps } from '../departures/departure.ts';
import { formatPrice, parsePrice } from '../numbers.ts';
import { useResource } from '../resource.ts';
import { fetchRoute, sameTrip, type Trip, tripName } from '../routes/route.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Choice, Field, type Fields } from '../ui/form.tsx';

export function LimitsDialog({ departure, line, trip, onClose }: DepartureDialogProps & { trip: Trip }): JSX.Element {
  const { currency } = line;
  const details = useResource(line.id, () => fetchRoute(line.id), { once: true });
  const relation = details.value?.route.relations.find((one) => sameTrip(one, trip));
  const override = departure.overrides?.find((one) => sameTrip(one, trip));

  async function save(fields: Fields): Promise<string> {
    const minPrice = fields.optional('minPrice', (text) => parsePrice(text, currency));
    const maxPrice = fields.optional('maxPrice', (text) => parsePrice(text, currency));
    const closed = fields.text('closed') ? true : undefined;
    const lowest = minPrice ?? relation?.minPrice ?? 0;
    const highest = maxPrice ?? relation?.maxPrice ?? lowest;
    if (lowest > highest) {
      const message = `The lowest fare, ${formatPrice(lowest, currency)}, is above the highest, ${formatPrice(highest, currency)}.`;
      throw new InputError([{ path: maxPrice === undefined ? 'minPrice' : 'maxPrice', message }]);
    }
    const own = (minPrice ?? maxPrice ?? closed) === undefined ? [] : [{ ...trip, minPrice, maxPrice, closed }];
    const { warnings } = await changeOverrides(departure.id, (all) => [
      ...all.filter((one) => !sameTrip(one, trip)),
      ...own,
    ]);
    if (warnings) return 'Saved, but a trip does not sell. See the warning at the top of the page.';
    return own.length > 0 ? 'Fare limits saved.' : 'Fare limits removed.';
  }

  const limit = (name: 'minPrice' | 'maxPrice', label: string): JSX.Element => (
    <Field
      name={name}
      label={`${label} (${currency})`}
      inputMode="decimal"
      defaultValue={override?.[name]?.toFixed(currencyScale(currency))}
      hint={
        relation?.[name] === undefined
          ? 'Empty means no limit.'
          : `Empty means the line's ${formatPrice(relation[name], currency)}.`
      }
    />
  );
  return (
    <Dialog title="Fare limits" submitLabel="Save" action={save} onClose={onClose}>
      <p>{tripName(line, trip)}, per seat, on this departure only.</p>
      <div class="pair">
        {limit('minPrice', 'Lowest fare')}
        {limit('maxPrice', 'Highest fare')}
      </div>
      <Choice type="checkbox" name="closed" defaultChecked={override?.closed}>
        Close sales of this trip
      </Choice>
    </Dialog>
  );
}
