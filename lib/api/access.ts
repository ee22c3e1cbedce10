// Who may call what.
import { Refusal } from '../common/refusal.ts';
import type { Caller, Keys, Role } from '../office/keys.ts';

export interface Access {
  readonly method: 'get' | 'put' | 'post' | 'patch' | 'delete';
  /** The least of these roles that may call it: `sales`, `clerk`, `admin`. */
  readonly key: Exclude<Role, 'viewer'> | 'none';
  /** Whether a viewer may; by default, if it is a GET. `preview`: only with `preview: true` in the body. */
  readonly viewer?: boolean | 'preview';
}

const RISING: readonly Role[] = ['sales', 'clerk', 'admin'];

export function rolesOf({ method, key, viewer = method === 'get' }: Access): Role[] {
  return key === 'none'
    ? []
    : [...RISING.slice(RISING.indexOf(key)), ...(viewer === true ? (['viewer'] as const) : [])];
}

/** Whether the role sees revenue, demand and every event. */
export const isOffice = (role: Role): boolean => role === 'admin' || role === 'viewer';

export async function identify(keys: Keys, header: string | undefined): Promise<Caller> {
  const key = /^Bearer +(\S.*)$/i.exec(header ?? '')?.[1];
  if (!key) throw new Refusal('unauthorized', 'send a key in the header "Authorization: Bearer KEY"');
  const caller = await keys.callerOf(key);
  if (!caller) throw new Refusal('unauthorized', 'the key is unknown, or has been revoked');
  return caller;
}

export async function authorize(access: Access, role: Role, isPreview: () => Promise<boolean>): Promise<void> {
  const roles = rolesOf(access);
  const mayPreview = role === 'viewer' && access.viewer === 'preview';
  if (roles.includes(role) || (mayPreview && (await isPreview()))) return;
  const hint = mayPreview ? ', or `preview: true`' : '';
  throw new Refusal('forbidden', `this is a key of the role ${role}; the request needs ${roles.join(' or ')}${hint}`);
}
