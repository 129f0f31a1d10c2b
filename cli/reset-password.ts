// The way back in when no admin can sign in. Whoever runs it has the database already.
import { MongoClient } from 'mongodb';
import { openTeamStore } from '../imports/api/accounts/documents';
import { newPasswordLink } from '../imports/api/accounts/password-links';
import { newId } from '../imports/engine/ids';

interface Reset {
  mongoUrl: string;
  rootUrl: string;
  username: string;
  removeTwoFactor: boolean;
}

/** Prints a one-time link on which the user chooses a new password. */
export async function resetPassword({ mongoUrl, rootUrl, username, removeTwoFactor }: Reset): Promise<void> {
  const client = new MongoClient(mongoUrl);
  try {
    const { users, audit } = await openTeamStore(client.db());
    const user = await users.findOne({ username });
    if (!user) {
      const admins = await users.distinct('username', { role: 'admin' });
      throw new Error(`There is no user "${username}". The admins are: ${admins.join(', ') || 'none yet'}.`);
    }
    // An account of an identity provider becomes a local one, for the day that the provider is gone.
    const $unset = {
      disabled: true,
      'services.oidc': true,
      ...(removeTwoFactor && { 'services.twoFactor': true as const }),
    } as const;
    await users.updateOne({ _id: user._id }, { $unset });
    const changes = removeTwoFactor && user.services?.twoFactor ? [{ field: 'twoFactor', from: 'true' }] : [];
    const subject = { _id: user._id, name: username };
    await audit.insertOne({
      _id: newId(),
      at: new Date(),
      by: 'the command line',
      address: '',
      action: 'users.newLink',
      subject,
      changes,
    });
    const link = await newPasswordLink(users, user._id, 'reset', rootUrl);
    console.log(`${username} can choose a new password with this link, once and within the hour: ${link}`);
  } finally {
    await client.close();
  }
}
