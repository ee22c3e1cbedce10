import { Refusal } from './refusal.ts';

/** What a write's If-Match and If-None-Match ask for: any version, or one of these tags, without their quotes. */
export interface Precondition {
  readonly ifMatch?: '*' | readonly string[];
  readonly ifNoneMatch?: '*' | readonly string[];
}

/** Who makes a change, and on what condition. */
export interface Edit {
  readonly actor: string;
  readonly precondition?: Precondition;
}

/** Refuses a write to `what` (`route "R1"`), whose tag is undefined if it doesn't exist. */
export function checkPrecondition({ ifMatch, ifNoneMatch }: Precondition, what: string, tag: string | undefined): void {
  const matches = (tags: '*' | readonly string[]): boolean => tag !== undefined && (tags === '*' || tags.includes(tag));
  if (ifMatch && !matches(ifMatch)) {
    const cause = tag === undefined ? 'does not exist' : `now has the ETag "${tag}"; read it again`;
    throw new Refusal('precondition-failed', `If-Match is not met: ${what} ${cause}`);
  }
  if (ifNoneMatch && matches(ifNoneMatch)) {
    throw new Refusal('precondition-failed', `If-None-Match is not met: ${what} exists, with the ETag "${tag}"`);
  }
}
