// The one way in which stored things are written: by methods, bulk edits, `apply`, imports and the settings file.
import { changesBetween, type Change } from '../../core/changes';
import { inPortions } from '../../core/collections';
import { SECOND } from '../../core/duration';
import { EDITING, Lock } from '../../db/lock';
import { wholeOf } from '../../db/scope';
import type { Store } from '../../db/store';
import { createMutex } from '../../jobs/mutex';
import { mapPaced } from '../../jobs/pace';
import { recordAudits, type AuditEntry, type Author } from '../audit/record';
import { Draft } from './draft';
import {
  editedMeanwhile,
  inSchema,
  nameIn,
  NOT_REMOVED,
  repositoryOf,
  revisionOf,
  settingsOf,
  snapshotOf,
  type Edit,
  type EditDeps,
  type Kind,
} from './kind';
import { cleanUpOf, existingIds, holdersOf, pathInDocument } from './references';

/** If a server dies in the middle of an edit, the next edit waits this long. */
const LEASE_MS = 5 * SECOND;
/** For a kind with a `write` of its own. One at a time, 10,000 monitors would take minutes. */
const PORTION = 250;

/** Two edits at once could each pass the rules, and together make a cycle or name something deleted. */
const oneAtATime = createMutex();

/** Told of an edit that lost to a writer who took no lock, such as a server of an earlier release. */
type OnLost = (edit: Edit) => void;

function refuseLost({ kind }: Edit): never {
  throw editedMeanwhile(kind);
}

/** The usual write of one thing. Gives whether it was still at the revision that was read. */
export async function writeThing(store: Store, edit: Edit): Promise<boolean> {
  const { kind, _id, stored, wanted, extra } = edit;
  const repository = repositoryOf(store, kind);
  if (!wanted) return repository.deleteOne({ _id }).then(() => true);
  const cleared = Object.fromEntries(
    Object.keys(stored && !kind.isNested ? inSchema(kind, stored) : {}).map((name) => [name, undefined]),
  );
  const own = kind.isNested ? { config: wanted } : { ...cleared, ...wanted };
  const fields = {
    ...own,
    ...kind.derive?.({ ...edit, wanted }),
    ...extra,
    revision: stored ? revisionOf(stored) + 1 : 1,
  };
  if (!stored) return repository.insertOne({ _id, ...fields }).then(() => true);
  const gone = Object.entries(fields).flatMap(([name, value]) =>
    value === undefined ? [[name, true as const]] : [],
  );
  const update = {
    $set: fields,
    ...(gone.length > 0 && { $unset: Object.fromEntries(gone) as Record<string, true> }),
  };
  return (
    (await repository.updateOne({ _id, revision: stored.revision ?? { $exists: false } }, update))
      .matchedCount === 1
  );
}

function auditEntryOf({ kind, _id, stored, wanted, extra, changes }: Edit): Omit<AuditEntry, keyof Author> {
  const before = stored && settingsOf(kind, stored);
  const compare = (): Change[] =>
    changesBetween(
      before && snapshotOf(kind, before, stored),
      wanted && snapshotOf(kind, wanted, { ...stored, ...extra }),
    );
  const action = `${kind.name}.${!wanted ? 'remove' : stored ? 'update' : 'create'}`;
  return { action, subject: { _id, name: nameIn(wanted ?? before) }, changes: changes ?? compare() };
}

/** There are no transactions. In this order a thing exists before it is named, and is deleted after its last mention. */
function* inOrder({ deps: { kinds }, edits, holders }: Draft): Generator<[Kind, Edit[]]> {
  function* portionsOf(kind: Kind, group: Edit[]): Generator<[Kind, Edit[]]> {
    const own = group.filter((edit) => edit.kind === kind);
    for (const portion of inPortions(own, kind.write ? PORTION : 1)) yield [kind, portion];
  }
  const saves = edits
    .filter(({ wanted }) => wanted)
    .sort((first, second) => Number(!second.stored) - Number(!first.stored));
  const [cleanUps, removals] = [holders.map(cleanUpOf), edits.filter(({ wanted }) => !wanted)];
  for (const kind of kinds) yield* portionsOf(kind, saves);
  for (const kind of kinds) yield* portionsOf(kind, cleanUps);
  for (const kind of kinds.toReversed()) yield* portionsOf(kind, removals);
}

