import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useState } from 'preact/hooks';

const SHOWN_MS = 6_000;
const messages = new EventTarget();

/** Tells the operator, on screen and through a screen reader, that an action is done. */
export function announce(message: string): void {
  messages.dispatchEvent(new CustomEvent('message', { detail: message }));
}

export function Toast(): JSX.Element {
  const [shown, setShown] = useState<CustomEvent<string>>();
  useLayoutEffect(() => {
    const show = (event: Event): void => setShown(event as CustomEvent);
    messages.addEventListener('message', show);
    return () => messages.removeEventListener('message', show);
  }, []);
  useEffect(() => {
    const timer = setTimeout(() => setShown(undefined), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [shown]);
  return (
    <div class="toast" role="status">
      {shown && <p>{shown.detail}</p>}
    </div>
  );
}
