// The page signs in over HTTP, which can carry a second factor and names the browser, and then hands the token to DDP.
import { Meteor } from 'meteor/meteor';

/** On the page's own origin, which ROOT_URL need not be. */
export function localPath(path: string): string {
  return new URL(Meteor.absoluteUrl()).pathname + path;
}

export async function signInAt(path: string, body: object = {}): Promise<void> {
  const response = await fetch(localPath(path), { method: 'POST', body: JSON.stringify(body) }).catch(
    () => undefined,
  );
  const answer = (await response?.json().catch(() => undefined)) as
    { token?: string; reason?: string } | undefined;
  const { token } = answer ?? {};
  if (!token) throw Object.assign(new Error(answer?.reason ?? 'Perseid cannot be reached'), answer);
  await new Promise<void>((resolve, reject) =>
    Meteor.loginWithToken(token, (error) => (error ? reject(error) : resolve())),
  );
}
