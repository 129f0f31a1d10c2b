import type { Thing } from './current';
import type { Section, Settings } from './sections';

/** Without `stored` it creates something, and without `wanted` it removes it. */
export interface Step {
  section: Section;
  key: string;
  stored?: Thing;
  wanted?: Settings;
}

export interface Plan {
  steps: Step[];
  unchanged: number;
  /** Everything as it will be. */
  outcome: Record<Section, Map<string, Settings>>;
  /** The keys that the file has. */
  listed: Record<Section, Set<string>>;
  notes: string[];
}
