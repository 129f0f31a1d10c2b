// What is set up now, in the terms of a configuration file.
import type { z } from 'zod';
import type { MonitorDocument } from '../../db/documents';
import type { Store } from '../../db/store';
import { filterReferences } from './references';
import { SCHEMAS, type Section, type Settings } from './sections';

export interface Thing {
  settings: Settings;
  monitor?: MonitorDocument;
}

export type Current = Record<Section, Map<string, Thing>>;

function things<Document extends { _id: string }>(
  documents: Document[],
  describe: (document: Document) => Thing,
): Map<string, Thing> {
  return new Map(documents.map((document) => [document._id, describe(document)]));
}

/** Leaves out what the engine keeps in the same document. */
function fieldsIn({ shape }: z.ZodObject): (document: object) => Thing {
  return (document) => ({
    settings: Object.fromEntries(Object.entries(document).filter(([name]) => name in shape)),
  });
}

export async function loadCurrent(store: Store): Promise<Current> {
  const projection = { beats: 0, effects: 0, pending: 0, watch: 0, latest: 0, certificate: 0, strip: 0 };
  const monitors = await store.monitors.find({ shelf: { $ne: 'removed' } }, { projection }).toArray();
  return {
    channels: things(await store.channels.find().toArray(), ({ config }) => ({ settings: config })),
    policies: things(await store.policies.find().toArray(), fieldsIn(SCHEMAS.policies)),
    monitors: things(monitors, (monitor) => ({
      monitor,
      settings: { ...monitor.config, ...(monitor.status.state === 'paused' && { paused: true }) },
    })),
    maintenance: things(await store.maintenance.find().toArray(), fieldsIn(SCHEMAS.maintenance)),
    slos: things(await store.slos.find().toArray(), fieldsIn(SCHEMAS.slos)),
    statusPages: things(await store.statusPages.find().toArray(), ({ config, passwordHash }) => ({
      settings: { ...config, ...(passwordHash && { passwordHash }) },
    })),
    reportSchedules: things(await store.reportSchedules.find().toArray(), fieldsIn(SCHEMAS.reportSchedules)),
  };
}

/**
 * The settings without their references to what has been deleted or archived. There are none for what belongs to
 * the settings file, or has nothing left to cover: no entry can say that, so neither `export` nor `--prune` sees it.
 */
export function portableSettings(
  section: Section,
  { settings, monitor }: Thing,
  current: Current,
): Settings | undefined {
  if (monitor?.managed) return undefined;
  const portable = filterReferences(section, settings, (reference) => {
    const target = current[reference.section].get(reference.key);
    return target !== undefined && target.monitor?.shelf !== 'archived';
  });
  if (section !== 'maintenance' && section !== 'slos' && section !== 'reportSchedules') return portable;
  const isEmpty = ({ monitors, tags }: Settings): boolean => [monitors, tags].flat().length === 0;
  const coversAll = section === 'reportSchedules' && isEmpty(settings);
  return isEmpty(portable) && !coversAll ? undefined : portable;
}
