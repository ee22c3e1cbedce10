import { createHash } from 'node:crypto';
import type { Services } from './services.ts';

/** In characters of 6 bits. Every booking's nonce is in its departure's item, which is billed by size. */
export const NONCE_LENGTH = 12;

export function randomNonce({ randomBytes }: Pick<Services, 'randomBytes'>, length: number = NONCE_LENGTH): string {
  return Buffer.from(randomBytes(length)).toString('base64url').slice(0, length);
}

export function nonceOfKey(key: string): string {
  return createHash('sha256').update(key).digest('base64url').slice(0, NONCE_LENGTH);
}
