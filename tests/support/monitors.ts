// Writes monitors straight into a store, for tests that have no server around it.
import { newId } from '../../imports/db/ids';
import { changeStates, writeMonitors } from '../../imports/features/monitors/repository';

export async function createMonitor(store, wanted, _id = newId()) {
  await writeMonitors([{ _id, wanted }], { store });
  return _id;
}

export async function changeState(store, _id, cause, changes?) {
  await changeStates(store, [{ monitor: await store.monitors.findOne({ _id }), cause, changes }]);
}