async function writePortion(deps: EditDeps, kind: Kind, edits: Edit[]): Promise<string[]> {
  for (const edit of edits) {
    edit.made = edit.wanted && !edit.isCleanUp ? kind.makeSecrets?.(edit.wanted) : undefined;
    if (edit.made) edit.wanted = { ...edit.wanted, ...edit.made };
  }
  const lost = (await kind.write?.(edits, deps)) ?? [];
  if (!kind.write) for (const edit of edits) if (!(await writeThing(deps.store, edit))) lost.push(edit._id);
  if (kind.signal) await deps.store.signals.send({ kind: kind.signal });
  return lost;
}

/**
 * Calls `draw` while nothing else on any server is being edited, and carries out its draft, or refuses its first problem.
 * Whatever named a removed thing loses that reference. Each edit gets an entry in the audit log.
 */
export async function commit(
  caller: EditDeps,
  author: Author,
  draw: () => Promise<Draft>,
  onLost: OnLost = refuseLost,
): Promise<void> {
  // What the caller asks for is written in the caller's scope. What follows from it may lie outside.
  const deps = { ...caller, store: wholeOf(caller.store) };
  const done: Edit[] = [];
  async function carryOut(lock: Lock): Promise<void> {
    const draft = await draw();
    if (draft.problems[0]) throw draft.problems[0].refusal;
    for (const kind of new Set(draft.edits.map((edit) => edit.kind)))
      await kind.prepare?.(
        draft.edits.filter((edit) => edit.kind === kind),
        deps,
      );
    for (const [kind, edits] of inOrder(draft)) {
      lock.signal.throwIfAborted();
      const lost = new Set(await writePortion(edits[0]?.isCleanUp ? deps : caller, kind, edits));
      const written = edits.filter(({ _id }) => !lost.has(_id));
      done.push(...written);
      await recordAudits(deps, await mapPaced(written, (edit) => ({ ...author, ...auditEntryOf(edit) })));
      edits.filter(({ _id }) => lost.has(_id)).forEach(onLost);
    }
  }
  try {
    await oneAtATime(async () => {
      const lock = await Lock.waitFor(deps.store, EDITING, LEASE_MS);
      await carryOut(lock).finally(() => lock.release());
    });
  } finally {
    for (const edit of done) await edit.kind.afterwards?.(edit, deps);
  }
}

/** Takes out references to what no longer exists, as an earlier release or a backup of a busy server can leave them. */
export async function cleanUpReferences(deps: EditDeps): Promise<void> {
  const { store, kinds } = deps;
  async function findEdits(): Promise<Edit[]> {
    const missing = new Map<string, Set<string>>(kinds.map(({ name }) => [name, new Set()]));
    for (const kind of kinds) {
      for (const reference of kind.references ?? []) {
        const values: unknown[] = await repositoryOf(store, kind).distinct(
          pathInDocument(kind, reference),
          NOT_REMOVED,
        );
        const ids = values
          .filter((id) => typeof id === 'string')
          .filter((id) => !reference.except?.includes(id));
        const existing = await existingIds(store, reference.to, ids);
        for (const id of ids) if (!existing.has(id)) missing.get(reference.to)?.add(id);
      }
    }
    return (await holdersOf(store, kinds, missing)).map(cleanUpOf);
  }
  // Looked for twice, so that a start with nothing to do need not wait for the lock.
  if ((await findEdits()).length > 0)
    await commit(deps, { by: 'Perseid', address: '' }, async () => Draft.of(deps, await findEdits()));
}
