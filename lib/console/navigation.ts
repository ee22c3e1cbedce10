// Places are in the URL's fragment, so the server needs one route and no knowledge of its own prefix.
import { useEffect, useState } from 'preact/hooks';
import { path, queryString } from './api.ts';

export interface Place {
  readonly section: string;
  readonly id?: string;
  readonly part?: string;
  readonly query: Readonly<Record<string, string | undefined>>;
}

const partOf = (part?: string): string => (part ? `/${part}` : '');

export const links = {
  departures: (route?: string, day?: string): string => `#/departures${queryString({ route, day })}`,
  departure: (id: string, part?: 'passengers' | 'tell'): string => path`#/departures/${id}` + partOf(part),
  sell: (): string => '#/sell',
  orders: (find?: string): string => `#/orders${queryString({ find })}`,
  order: (id: string): string => path`#/orders/${id}`,
  routes: (): string => '#/routes',
  route: (id: string, part?: 'results' | 'revisions'): string => path`#/routes/${id}` + partOf(part),
  start: (way?: 'form'): string => `#/start${partOf(way)}`,
  rules: (): string => '#/rules',
  rule: (id: string): string => path`#/rules/${id}`,
  newRule: (route?: string): string => `#/new-rule${queryString({ route })}`,
  export: (): string => '#/export',
  history: (subject?: string): string => `#/history${queryString({ subject })}`,
  settings: (): string => '#/settings',
};

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

function currentPlace(): Place {
  const [address, query] = location.hash.split('?');
  const [, section, id, part] = address.split('/').map(decoded);
  return {
    section: section || 'departures',
    id: id || undefined,
    part: part || undefined,
    query: Object.fromEntries(new URLSearchParams(query)),
  };
}

export function usePlace(): Place {
  const [place, setPlace] = useState(currentPlace);
  useEffect(() => {
    const update = (): void => setPlace(currentPlace());
    update();
    addEventListener('hashchange', update);
    return () => removeEventListener('hashchange', update);
  }, []);
  return place;
}
