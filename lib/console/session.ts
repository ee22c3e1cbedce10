// Who has signed in, and what they may do. The service enforces that; the console only leaves out what it would refuse.
const ITEM = 'fareline.session';

export const ROLES = {
  clerk: ['Clerk', 'Sells, refunds and exchanges, also at a price of their own, and sees who travels.'],
  viewer: ['Viewer', 'Sees everything but keys, and changes nothing.'],
  sales: ['Booking site', "Sells, refunds and exchanges at the current fares. For your site's server."],
  admin: ['Admin', 'May do everything, also make keys.'],
} as const;

export type Role = keyof typeof ROLES;

const ABILITIES = {
  sell: ['admin', 'clerk', 'sales'],
  setOwnPrice: ['admin', 'clerk'],
  listPassengers: ['admin', 'clerk', 'viewer'],
  inspect: ['admin', 'viewer'],
  change: ['admin'],
} satisfies Record<string, Role[]>;

export type Ability = keyof typeof ABILITIES;

export interface User {
  readonly key: string;
  readonly actor: string;
  readonly role: Role;
}

/** It lasts as long as the tab. Listeners get `change`, with a `detail` if the service ended it. */
export const session = {
  events: new EventTarget(),
  user: (): User | null => JSON.parse(sessionStorage.getItem(ITEM) ?? 'null'),
  begin(user: User): void {
    sessionStorage.setItem(ITEM, JSON.stringify(user));
    session.events.dispatchEvent(new CustomEvent('change'));
  },
  end(reason?: string): void {
    sessionStorage.removeItem(ITEM);
    session.events.dispatchEvent(new CustomEvent('change', { detail: reason }));
  },
};

/** Anyone may do what needs no ability. */
export const may = (ability?: Ability): boolean =>
  ability === undefined || ABILITIES[ability].some((role) => role === session.user()?.role);
