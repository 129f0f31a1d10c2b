import { invalid, Refusal, type FieldErrors } from '../../core/errors';

const MAX_REPORTED = 50;

/** Gathers the mistakes in a file by their places, so that one run shows them all. */
export class Problems {
  private readonly found: FieldErrors = {};

  add(place: string, message: string): void {
    this.found[place] ??= message;
    if (Object.keys(this.found).length >= MAX_REPORTED) this.throwIfAny();
  }

  addRefusal(place: string, error: unknown): void {
    if (!(error instanceof Refusal)) throw error;
    if (Object.keys(error.details).length === 0) this.add(place, error.message);
    for (const [path, message] of Object.entries(error.details))
      this.add(path ? `${place}.${path}` : place, message);
  }

  throwIfAny(): void {
    if (Object.keys(this.found).length > 0) throw invalid(this.found);
  }
}
