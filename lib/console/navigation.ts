// Places are in the URL's fragment, so the server needs one route and no knowledge of its own prefix.
import { useEffect, useState } from 'preact/hooks';
import { path, queryString } from './api.ts';

export interface Place {
  readonly section: string;
  readonly id?: string;
  readonly query: URLSearchParams;
}

export const links = {
  departures: (route?: string, day?: string): string => `#/departures${queryString({ route, day })}`,
  departure: (id: string): string => path`#/departures/${id}`,
  routes: (): string => '#/routes',
  route: (id: string): string => path`#/routes/${id}`,
};

function currentPlace(): Place {
  const [address, query] = location.hash.split('?');
  const [, section, id] = address.split('/');
  return { section: section || 'departures', id: id || undefined, query: new URLSearchParams(query) };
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
