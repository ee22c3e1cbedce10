import type { JSX } from 'preact';
import { useErrorBoundary, useLayoutEffect, useState } from 'preact/hooks';
import { links, type Place, usePlace } from './navigation.ts';
import { MENU, pageAt } from './pages.tsx';
import { may, ROLES, session, type User } from './session.ts';
import { SignIn } from './sign-in.tsx';
import { focusHeading, Heading } from './ui/heading.tsx';
import { Failure } from './ui/states.tsx';
import { Toast } from './ui/toast.tsx';

function Content({ place }: { place: Place }): JSX.Element {
  const [error, retry] = useErrorBoundary();
  if (error) return <Failure error={error} retry={retry} />;
  const page = pageAt(place);
  if (page && may(page.needs)) return page.content;
  return (
    <Heading
      title={page ? 'Your key does not open this page' : 'There is no such page'}
      back={['Departures', links.departures()]}
    />
  );
}

function Shell({ user: { actor, role } }: { user: User }): JSX.Element {
  const place = usePlace();
  return (
    <>
      <header class="top-bar">
        <button type="button" class="skip" onClick={focusHeading}>
          Skip to content
        </button>
        <span class="brand">Fareline</span>
        <nav aria-label="Main">
          {MENU.filter(({ needs }) => may(needs)).map(({ label, link, sections }) => (
            <a key={link} href={link} aria-current={sections.includes(place.section) ? 'page' : undefined}>
              {label}
            </a>
          ))}
        </nav>
        <span class="user note">{actor === role ? ROLES[role][0] : `${actor} · ${ROLES[role][0]}`}</span>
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
  const user = session.user();
  return user ? <Shell user={user} /> : <SignIn reason={lastChange?.detail} />;
}
