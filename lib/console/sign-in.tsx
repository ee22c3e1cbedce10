import type { JSX } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { InputError } from '../common/input-error.ts';
import { ApiError, call } from './api.ts';
import { session, type User } from './session.ts';
import { Field, Form, faultAt, SubmitButton, useForm } from './ui/form.tsx';

const WRONG_KEY = 'This key is not accepted. Check that you copied all of it.';

function parseKey(text: string): string {
  if (text === '') throw new InputError('Enter your key.');
  // A header can't carry such characters, so no key has them.
  if (/[^ -~\xa0-\xff]/.test(text)) throw new InputError(WRONG_KEY);
  return text;
}

export function SignIn({ reason }: { reason?: string | null }): JSX.Element {
  const form = useForm(async (fields) => {
    const key = fields.read('key', parseKey);
    try {
      session.begin({ ...(await call<Omit<User, 'key'>>('GET', '/me', { key })), key });
    } catch (error) {
      throw error instanceof ApiError && error.status === 401 ? faultAt('key', WRONG_KEY) : error;
    }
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
            label="Key"
            type="password"
            autocomplete="current-password"
            hint="It stays in this tab until you sign out or close it."
          />
          <SubmitButton>Sign in</SubmitButton>
        </Form>
      </div>
      <p class="note">
        Your admin makes keys under Settings. <code>fareline serve</code> says where the first one is when it starts. On
        AWS, run the command in the stack's output <code>ReadAdminKey</code>.
      </p>
    </main>
  );
}
