import type { JSX } from 'preact';
import type { Explanation as Reasoning } from '../../office/explanation.ts';
import { percent } from '../../text/quantities.ts';
import { call, path } from '../api.ts';
import { BookingDialog } from '../bookings/booking-dialog.tsx';
import type { DepartureProps } from '../departures/departure.ts';
import { formatCount, formatMoney, formatPrice } from '../numbers.ts';
import { useResource } from '../resource.ts';
import { nameOf, type Trip, tripName } from '../routes/route.ts';
import { effectsOf } from '../rules/rule-words.ts';
import { formatHours } from '../time.ts';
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
  const { offer, opportunityCost, costPerSeat, binding, bestPrice } = reasoning;
  if (opportunityCost === undefined) return REASONS['sold-out'][1];
  const price = (major: number): string => formatPrice(major, currency);
  const extra = costPerSeat > 0 ? `, and carrying the passenger costs ${price(costPerSeat)}` : '';
  const size = price(Math.abs(opportunityCost));
  const worth =
    opportunityCost < 0
      ? `is expected to bring in ${size} more later`
      : `gives up ${size} that later customers are expected to bring`;
  const cost = `Selling this seat now ${size === price(0) ? 'is not expected to keep out a later customer' : worth}${extra}.`;
  if (!offer.available) return `${cost} No allowed fare that customers accept covers that, so the seat is held back.`;
  if (binding)
    return `${cost} Left alone, ${bestPrice === undefined ? 'it would be held back' : `the fare would be ${price(bestPrice)}`}.`;
  return `${cost} A fare of ${formatMoney(offer.price)} gains the most on average, with ${percent(offer.probability)} of customers accepting.`;
}

const BINDINGS: Record<NonNullable<Reasoning['binding']>['by'], string> = {
  priceFactor: 'A fare rule changes it',
  minFare: 'A fare rule holds it up',
  maxFare: 'A fare rule holds it down',
  trial: 'A price trial moves it, to learn what customers will pay',
  neverLower: 'It is held up because a passenger has paid as much for this trip',
  ordered: 'It is moved so that no trip costs less than a part of it',
  minPrice: "The line's lowest fare for this trip holds it up",
  maxPrice: "The line's highest fare for this trip holds it down",
  overrideMinPrice: "This departure's lowest fare holds it up",
  overrideMaxPrice: "This departure's highest fare holds it down",
};

const times = (factor: number): string => `${Number(factor.toFixed(2))}×`;

const ruleText = (rule: Reasoning['rules'][number]): string =>
  `${nameOf(rule)} (${effectsOf(rule).join('; ').toLowerCase()})`;

function leadTime({ hoursBefore, willingness }: Reasoning): string {
  const when = hoursBefore > 0 ? `It leaves in ${formatHours(hoursBefore)}.` : 'It has left its first stop.';
  const gap = percent(Math.abs(willingness - 1));
  return gap === '0%'
    ? when
    : `${when} Customers who ask now pay ${gap} ${willingness > 1 ? 'more' : 'less'} than the line's standard.`;
}

function demandText({ demand: { departure, rules, calendar, expected, inferred } }: Reasoning): string {
  const causes = [
    calendar !== 1 && 'its day and hour',
    rules !== 1 && 'a fare rule',
    departure !== 1 && 'what you set',
  ].filter(Boolean);
  const planned = `${expected === 1 ? 'The' : `${times(expected)} the`} line's usual demand was expected${causes.length > 0 ? `, from ${causes.join(' and ')}` : ''}.`;
  return times(inferred) === times(expected)
    ? planned
    : `${planned} Its own sales so far suggest ${times(inferred)}, which the fare follows.`;
}

function Reasons(props: ReasoningProps): JSX.Element {
  const { reasoning, currency } = props;
  const { offer, offSale, opportunityCost, expectedClients, seatsLeft, usualFare, binding, rules } = reasoning;
  const behind = rules.filter(({ id }) => binding?.rules.includes(id));
  const others = rules.filter((rule) => !behind.includes(rule));
  return (
    <>
      {offSale && <p class="notice warning">{REASONS[offSale][1]} This is what it would cost if it were on sale.</p>}
      <dl class="figures">
        <Figure name="Fare" note={usualFare === undefined ? undefined : `Usually ${formatPrice(usualFare, currency)}`}>
          {offer.available ? formatMoney(offer.price) : REASONS[offer.reason][0]}
        </Figure>
        <Figure name="A seat is still worth">
          {opportunityCost === undefined ? '–' : formatPrice(opportunityCost, currency)}
        </Figure>
        <Figure name="Customers still to ask">{formatCount(expectedClients)}</Figure>
        <Figure name="Seats left">{formatCount(seatsLeft)}</Figure>
      </dl>
      <p>{story(props)}</p>
      {binding && (
        <p class="notice info">
          {BINDINGS[binding.by]}
          {behind.length > 0 && `: ${behind.map(ruleText).join(', ')}`}.
        </p>
      )}
      <dl class="facts">
        <Figure name="Time left">{leadTime(reasoning)}</Figure>
        <Figure name="Demand">{demandText(reasoning)}</Figure>
        {others.length > 0 && (
          <Figure name={behind.length > 0 ? 'Other rules' : 'Rules'}>{others.map(ruleText).join(', ')}</Figure>
        )}
      </dl>
      <FareCharts {...props} />
    </>
  );
}

export function Explanation({
  departure,
  line,
  trip,
  version,
  onChanged,
}: DepartureProps & { trip: Trip }): JSX.Element {
  const reasoning = useResource(
    JSON.stringify(trip),
    () => call<Reasoning>('GET', path`/departures/${departure.id}/explanation`, { query: { ...trip } }),
    { version },
  );
  const dialogProps = { departure, line, trip };
  const tools = (
    <div class="row">
      <Opener label="Fare limits" look="small" needs="change" onClosed={onChanged}>
        {(onClose) => <LimitsDialog {...dialogProps} onClose={onClose} />}
      </Opener>
      <Opener label="Book this" look="small" needs="sell" onClosed={onChanged}>
        {(onClose) => <BookingDialog {...dialogProps} onClose={onClose} />}
      </Opener>
    </div>
  );
  return (
    <Card title={`Why this fare: ${tripName(line, trip)}`} tools={tools}>
      <Loaded resource={reasoning} what="the explanation">
        {(value) => <Reasons reasoning={value} currency={line.currency} />}
      </Loaded>
    </Card>
  );
}
