import { z } from 'zod';
import { show } from '../common/input-error.ts';
import { NETWORK_LIMITS } from './limits.ts';

const TYPE_NAME = /^[\p{L}\p{N}][\p{L}\p{M}\p{N} ._+-]{0,31}$/u;

const share = z.number().min(0).max(1);

/** The names are looked at first, since zod drops `__proto__` without a word. */
function checkTypeNames(types: unknown, context: z.core.$RefinementCtx): unknown {
  const names = typeof types === 'object' && types !== null ? Object.keys(types) : [];
  if (names.filter((name) => name !== 'adult').length > NETWORK_LIMITS.passengerTypes) {
    context.addIssue(`has ${names.length} types; it may have ${NETWORK_LIMITS.passengerTypes} besides "adult"`);
    return types;
  }
  for (const name of names.filter((each) => !TYPE_NAME.test(each))) {
    const rule = 'be 1 to 32 letters, digits, spaces and . _ + -, starting with a letter or digit';
    context.addIssue(`has the type ${show(name)}; a name must ${rule}`);
  }
  return types;
}

const passengerTypes = z
  .preprocess(checkTypeNames, z.record(z.string(), z.strictObject({ factor: share })))
  .refine((types) => (types.adult?.factor ?? 1) === 1, {
    path: ['adult', 'factor'],
    error: "must be 1: the other fares are shares of an adult's",
  });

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
