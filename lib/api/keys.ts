import { createHash, timingSafeEqual } from 'node:crypto';
import { Refusal } from '../common/refusal.ts';
import type { Secrets } from '../sales/secrets.ts';

export type Role = 'admin' | 'sales';

// Digests are compared, so that the time taken doesn't tell a key's length either.
const digest = (key: string): Buffer => createHash('sha256').update(key).digest();

/** The caller's role, if it is enough for `needed`. */
export async function authorize(secrets: Secrets, header: string | undefined, needed: Role): Promise<Role> {
  const key = /^Bearer +(\S.*)$/i.exec(header ?? '')?.[1];
  if (!key) throw new Refusal('unauthorized', 'send a key in the header "Authorization: Bearer KEY"');
  const given = digest(key);
  const role = await secrets.match(['admin', 'sales'], (known) => timingSafeEqual(digest(known), given));
  if (!role) throw new Refusal('unauthorized', 'the key is neither the sales key nor the admin key');
  if (needed === 'admin' && role !== 'admin') throw new Refusal('forbidden', 'this request needs the admin key');
  return role;
}
