// What users and other servers wrote, made fit to stand in a sentence.

const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;

/** Does for a string what `<bdi>` does for an element: a right-to-left name draws no neighbour into its order. */
export function isolate(name: string): string {
  return RIGHT_TO_LEFT.test(name) && !name.startsWith('\u2068') ? `\u2068${name}\u2069` : name;
}

/** The title of an outage is its monitor's name and a fixed ending, which is not part of the name. */
export function incidentTitle(title: string): string {
  return title.replace(/^.+?(?=( is down)?$)/, isolate);
}

/** The facts that apply, on one line. */
export function joinFacts(...facts: unknown[]): string {
  return facts.filter(Boolean).join(' · ');
}

/** A channel's answer begins with the bare status code of its server, if that replied. */
export function describeAnswer(answer = ''): string {
  return answer.replace(/^\d{3}(?= |$)/, 'Replied $&');
}
