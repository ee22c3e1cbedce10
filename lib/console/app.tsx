import type { JSX } from 'preact';
import { useErrorBoundary, useLayoutEffect, useState } from 'preact/hooks';
import { session } from './api.ts';
import { DeparturePage } from './departures/departure-page.tsx';
import { DeparturesPage } from './departures/departures-page.tsx';
import { links, type Place, usePlace } from './navigation.ts';
import { RoutePage } from './routes/route-page.tsx';
import { RoutesPage } from './routes/routes-page.tsx';
import { SignIn } from './sign-in.tsx';
import { focusHeading, Heading } from './ui/heading.tsx';
import { Failure } from './ui/states.tsx';
import { Toast } from './ui/toast.tsx';

function Content({ place: { section, id, query } }: { place: Place }): JSX.Element {
  const [error, retry] = useErrorBoundary();
  if (error) return <Failure error={error} retry={retry} />;
  if (section === 'routes') return id ? <RoutePage id={id} /> : <RoutesPage />;
  if (section !== 'departures')
    return <Heading title="There is no such page" back={['Departures', links.departures()]} />;
  if (id) return <DeparturePage id={id} />;
  return <DeparturesPage routeId={query.get('route') ?? undefined} day={query.get('day') ?? ''} />;
}

function Shell(): JSX.Element {
  const place = usePlace();
  const current = (section: string): 'page' | undefined => (place.section === section ? 'page' : undefined);
  return (
    <>
      <header class="top-bar">
        <button type="button" class="skip" onClick={focusHeading}>
          Skip to content
        </button>
        <span class="brand">Fareline</span>
        <nav aria-label="Main">
          <a href={links.departures()} aria-current={current('departures')}>
            Departures
          </a>
          <a href={links.routes()} aria-current={current('routes')}>
            Routes
          </a>
        </nav>
        <button type="button" class="quiet" onClick={() => session.end()}>
          Sign out
        </button>
      </header>
      <main>
        <Content key={`${place.section}/${place.id}`} place={place} />
        <Toast />
      </main>
    </>
  );
}

export function App(): JSX.Element {
  const [lastChange, setLastChange] = useState<CustomEvent<string | null>>();
  useLayoutEffect(() => session.events.addEventListener('change', (event) => setLastChange(event as CustomEvent)), []);
  return session.key() ? <Shell /> : <SignIn reason={lastChange?.detail} />;
}
