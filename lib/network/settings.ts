import { z } from 'zod';
import { show } from '../common/input-error.ts';
import { NETWORK_LIMITS } from './limits.ts';

const TYPE_NAME = /^[\p{L}\p{N}][\p{L}\p{M}\p{N} ._+-]{0,31}$/u;

const share = z.number().min(0).max(1);

/** An object by passenger type. The names are looked at first, since zod drops `__proto__` without a word. */
export function byPassengerType<Value extends z.ZodType>(value: Value) {
  return z.preprocess(
    (types, context) => {
      const names = typeof types === 'object' && types !== null ? Object.keys(types) : [];
      const odd = names.find((name) => !TYPE_NAME.test(name));
      if (names.filter((name) => name !== 'adult').length > NETWORK_LIMITS.passengerTypes) {
        context.addIssue(`has ${names.length} types; it may have ${NETWORK_LIMITS.passengerTypes} besides "adult"`);
      } else if (odd !== undefined) {
        const rule = 'be 1 to 32 letters, digits, spaces and . _ + -, starting with a letter or digit';
        context.addIssue(`has the type ${show(odd)}; a name must ${rule}`);
      }
      return types;
    },
    z.record(z.string(), value),
  );
}

const passengerTypes = byPassengerType(z.strictObject({ factor: share })).refine(
  (types) => (types.adult?.factor ?? 1) === 1,
  {
    path: ['adult', 'factor'],
    error: "must be 1: the other fares are shares of an adult's",
  },
);

export const settingsSchema = z.strictObject({
  minChangeMinutes: z
    .number()
    .min(0)
    .max(NETWORK_LIMITS.changeMinutes)
    .optional()
    .describe('The least time between the rides of a journey. Default 15.'),
  passengerTypes: passengerTypes.optional().describe("Each type's share of the price. `adult` is always there, at 1."),
  refunds: z
    .array(z.strictObject({ hoursBefore: z.number().min(0).max(1e6), share }))
    .max(NETWORK_LIMITS.refundSteps)
    .optional()
    .describe('A ticket cancelled at least so long before boarding gets the largest such share back. Default: all.'),
});

/** As the operator wrote them. */
export type GivenSettings = z.output<typeof settingsSchema>;

export interface Settings extends GivenSettings {
  readonly minChangeMinutes: number;
  readonly passengerTypes: NonNullable<GivenSettings['passengerTypes']>;
}

export function withDefaults({ minChangeMinutes = 15, passengerTypes, refunds }: GivenSettings = {}): Settings {
  return { minChangeMinutes, passengerTypes: { adult: { factor: 1 }, ...passengerTypes }, refunds };
}
