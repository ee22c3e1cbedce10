import type { JSX } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { InputError } from '../common/input-error.ts';
import { ApiError, call, session } from './api.ts';
import { Field, Form, SubmitButton, useForm } from './ui/form.tsx';

const WRONG_KEY = 'This key is not accepted. Check that you copied all of it.';
const SALES_KEY = 'This is the sales key, which can only quote and book. The console needs the admin key.';

function parseKey(text: string): string {
  if (text === '') throw new InputError('Enter the admin key.');
  // A header can't carry such characters, so no key has them.
  if (/[^ -~\xa0-\xff]/.test(text)) throw new InputError(WRONG_KEY);
  return text;
}

export function SignIn({ reason }: { reason?: string | null }): JSX.Element {
  const form = useForm(async (fields) => {
    const key = fields.read('key', parseKey);
    try {
      await call('GET', '/routes', { key });
    } catch (error) {
      if (!(error instanceof ApiError && [401, 403].includes(error.status))) throw error;
      throw new InputError([{ path: 'key', message: error.status === 403 ? SALES_KEY : WRONG_KEY }]);
    }
    session.begin(key);
  });
  useLayoutEffect(() => {
    document.title = 'Sign in · Fareline';
    document.querySelector('input')?.focus();
  }, []);

  return (
    <main class="sign-in">
      <span class="brand">Fareline</span>
      <div class="card">
        <h1>Sign in</h1>
        {reason && (
          <p class="notice warning" role="alert">
            {reason}
          </p>
        )}
        <Form form={form}>
          <Field
            name="key"
            label="Admin key"
            type="password"
            autocomplete="current-password"
            hint="It stays in this tab until you sign out or close it."
          />
          <SubmitButton>Sign in</SubmitButton>
        </Form>
      </div>
      <p class="note">
        <code>fareline serve</code> says where the key is when it starts. On AWS, run the command in the stack's output{' '}
        <code>ReadAdminKey</code>.
      </p>
    </main>
  );
}
