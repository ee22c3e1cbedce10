import type { JSX } from 'preact';
import type { Explanation as Reasoning } from '../../office/explanation.ts';
import { percent } from '../../text/quantities.ts';
import { call, path } from '../api.ts';
import { BookingDialog } from '../bookings/booking-dialog.tsx';
import type { DepartureProps } from '../departures/departure.ts';
import { formatCount, formatMoney, formatPrice } from '../numbers.ts';
import { useResource } from '../resource.ts';
import { type Journey, journeyName } from '../routes/route.ts';
import { Card, Figure } from '../ui/card.tsx';
import { Opener } from '../ui/dialog.tsx';
import { Loaded } from '../ui/states.tsx';
import { FareCharts } from './charts.tsx';
import { LimitsDialog } from './limits-dialog.tsx';
import { REASONS } from './reasons.ts';

interface ReasoningProps {
  readonly reasoning: Reasoning;
  readonly currency: string;
}

function story({ reasoning, currency }: ReasoningProps): string {
  const { offer, opportunityCost, costPerSeat } = reasoning;
  if (opportunityCost === undefined) return REASONS['sold-out'][1];
  const price = (major: number): string => formatPrice(major, currency);
  const extra = costPerSeat > 0 ? `, and carrying the passenger costs ${price(costPerSeat)}` : '';
  const change = opportunityCost < 0 ? 'raises' : 'lowers';
  const size = price(Math.abs(opportunityCost));
  const effect =
    size === price(0) ? 'is not expected to keep out a later client' : `${change} the profit still expected by ${size}`;
  const cost = `Selling this seat ${effect}${extra}.`;
  if (!offer.available) return `${cost} No allowed fare that clients accept covers that, so the seat is held back.`;
  const share = percent(offer.probability);
  return `${cost} Of the fares allowed, ${formatMoney(offer.price)} gains the most on average, with ${share} of clients accepting.`;
}

function Limit({ reasoning: { limit }, currency }: ReasoningProps): JSX.Element | null {
  if (!limit) return null;
  const bound = limit.kind === 'minPrice' ? 'lowest' : 'highest';
  return (
    <p class="notice info">
      The {limit.setOn}'s {bound} fare of {formatPrice(limit.price, currency)} binds. With no limits the fare would be{' '}
      {formatPrice(limit.unlimitedPrice, currency)}.
    </p>
  );
}

function Reasons(props: ReasoningProps): JSX.Element {
  const { offer, offSale, opportunityCost, expectedClients, seatsLeft } = props.reasoning;
  return (
    <>
      {offSale && <p class="notice warning">{REASONS[offSale][1]} This is what it would cost if it were on sale.</p>}
      <dl class="figures">
        <Figure name="Fare">{offer.available ? formatMoney(offer.price) : REASONS[offer.reason][0]}</Figure>
        <Figure name="Opportunity cost">
          {opportunityCost === undefined ? '–' : formatPrice(opportunityCost, props.currency)}
        </Figure>
        <Figure name="Clients still expected">{formatCount(expectedClients)}</Figure>
        <Figure name="Seats left">{formatCount(seatsLeft)}</Figure>
      </dl>
      <p>{story(props)}</p>
      <Limit {...props} />
      <FareCharts {...props} />
    </>
  );
}

export function Explanation({
  departure,
  route,
  journey,
  version,
  onChanged,
}: DepartureProps & { journey: Journey }): JSX.Element {
  const reasoning = useResource(
    JSON.stringify(journey),
    () => call<Reasoning>('GET', path`/departures/${departure.id}/explanation`, { query: { ...journey } }),
    { version },
  );
  const dialogProps = { departure, route, journey };
  const tools = (
    <div class="row">
      <Opener label="Fare limits" look="small" onClosed={onChanged}>
        {(onClose) => <LimitsDialog {...dialogProps} onClose={onClose} />}
      </Opener>
      <Opener label="Book this" look="small" onClosed={onChanged}>
        {(onClose) => <BookingDialog {...dialogProps} onClose={onClose} />}
      </Opener>
    </div>
  );
  return (
    <Card title={`Why this fare: ${journeyName(route, journey)}`} tools={tools}>
      <Loaded resource={reasoning} what="the explanation">
        {(value) => <Reasons reasoning={value} currency={route.currency} />}
      </Loaded>
    </Card>
  );
}
