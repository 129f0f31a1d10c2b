import type { AgentDocument } from '../../db/documents/agents';
import type { Store } from '../../db/store';

/** The agents' states, cached for counting votes. */
export class Agents {
  private all = new Map<string, Pick<AgentDocument, 'state' | 'contactSince'>>();

  async load(store: Store): Promise<void> {
    const agents = await store.agents.find({}, { projection: { state: 1, contactSince: 1 } }).toArray();
    this.all = new Map(agents.map((agent) => [agent._id, agent]));
  }

  get(name: string): Pick<AgentDocument, 'state' | 'contactSince'> | undefined {
    return this.all.get(name);
  }
}
