// Code that is loaded when it is needed. React remembers a failure for good, so a lost connection must not cause one.
import { Meteor } from 'meteor/meteor';

const RETRY_MS = 2000;

/** Fails only if the server is there and has no such code, as after an upgrade. */
export async function loadPatiently<Module>(load: () => Promise<Module>): Promise<Module> {
  for (let wasConnected = false; ;) {
    try {
      return await load();
    } catch (error) {
      // The first failure may come before the loss of the connection is noticed.
      const { connected } = Meteor.status();
      if (connected && wasConnected) throw error;
      wasConnected = connected;
    }
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}
